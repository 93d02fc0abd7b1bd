import { countBelow, lowerMedian } from '../../../base/sorted';
import type { CarLine } from './sheet';

/** Reads of one transponder that are closer together than this are one crossing. */
export const SAME_CROSSING_US = 3e6;
const LAPS_FOR_A_PACE = 15;

/** All that a race has recorded of one transponder. */
export class Trace {
  /** They are in the order of time. */
  readonly crossingsUs: number[] = [];
  /** How often a crossing has come after a later one. */
  reorderings = 0;
  private settledPace: { shortestUs: number; paceUs: number | undefined } | undefined;

  constructor(public line: CarLine) {}

  get transponder(): string {
    return this.line.car;
  }

  has(timeUs: number): boolean {
    const isNewest = timeUs > (this.crossingsUs.at(-1) ?? -1);
    return !isNewest && this.firstFrom(timeUs) === timeUs;
  }

  /** The first crossing at or after a time. It is infinite if there is none. */
  firstFrom(timeUs: number): number {
    return this.crossingsUs[countBelow(this.crossingsUs, timeUs)] ?? Infinity;
  }

  /** The last crossing at or before a time. It is minus infinity if there is none. */
  lastUntil(timeUs: number): number {
    return this.crossingsUs[countBelow(this.crossingsUs, timeUs + 1) - 1] ?? -Infinity;
  }

  countFrom(timeUs: number): number {
    return this.crossingsUs.length - countBelow(this.crossingsUs, timeUs);
  }

  add(timeUs: number): void {
    const { crossingsUs } = this;
    if (timeUs > (crossingsUs.at(-1) ?? -1)) {
      crossingsUs.push(timeUs);
    } else if (!this.has(timeUs)) {
      crossingsUs.splice(countBelow(crossingsUs, timeUs), 0, timeUs);
      this.reorderings++;
      this.settledPace = undefined;
    }
  }

  /** The usual time between its first crossings. It is undefined until it has crossed twice. */
  paceUs(shortestUs: number): number | undefined {
    if (this.settledPace?.shortestUs === shortestUs) return this.settledPace.paceUs;
    const lapsUs: number[] = [];
    let lastUs = this.crossingsUs[0] ?? 0;
    for (const timeUs of this.crossingsUs) {
      if (timeUs === lastUs || timeUs - lastUs < shortestUs) continue;
      lapsUs.push(timeUs - lastUs);
      lastUs = timeUs;
      if (lapsUs.length === LAPS_FOR_A_PACE) break;
    }
    const paceUs = lowerMedian(lapsUs);
    if (lapsUs.length === LAPS_FOR_A_PACE) this.settledPace = { shortestUs, paceUs };
    return paceUs;
  }
}
