import * as v from 'valibot';
import { extended } from '../../base/extended';
import { count } from '../../base/messages';
import { RecentMap } from '../../base/recent-map';
import type { Who } from '../../contract/laps';
import { foldName } from '../../contract/names';
import { type Identity, entryKey, whoOf } from './lap';

export const MAX_PERSONAL_BESTS = 10_000;
const MAX_CLASSES = 1000;
export const MAX_FAST = 20;

const lapRefSchema = v.object({ lapTimeMs: count, id: v.string(), session: v.string(), lapNumber: count });
export type LapRef = v.InferOutput<typeof lapRefSchema>;

/** What one driver has done in one class with one transponder, on one layout. */
export const bestsSchema = v.object({
  laps: count,
  best: v.optional(lapRefSchema),
  /** The laps that are in doubt as too fast. */
  fast: v.array(lapRefSchema),
});
export type Bests = v.InferOutput<typeof bestsSchema>;

export type BestLap = LapRef & Who;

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

/** The best laps of one layout: of all, of each class, and of each driver in a class. Offer them in the order driven. */
export class RecordBook {
  track: Tally = { best: undefined, laps: 0 };
  private readonly classes = new RecentMap<string, Tally>(MAX_CLASSES);
  private readonly drivers = new RecentMap<string, Tally & { fast: LapRef[] }>(MAX_PERSONAL_BESTS);

  constructor(all: Iterable<Bests & { who: Identity }> = []) {
    for (const bests of all) this.offer(bests.who, bests);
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

  offer(who: Identity, { laps, best, fast }: Bests): void {
    const added = { best: best && extended(whoOf(who), best), laps };
    this.track = together(this.track, added);
    this.classes.set(foldName(who.class ?? ''), together(this.ofClass(who.class), added));
    const key = entryKey(who);
    const before = this.drivers.get(key);
    const stillFast = [...(before?.fast ?? []), ...fast].slice(-MAX_FAST);
    this.drivers.set(key, extended(together(before, added), { fast: stillFast }));
  }
}
