import type { MeetingRace } from '../programme/meeting-race';

/** Drivers who rise straight from one final into the next get twice the gap, to charge or refuel. */
export function gapBefore(
  { risers = [], contenders = [] }: MeetingRace,
  before: MeetingRace | undefined,
  gap: number,
): number {
  const isLower = before?.label.stage === 'final' && !before.risers?.some((entry) => risers.includes(entry));
  return isLower && [...risers, ...contenders].some((entry) => before.grid.includes(entry)) ? 2 * gap : gap;
}

/** Counts down the gap between two races of a meeting that runs by itself. */
export class GapTimer {
  private dueAtMs: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** What was left of the gap when it was held. */
  private heldMs: number | undefined;

  constructor(private readonly onDue: () => void) {}

  /** It is null while there is no gap to count. */
  get secondsLeft(): number | null {
    const leftMs = this.dueAtMs === undefined ? this.heldMs : this.dueAtMs - performance.now();
    return leftMs === undefined ? null : Math.max(0, Math.ceil(leftMs / 1000));
  }

  /** Begins the gap, or goes on with it. */
  run(seconds: number): void {
    if (this.dueAtMs === undefined) this.countDown(this.heldMs ?? seconds * 1000);
  }

  /** Stops the count, and keeps at least the given time for when it goes on. */
  hold(atLeastSeconds: number): void {
    if (this.dueAtMs === undefined) return;
    const leftMs = Math.max(this.dueAtMs - performance.now(), atLeastSeconds * 1000);
    this.reset();
    this.heldMs = leftMs;
  }

  lengthen(seconds: number): void {
    if (this.dueAtMs !== undefined) this.countDown(this.dueAtMs - performance.now() + seconds * 1000);
    else if (this.heldMs !== undefined) this.heldMs += seconds * 1000;
  }

  reset(): void {
    clearTimeout(this.timer);
    this.dueAtMs = undefined;
    this.heldMs = undefined;
  }

  private countDown(leftMs: number): void {
    this.reset();
    this.dueAtMs = performance.now() + leftMs;
    this.timer = setTimeout(
      () => {
        this.reset();
        this.onDue();
      },
      Math.max(0, leftMs),
    );
  }
}
