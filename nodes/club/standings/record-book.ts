import * as v from 'valibot';
import { extended } from '../../base/extended';
import { count } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import { foldName } from '../../contract/names';
import { driverKey, drivingSchema } from './lap';

const MAX_HOLDINGS = 10_000;
const MAX_CLASSES = 1000;
export const MAX_FAST = 20;
/** A driver who has done this many laps in a later session without bearing a fast lap out leaves it to a person. */
const LAPS_TO_BEAR_OUT = 3;

const lapRefSchema = v.object({ lapTimeMs: count, id: v.string(), session: v.string(), lapNumber: count });
export type LapRef = v.InferOutput<typeof lapRefSchema>;

/** What one driver has done in one class with one transponder, on one layout. */
export const holdingSchema = v.object({
  ...v.omit(drivingSchema, ['from']).entries,
  laps: count,
  best: v.optional(lapRefSchema),
  /** Laps in doubt as too fast. */
  fast: v.array(lapRefSchema),
});
export type Holding = v.InferOutput<typeof holdingSchema>;

export interface BestLap extends LapRef {
  transponder: string;
  driver: string | null;
  class: string | null;
}

/** A record, and how many laps it is the best of. */
export interface Tally {
  best: BestLap | undefined;
  laps: number;
}

/** The earlier of two equal laps stands. */
export function faster<T extends LapRef>(earlier: T | undefined, later: T | undefined): T | undefined {
  return !earlier || (later && later.lapTimeMs < earlier.lapTimeMs) ? later : earlier;
}

export function together(earlier: Tally | undefined, later: Tally | undefined): Tally {
  return { best: faster(earlier?.best, later?.best), laps: (earlier?.laps ?? 0) + (later?.laps ?? 0) };
}

function bestLapOf({ best, transponder, driver, class: className }: Holding): BestLap | undefined {
  return best && { transponder, ...best, driver, class: className ?? null };
}

/** The best laps of one layout: of all, of each class, and of each driver in a class. Offer them in the order driven. */
export class RecordBook {
  track: Tally = { best: undefined, laps: 0 };
  private readonly classes = new RecentMap<string, Tally>(MAX_CLASSES);
  private readonly drivers = new RecentMap<string, Tally & { fast: LapRef[] }>(MAX_HOLDINGS);
  private readonly byTransponder = new RecentMap<string, Holding & { order: number }>(MAX_HOLDINGS);
  private offers = 0;

  constructor(holdings: Iterable<Holding> = []) {
    for (const holding of holdings) this.offer(holding);
  }

  ofClass(name: string | null): Tally | undefined {
    return this.classes.get(foldName(name ?? ''));
  }

  ofDriver(key: string): (Tally & { fast: LapRef[] }) | undefined {
    return this.drivers.get(key);
  }

  classRecords(): BestLap[] {
    return [...this.classes.values()].flatMap(({ best }) => best ?? []);
  }

  offer(holding: Holding): void {
    const key = driverKey(holding);
    const added = { best: bestLapOf(holding), laps: holding.laps };
    const { transponder, driver, class: className, anonymous } = holding;
    this.track = together(this.track, added);
    this.classes.set(foldName(className ?? ''), together(this.ofClass(className ?? null), added));
    const before = this.drivers.get(key);
    const fast = [...(before?.fast ?? []), ...holding.fast].slice(-MAX_FAST);
    this.drivers.set(key, extended(together(before, added), { fast }));

    const own = this.byTransponder.get(`${transponder}\n${key}`);
    const best = faster(own?.best, holding.best);
    // Set even when unchanged, so that a full table forgets those who stopped coming.
    this.byTransponder.set(`${transponder}\n${key}`, {
      transponder,
      driver,
      class: className,
      anonymous,
      best,
      fast: [],
      laps: (own?.laps ?? 0) + holding.laps,
      order: own && best === own.best ? own.order : this.offers++,
    });
  }

  /** Adds a whole later session. */
  offerSession(holdings: Holding[]): void {
    for (const holding of holdings) {
      const before = this.drivers.get(driverKey(holding));
      if (before && holding.laps >= LAPS_TO_BEAR_OUT) before.fast = [];
    }
    for (const holding of holdings) this.offer(holding);
  }

  /** In the order in which their best laps were driven, so that ties stand when these are offered again. */
  holdings(): Holding[] {
    const listed = new Set<string>();
    const all = [...this.byTransponder.values()].sort((a, b) => a.order - b.order);
    const holdings = all.map(({ transponder, driver, class: className, anonymous, laps, best }): Holding => {
      const who = { transponder, driver, class: className, anonymous };
      const key = driverKey(who);
      const fast = listed.has(key) ? [] : (this.drivers.get(key)?.fast ?? []);
      listed.add(key);
      return { ...who, laps, best, fast };
    });
    // A record outlasts its holder's place in the table.
    const forgotten = this.classRecords().filter(({ id }) => !holdings.some(({ best }) => best?.id === id));
    const kept = forgotten.map(({ transponder, driver, class: name, ...best }) => ({
      transponder,
      driver,
      class: name,
      best,
      laps: 0,
      fast: [],
    }));
    return [...kept, ...holdings];
  }
}
