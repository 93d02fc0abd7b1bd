import { whoOf } from '../../../club/standings/lap';
import type { Assignment } from '../../../contract/drivers';
import type { Entered } from '../../../contract/meeting';
import type { Names } from '../../names';
import type { MeetingEntry } from '../recording/lines';
import type { Meeting, MeetingClass } from '../recording/meeting';

/** A meeting's entries as the register has them today. Two of one class that have turned out to be one driver's are one. */
export class EntryList {
  readonly classes: MeetingClass[];
  readonly entries = new Map<number, MeetingEntry>();
  /** For each entry that has become part of another, the number of that one. */
  readonly mergers = new Map<number, number>();
  private readonly people = new Map<number, string>();

  constructor(
    private readonly meeting: Meeting,
    private readonly names: Names,
  ) {
    this.classes = [...meeting.decisions.classes.values()].map((own) => this.withMergers(own));
  }

  /** The number that an entry goes by today. */
  numberOf(entry: number): number {
    return this.mergers.get(entry) ?? entry;
  }

  /** The entries, as they were stored, that have become part of this one. */
  mergedInto(entry: number): MeetingEntry[] {
    return this.meeting.decisions.entries.filter(({ id }) => this.mergers.get(id) === entry);
  }

  /** It is the same for all entries of one driver, in whichever class. */
  personOf(entry: number): string | undefined {
    return this.people.get(entry);
  }

  /** Who an entry is today. While its meeting runs, it goes by the transponder that its driver has now. */
  identify({ id, who, session }: MeetingEntry, className: string, isRunning: boolean): Entered {
    const { names } = this;
    const known = names.identify(who, session, this.meeting.place);
    const [present = who.transponder] = isRunning
      ? names.transpondersOf(known.driverId, className, who.transponder)
      : [];
    return { entry: id, ...whoOf(known), class: names.className(className) || null, transponder: present };
  }

  /** Says who drives an entry's car in a race, even if two drivers take turns with its transponder. */
  assignmentFor(entry: MeetingEntry, className: string): Assignment {
    const { names } = this;
    const { who, session } = entry;
    const { transponder } = this.identify(entry, className, true);
    const { place } = this.meeting;
    const { class: ownClass, carNumber } = names.identify(who, session, place);
    const driverId = names.driverIdOf(who, session, place);
    const present = names.assignmentOf(who.transponder, className);
    const theirs = names.driverIdOf(present) === driverId ? present : { ...who, driverId, class: ownClass, carNumber };
    return { ...theirs, transponder, card: transponder === who.transponder ? undefined : who.transponder };
  }

  private withMergers(own: MeetingClass): MeetingClass {
    const byPerson = new Map<string, MeetingEntry[]>();
    for (const entry of own.entries.values()) {
      const person = this.names.personOf(entry.who, entry.session, this.meeting.place);
      this.people.set(entry.id, person);
      byPerson.set(person, [...(byPerson.get(person) ?? []), entry]);
    }
    const merged: MeetingClass = { ...own, entries: new Map(), heats: new Map(), finals: new Map() };
    for (const same of byPerson.values()) this.addAsOne(same, own, merged);
    merged.qualified = own.qualified && [...new Set(own.qualified.map((entry) => this.numberOf(entry)))];
    return merged;
  }

  /** The lowest number stays, with the places of the first entry that has not withdrawn. */
  private addAsOne(same: MeetingEntry[], stored: MeetingClass, merged: MeetingClass): void {
    const leading = same.find(({ isWithdrawn }) => !isWithdrawn) ?? same[0];
    if (!leading) return;
    const id = Math.min(...same.map((each) => each.id));
    const seedsMs = same.flatMap(({ seedMs }) => seedMs ?? []);
    const seedMs = seedsMs.length > 0 ? Math.min(...seedsMs) : null;
    const entry = { ...leading, id, seedMs, fromRound: Math.min(...same.map(({ fromRound }) => fromRound)) };
    merged.entries.set(id, entry);
    this.entries.set(id, entry);
    for (const other of same) if (other.id !== id) this.mergers.set(other.id, id);
    for (const kind of ['heats', 'finals'] as const) {
      const place = stored[kind].get(id) ?? stored[kind].get(leading.id);
      if (place !== undefined) merged[kind].set(id, place);
    }
  }
}
