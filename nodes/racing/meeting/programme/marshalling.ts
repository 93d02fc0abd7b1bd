import type { EntryList } from './entry-list';
import type { MeetingRace } from './meeting-race';

/** So far back is looked for marshals, if most drivers of the race before are needed elsewhere. */
const RACES_BACK = 3;

/** Knows who drives in which race, whatever classes they are entered in, and so who is free to marshal. */
export class Marshalling {
  private readonly drivers = new Map<MeetingRace, Set<string | undefined>>();

  constructor(private readonly list: EntryList) {}

  /** How many drivers would go straight from the one race into the other. That includes those who will rise into it. */
  driversInBoth(before: MeetingRace, race: MeetingRace): number {
    const sure = before.grid.filter((entry) => this.drives(entry, race)).length;
    const mayRise = race.contenders?.some((entry) => this.drives(entry, before));
    return sure + (mayRise ? (race.openPlaces ?? 0) : 0);
  }

  /**
   * Drivers marshal the race after their own, and those of a round's last race its first. Nobody marshals their own race,
   * and a driver who has risen gets ready for the next final instead.
   */
  marshalsOf(race: MeetingRace, order: MeetingRace[]): number[] {
    const index = order.lastIndexOf(race);
    if (index < 0) return [];
    const toCome = order.slice(index).filter(({ label }) => label.stage === 'final' && label.leg === 1);
    const risers = new Set(toCome.flatMap((each) => each.risers ?? []).map((entry) => this.list.personOf(entry)));
    const isFree = (entry: number): boolean =>
      !this.drives(entry, race) && !risers.has(this.list.personOf(entry)) && !this.list.entries.get(entry)?.isWithdrawn;

    const lastOfRound = order.filter(({ stage }) => stage === race.stage).slice(-1);
    const earlier = index === 0 ? lastOfRound : order.slice(Math.max(0, index - RACES_BACK), index).toReversed();
    const crews = earlier.map(({ grid }) => ({ free: grid.filter(isFree), cars: grid.length }));
    const enough = crews.find(({ free, cars }) => 2 * free.length >= cars);
    return (enough ?? crews.toSorted((a, b) => b.free.length - a.free.length)[0])?.free ?? [];
  }

  private drives(entry: number, race: MeetingRace): boolean {
    const driverOf = (id: number): string | undefined => this.list.personOf(id);
    const drivers = this.drivers.get(race) ?? new Set(race.grid.map(driverOf));
    this.drivers.set(race, drivers);
    return drivers.has(driverOf(entry));
  }
}
