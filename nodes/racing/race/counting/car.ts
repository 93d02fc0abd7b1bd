import { LapUnderWay } from '../../../timing/laps/lap-under-way';
import { Crossings } from './crossings';
import type { Start } from './starts';
import { SAME_CROSSING_US } from '../recording/trace';

const JOINED_LAPS_KEPT = 10;

/** A lap that did not begin where the one before it ended, since it is the first after a start. */
interface OpeningLap {
  startUs: number;
  /** It began on the grid, and is no whole lap. */
  isFromGrid: boolean;
}

/** The laps that one car's crossings come to. Where its race ends is not its concern. */
export class Car {
  /** Its total at the crossing that was lap 0, if it had one. */
  lineMs = 0;
  /** Its total at the end of each lap. After a red flag, that goes on from its last crossing that counted. */
  readonly endsMs: number[] = [];
  /** The same ends on its race clock, which stands still under a red flag, and decides when it has finished. */
  readonly clockMs: number[] = [];
  /** The same ends on the decoder's clock. */
  readonly endsUs: number[] = [];
  /** For each number of laps, the index of the best among them. */
  readonly bests: (number | undefined)[] = [];
  /** The indexes of the laps whose start or end nobody timed. */
  readonly untimed = new Set<number>();
  /** By a lap's index, its first read that came too soon to end it, and is no double read. */
  readonly earlyReadsUs = new Map<number, number>();
  /** The shorter parts of its laps that seem to be two. */
  joinedUs: number[] = [];
  private readonly openingLaps = new Map<number, OpeningLap>();
  /** How many of each transponder's crossings have been counted. */
  private readonly counted: number[];
  private lastUs = -Infinity;
  private part: { start: Start; totalMs: number; lap: LapUnderWay } | undefined;

  constructor(
    readonly crossings: Crossings,
    readonly starts: Start[],
    private readonly shortestUs: number,
  ) {
    this.counted = crossings.traces.map(() => 0);
    const firstsUs = starts.map(({ firstUs }) => firstUs).filter(Number.isFinite);
    const timesUs = new Set([...this.takeUncounted(), ...crossings.insertedUs, ...firstsUs]);
    for (const timeUs of Float64Array.from(timesUs).sort()) this.step(timeUs);
  }

  /** It is infinite while the car has not crossed. */
  get firstUs(): number {
    return this.starts.find(({ firstUs }) => firstUs < Infinity)?.firstUs ?? Infinity;
  }

  /** When its clock would have shown zero, had it never stood still. It is undefined until that clock has started. */
  get clockZeroUs(): number | undefined {
    const start = this.starts.findLast(({ zeroUs }) => zeroUs < Infinity);
    return start && start.zeroUs - start.clockMs * 1000;
  }

  /** When its clock showed a time, on the decoder's clock. Parts that began after `beforeUs` are left out. */
  usAt(clockMs: number, beforeUs = Number.MAX_VALUE): number | undefined {
    const started = this.starts.filter(({ zeroUs }) => zeroUs <= beforeUs);
    const start = started.findLast((each) => each.clockMs < clockMs) ?? started[0];
    return start && start.zeroUs + Math.round((clockMs - start.clockMs) * 1000);
  }

  /** A lap as it adds to the total. The first after a restart includes the run to the line. One that has not ended has no time. */
  lapMs(index: number): number {
    const startMs = this.endsMs[index - 1] ?? this.lineMs;
    return (this.endsMs[index] ?? startMs) - startMs;
  }

  lapStartUs(index: number): number {
    return this.openingLaps.get(index)?.startUs ?? this.lapEndUs(index - 1);
  }

  /** It is infinite for a lap that has not ended. */
  lapEndUs(index: number): number {
    return this.endsUs[index] ?? Infinity;
  }

  /** How long the car really took for a lap. */
  lapUs(index: number): number {
    return this.lapEndUs(index) - this.lapStartUs(index);
  }

  isOpeningLap(index: number): boolean {
    return this.openingLaps.has(index);
  }

  isFromGrid(index: number): boolean {
    return this.openingLaps.get(index)?.isFromGrid ?? false;
  }

  /** Whether the loop timed a lap from line to line, with no restart in it. */
  isWholeLap(index: number): boolean {
    const isAfterRestart = index > 0 && this.isOpeningLap(index);
    return !this.untimed.has(index) && !isAfterRestart && !this.isFromGrid(index);
  }

  /** Counts the crossings that are new. Returns false if one of them is out of order, so that all must be counted again. */
  catchUp(): boolean {
    for (const timeUs of this.takeUncounted().sort((a, b) => a - b)) {
      if (timeUs < this.lastUs) return false;
      if (timeUs > this.lastUs) this.step(timeUs);
    }
    return true;
  }

  private takeUncounted(): number[] {
    return this.crossings.traces.flatMap(({ crossingsUs }, index) => {
      const uncounted = crossingsUs.slice(this.counted[index]);
      this.counted[index] = crossingsUs.length;
      return uncounted.filter((timeUs) => !this.crossings.isRemoved(timeUs));
    });
  }

  private step(timeUs: number): void {
    this.lastUs = timeUs;
    const start = this.starts.find(({ firstUs, untilUs }) => timeUs >= firstUs && timeUs <= untilUs);
    if (!start) return;
    if (start !== this.part?.start) return this.begin(start);

    if (this.hasEnded(start)) return;
    const { lap } = this.part;
    if (this.crossings.vouchedBy(timeUs)) {
      lap.restart(timeUs);
      return this.endLap(timeUs);
    }
    const verdict = lap.take(timeUs, this.shortestUs);
    const index = this.endsUs.length;
    const isEarlyRead = verdict.kind === 'too-short' && timeUs - lap.startUs >= SAME_CROSSING_US;
    if (isEarlyRead && !this.earlyReadsUs.has(index)) this.earlyReadsUs.set(index, timeUs);
    if (verdict.kind !== 'lap') return;
    if (verdict.joinedPartUs !== undefined)
      this.joinedUs = [...this.joinedUs, verdict.joinedPartUs].slice(-JOINED_LAPS_KEPT);
    this.endLap(timeUs);
  }

  /** Whether the car has made the crossing that its part is counted back to. */
  private hasEnded({ endMs, firstUs }: Start): boolean {
    if (endMs === undefined) return false;
    return endMs === null || ((this.endsUs.at(-1) ?? -Infinity) >= firstUs && (this.clockMs.at(-1) ?? 0) >= endMs);
  }

  private begin(start: Start): void {
    const { zeroUs, firstUs, endsLap, jumpUs } = start;
    const index = this.endsUs.length;
    // A car that was counted back to no lap at all begins afresh.
    const isFirstPart = this.part === undefined || (index === 0 && this.part.start.endMs !== undefined);
    if (isFirstPart) this.lineMs = 0;
    this.part = { start, totalMs: this.endsMs.at(-1) ?? this.lineMs, lap: new LapUnderWay(firstUs) };
    this.earlyReadsUs.delete(index);
    this.openingLaps.set(index, { startUs: endsLap ? zeroUs : firstUs, isFromGrid: endsLap });
    const hasJumped = jumpUs !== undefined && firstUs === zeroUs;
    if (hasJumped) this.untimed.add(index).add(endsLap ? index + 1 : index);
    if (endsLap && start.endMs !== null) this.endLap(firstUs);
    else if (isFirstPart) this.lineMs = Math.floor((firstUs - zeroUs) / 1000);
  }

  private endLap(timeUs: number): void {
    if (!this.part) return;
    const { start, totalMs } = this.part;
    const index = this.endsUs.length;
    const elapsedMs = Math.floor((timeUs - start.zeroUs) / 1000);
    this.endsMs.push(totalMs + elapsedMs);
    this.clockMs.push(start.clockMs + elapsedMs);
    this.endsUs.push(timeUs);
    if (this.crossings.isUntimed(timeUs) || this.crossings.isUntimed(this.lapStartUs(index))) this.untimed.add(index);
    this.bests.push(this.bestWith(index));
  }

  private bestWith(index: number): number | undefined {
    // The way from the grid to the line is the best lap only for as long as it is the only one.
    if (index === 0) return this.untimed.has(0) ? undefined : 0;
    const before = this.bests.at(-1);
    const best = before !== undefined && this.isFromGrid(before) ? undefined : before;
    if (!this.isWholeLap(index)) return best;
    return best === undefined || this.lapMs(index) < this.lapMs(best) ? index : best;
  }
}
