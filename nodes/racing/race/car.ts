import type { Assignment } from '../../contract/drivers';
import type { Rules } from '../../contract/race';
import { LapUnderWay } from '../../timing/laps/lap-under-way';
import type { Amendment } from './entries';

/** The double reads of a false crossing go with it. */
const SAME_CROSSING_US = 3e6;

export interface Counting {
  first: Rules['first'];
  shortestUs: number;
  /** Undefined where the car's own first crossing starts its clock. */
  zeroUs: number | undefined;
  amendments: Amendment[];
}

/** How many of the sorted values are below the limit. */
export function countBelow(values: number[], limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((values[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One car's crossings as recorded, and the laps that they come to. Where its race ends is not its concern. */
export class Car {
  /** When its clock started. */
  zeroUs = NaN;
  /** On its own clock: the crossing that was lap 0, if any, and the end of each lap. */
  lineMs = 0;
  endsMs: number[] = [];
  /** The same ends on the decoder's clock. */
  endsUs: number[] = [];
  /** For each number of laps, the index of the best among them. */
  bests: number[] = [];
  /** The shorter parts of its laps that seem to be two. */
  joinedUs: number[] = [];
  private readonly crossingsUs: number[] = [];
  private lap: LapUnderWay | undefined;

  constructor(
    readonly transponder: string,
    readonly from: number,
    readonly assignment: Assignment | undefined,
    private counting: Counting,
  ) {}

  get firstUs(): number {
    return this.crossingsUs[0] ?? Infinity;
  }

  get amendments(): Amendment[] {
    return this.counting.amendments;
  }

  has(timeUs: number): boolean {
    return (
      timeUs <= (this.crossingsUs.at(-1) ?? -1) && this.crossingsUs[countBelow(this.crossingsUs, timeUs)] === timeUs
    );
  }

  lapMs(index: number): number {
    return (this.endsMs[index] ?? NaN) - (this.endsMs[index - 1] ?? this.lineMs);
  }

  add(timeUs: number): void {
    const { crossingsUs } = this;
    if (timeUs > (crossingsUs.at(-1) ?? -1)) {
      crossingsUs.push(timeUs);
      this.step(timeUs);
    } else if (!this.has(timeUs)) {
      crossingsUs.splice(countBelow(crossingsUs, timeUs), 0, timeUs);
      this.recount(this.counting);
    }
  }

  recount(counting: Counting): void {
    Object.assign(this, { counting, lineMs: 0, endsMs: [], endsUs: [], bests: [], joinedUs: [] });
    this.zeroUs = NaN;
    this.lap = undefined;
    const added = counting.amendments.flatMap(({ kind, atUs }) => (kind === 'add' ? (atUs ?? []) : []));
    for (const timeUs of [...new Set([...this.crossingsUs, ...added])].sort((a, b) => a - b)) this.step(timeUs);
  }

  private step(timeUs: number): void {
    const { first, shortestUs, zeroUs, amendments } = this.counting;
    const isRemoved = ({ kind, atUs = NaN }: Amendment): boolean =>
      kind === 'remove' && timeUs >= atUs && timeUs < atUs + Math.min(SAME_CROSSING_US, shortestUs);
    if (amendments.some(isRemoved)) return;
    const isVouched = amendments.some(
      ({ kind, atUs, untilUs }) => kind === 'add' && (timeUs === atUs || timeUs === untilUs),
    );

    if (!this.lap) {
      this.zeroUs = zeroUs ?? timeUs;
      this.lap = new LapUnderWay(timeUs);
      const isLine =
        zeroUs === undefined || first === 'line' || (first === 'auto' && timeUs - zeroUs < shortestUs && !isVouched);
      if (isLine) this.lineMs = Math.floor((timeUs - this.zeroUs) / 1000);
      else this.endLap(timeUs);
    } else if (isVouched) {
      this.lap.restart(timeUs);
      this.endLap(timeUs);
    } else {
      const verdict = this.lap.take(timeUs, shortestUs);
      if (verdict.kind !== 'lap') return;
      if (verdict.joinedPartUs !== undefined) this.joinedUs = [...this.joinedUs.slice(-9), verdict.joinedPartUs];
      this.endLap(timeUs);
    }
  }

  private endLap(timeUs: number): void {
    const index = this.endsMs.push(Math.floor((timeUs - this.zeroUs) / 1000)) - 1;
    this.endsUs.push(timeUs);
    const best = this.bests.at(-1) ?? index;
    // The way from the grid to the line is no whole lap.
    const wasPartial = best === 0 && this.lineMs === 0 && this.counting.zeroUs !== undefined;
    this.bests.push(wasPartial || this.lapMs(index) < this.lapMs(best) ? index : best);
  }
}
