import { Race } from '../recording/race';
import type { Amendment } from '../recording/lines';
import { SAME_CROSSING_US, Trace } from '../recording/trace';

/** One car's crossings: those of all its transponders, with what marshals have removed and put in. */
export class Crossings {
  readonly amendments: Amendment[];
  /** The crossings that were entered by hand, in the order of time. */
  readonly insertedUs: number[];
  private readonly removals: Amendment[];

  constructor(
    private readonly race: Race,
    readonly traces: Trace[],
  ) {
    this.amendments = race.amendments.filter((each) =>
      traces.some(({ transponder }) => transponder === each.transponder),
    );
    this.removals = this.amendments.filter(({ kind }) => kind === 'remove');
    const inserted = this.amendments.flatMap((each) =>
      insertedBy(each).filter((timeUs) => !this.isRemoved(timeUs, each.number)),
    );
    this.insertedUs = inserted.sort((a, b) => a - b);
  }

  /** A false crossing takes its double reads with it. Only corrections with a number above `after` are looked at. */
  isRemoved(timeUs: number, after = 0): boolean {
    if (this.removals.length === 0) return false;
    const spanUs = Math.max(1, Math.min(SAME_CROSSING_US, this.race.shortestUs));
    return this.removals.some(({ number, atUs = NaN }) => number > after && timeUs >= atUs && timeUs < atUs + spanUs);
  }

  /** The correction, if any, by which a marshal has said that this crossing ends a lap. */
  vouchedBy(timeUs: number): Amendment | undefined {
    return this.amendments.findLast((each) => each.untilUs === timeUs || insertedBy(each).includes(timeUs));
  }

  /** Release 2 took the halves of a split lap as timed, and its races keep their best laps. */
  isUntimed(timeUs: number): boolean {
    return this.amendments.some(({ insertedUs }) => insertedUs?.includes(timeUs));
  }

  /** The first crossing that counts, at or after a time. It is infinite if there is none. */
  firstFrom(fromUs: number): number {
    let firstUs = this.insertedUs.find((timeUs) => timeUs >= fromUs) ?? Infinity;
    for (const trace of this.traces) {
      let timeUs = trace.firstFrom(fromUs);
      while (this.isRemoved(timeUs)) timeUs = trace.firstFrom(timeUs + 1);
      firstUs = Math.min(firstUs, timeUs);
    }
    return firstUs;
  }

  /** The usual lap of the transponder that has crossed most. */
  get paceUs(): number | undefined {
    const most = this.traces.reduce((a, b) => (b.crossingsUs.length > a.crossingsUs.length ? b : a));
    return most.paceUs(this.race.shortestUs);
  }
}

function insertedBy({ kind, atUs, insertedUs = [] }: Amendment): number[] {
  return kind === 'add' && atUs !== undefined ? [atUs] : insertedUs;
}
