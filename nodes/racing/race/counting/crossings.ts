import { type Amendment, type AmendmentOf, ofKinds } from '../recording/amendments';
import type { Race } from '../recording/race';
import { SAME_CROSSING_US, type Trace } from '../recording/trace';

type Insertion = AmendmentOf<'add' | 'cross' | 'first'>;

/** One car's crossings: those of all its transponders, with what marshals have removed and put in. */
export class Crossings {
  readonly amendments: Amendment[];
  readonly removals: AmendmentOf<'remove'>[];
  /** The crossings that were entered by hand, in the order of time. */
  readonly insertedUs: number[];
  private readonly insertions: Insertion[];

  constructor(
    private readonly race: Race,
    readonly traces: Trace[],
  ) {
    this.amendments = race.amendments.filter((each) =>
      traces.some(({ transponder }) => transponder === each.transponder),
    );
    this.removals = ofKinds(this.amendments, 'remove');
    this.insertions = ofKinds(this.amendments, 'add', 'cross', 'first');
    const inserted = this.insertions.flatMap(({ insertedUs = [], number }) =>
      insertedUs.filter((timeUs) => !this.isRemoved(timeUs, number)),
    );
    this.insertedUs = inserted.sort((a, b) => a - b);
  }

  /** A false crossing takes its double reads with it. Only corrections with a number above `after` are looked at. */
  isRemoved(timeUs: number, after = 0): boolean {
    if (this.removals.length === 0) return false;
    const spanUs = Math.max(1, Math.min(SAME_CROSSING_US, this.race.shortestUs));
    return this.removals.some(({ number, atUs }) => number > after && timeUs >= atUs && timeUs < atUs + spanUs);
  }

  /** The correction, if any, by which a marshal has said that this crossing ends a lap. */
  vouchedBy(timeUs: number): Insertion | undefined {
    const endsAt = (insertion: Insertion): boolean => insertion.kind !== 'cross' && insertion.untilUs === timeUs;
    return this.insertions.findLast((each) => endsAt(each) || each.insertedUs?.includes(timeUs));
  }

  isUntimed(timeUs: number): boolean {
    const isTimed = (insertion: Insertion): boolean => insertion.kind === 'add' && insertion.areTimed === true;
    return this.insertions.some((each) => !isTimed(each) && each.insertedUs?.includes(timeUs));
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

  /** The last crossing that was heard or entered up to a time. */
  lastUntil(untilUs: number): number {
    const heardUs = this.traces.map((trace) => trace.lastUntil(untilUs));
    return Math.max(...heardUs, ...this.insertedUs.filter((timeUs) => timeUs <= untilUs));
  }

  /** The usual lap of the transponder that has crossed most. */
  get paceUs(): number | undefined {
    const most = this.traces.reduce((a, b) => (b.crossingsUs.length > a.crossingsUs.length ? b : a));
    return most.paceUs(this.race.shortestUs);
  }
}
