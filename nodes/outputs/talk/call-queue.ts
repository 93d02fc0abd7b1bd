import { RecentMap } from '../../base/recent-map';
import type { LapCall } from './lap-call';

const MAX_WAITING = 200;
const MAX_DRIVERS = 1000;
const PRESSURE_LASTS_MS = 30_000;
/** A driver who has missed this many calls in a row goes before the records, which early in the day are everywhere. */
const STARVING = 2;

export type QueueDrop = 'late' | 'replaced' | 'full';

/** Decides whose lap is called next. A transponder has one waiting call at most. */
export class CallQueue {
  private readonly waiting = new Map<string | null, LapCall>();
  private readonly drivers = new RecentMap<string | null, { heardAtMs: number; missed: number }>(MAX_DRIVERS);

  private lastLateMs = -Infinity;

  constructor(
    private readonly maxDelayMs: number,
    private readonly onDrop: (lap: LapCall, reason: QueueDrop) => void,
  ) {}

  /** Calls are waiting, or one came too late for its turn within the last lap or so: the pack will be back. */
  get isUnderPressure(): boolean {
    return this.waiting.size > 0 || performance.now() - this.lastLateMs < PRESSURE_LASTS_MS;
  }

  add(lap: LapCall): void {
    const earlier = this.waiting.get(lap.transponder);
    if (earlier) this.drop(earlier, this.isLate(earlier) ? 'late' : 'replaced');
    if (this.waiting.size < MAX_WAITING) this.waiting.set(lap.transponder, lap);
    else this.onDrop(lap, 'full');
  }

  take(): LapCall | undefined {
    let next: LapCall | undefined;
    for (const lap of this.waiting.values()) {
      if (this.isLate(lap)) this.drop(lap, 'late');
      else if (!next || this.goesBefore(lap, next)) next = lap;
    }
    if (!next) return undefined;
    this.waiting.delete(next.transponder);
    this.drivers.set(next.transponder, { heardAtMs: performance.now(), missed: 0 });
    return next;
  }

  clear(): LapCall[] {
    const laps = [...this.waiting.values()];
    this.waiting.clear();
    return laps;
  }

  private isLate({ crossedAtMs }: LapCall): boolean {
    return performance.now() - crossedAtMs > this.maxDelayMs;
  }

  private driver({ transponder }: LapCall): { heardAtMs: number; missed: number } {
    return this.drivers.get(transponder) ?? { heardAtMs: -Infinity, missed: 0 };
  }

  private urgency(lap: LapCall): number {
    if (lap.best === 'track' || lap.best === 'class') return 3;
    if (this.driver(lap).missed >= STARVING) return 2;
    return lap.best ? 1 : 0;
  }

  private goesBefore(lap: LapCall, other: LapCall): boolean {
    const lead = this.urgency(lap) - this.urgency(other);
    return lead === 0 ? this.driver(lap).heardAtMs < this.driver(other).heardAtMs : lead > 0;
  }

  private drop(lap: LapCall, reason: QueueDrop): void {
    const { heardAtMs, missed } = this.driver(lap);
    this.drivers.set(lap.transponder, { heardAtMs, missed: missed + 1 });
    this.waiting.delete(lap.transponder);
    if (reason === 'late') this.lastLateMs = performance.now();
    this.onDrop(lap, reason);
  }
}
