import type { RaceNote } from '../../contract/race';
import { Car, type Counting } from './car';
import type { Amendment, Entry, Opening, RaceClock } from './entries';

/** All that has been recorded of one race. It is built from its file's entries alone. */
export class Heat {
  readonly cars = new Map<string, Car>();
  readonly notes = new Set<RaceNote>();
  readonly stages = new Set<Extract<Entry, { stage: string }>['stage']>();
  amendments: Amendment[] = [];
  clock: RaceClock | undefined;
  stopUs = Infinity;
  /** The latest crossing. */
  lastUs = -Infinity;
  crossings = 0;
  lastAmendment = 0;
  /** Counts the entries. */
  version = 0;
  private pulseUs: number | undefined;
  private firstUs: number | undefined;

  constructor(
    readonly id: number,
    readonly opening: Opening,
  ) {}

  /** When the race's clock started: at the tone, the pulse, or the first car's first crossing. */
  get zeroUs(): number | undefined {
    const { start } = this.opening.rules;
    return start === 'grid' ? (this.clock?.toneUs ?? undefined) : start === 'gate' ? this.pulseUs : this.firstUs;
  }

  get isOver(): boolean {
    return this.stages.has('over') || this.stages.has('abandoned');
  }

  get shortestUs(): number {
    return Math.round(
      1e6 * (this.amendments.findLast(({ kind }) => kind === 'shortest')?.value ?? this.opening.shortest),
    );
  }

  apply(entry: Entry): void {
    this.version++;
    if ('us' in entry) return this.cross(entry.t, entry.us);
    if ('car' in entry)
      this.cars.set(
        entry.car,
        this.cars.get(entry.car) ?? new Car(entry.car, entry.from, entry.who, this.counting(entry.car)),
      );
    else if ('clock' in entry) this.clock = entry.clock;
    else if ('pulseUs' in entry) this.pulseUs = entry.pulseUs;
    else if ('stopUs' in entry) this.stopUs = entry.stopUs;
    else if ('note' in entry) this.notes.add(entry.note);
    else if ('stage' in entry) this.stages.add(entry.stage);
    else if ('undo' in entry) this.amend(this.amendments.filter(({ number }) => number !== entry.undo));
    else {
      this.lastAmendment = entry.amend.number;
      this.amend([...this.amendments, entry.amend]);
    }
  }

  private cross(transponder: string, timeUs: number): void {
    // Its own entry may lie in a damaged line.
    if (!this.cars.has(transponder)) this.apply({ car: transponder, from: 1 });
    this.cars.get(transponder)?.add(timeUs);
    this.crossings++;
    this.firstUs = Math.min(this.firstUs ?? Infinity, timeUs);
    this.lastUs = Math.max(this.lastUs, timeUs);
  }

  private amend(amendments: Amendment[]): void {
    const changed = [...amendments, ...this.amendments].filter(
      (each) => amendments.includes(each) !== this.amendments.includes(each),
    );
    this.amendments = amendments;
    for (const [transponder, car] of this.cars)
      if (changed.some((each) => each.transponder === transponder || each.kind === 'shortest'))
        car.recount(this.counting(transponder));
  }

  private counting(transponder: string): Counting {
    const { first, start } = this.opening.rules;
    const amendments = this.amendments.filter((each) => each.transponder === transponder);
    return { first, shortestUs: this.shortestUs, zeroUs: start === 'staggered' ? undefined : this.zeroUs, amendments };
  }
}
