import { whoOf } from '../../../club/standings/lap';
import type { Assignment } from '../../../contract/drivers';
import type { Entered } from '../../../contract/meeting';
import type { Names } from '../../names';
import type { MeetingEntry } from '../recording/lines';
import { BY_ENTRY, type Meeting, type MeetingClass } from '../recording/meeting';

/** A meeting's entries as the register has them today. Two of one class that have turned out to be one driver's are one. */
export class EntryList {
  readonly classes: MeetingClass[];
  readonly entries = new Map<number, MeetingEntry>();
  /** For each entry that has become part of another, the number of that one. */
  readonly mergers = new Map<number, number>();
  /** For each entry, the number of the stored one whose heat and final it has. */
  private readonly leaders = new Map<number, number>();
  private readonly people = new Map<number, string>();

  constructor(
    private readonly meeting: Meeting,
    private readonly names: Names,
  ) {
    const merged = [...meeting.decisions.classes.values()].map((own) => this.withMergers(own));
    // An undo may have taken away the plan of the class that another was to run with.
    const isHost = (id: number | undefined): boolean =>
      merged.some((own) => own.id === id && own.plan && !own.runsWith);
    this.classes = merged.map((own) => ({
      ...this.withDecisionsMerged(own),
      runsWith: isHost(own.runsWith) ? own.runsWith : undefined,
    }));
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
    const merged = { ...own, entries: new Map<number, MeetingEntry>() };
    for (const same of byPerson.values()) this.addAsOne(same, merged);
    return merged;
  }

  /** The lowest number stays, as the first entry that has not withdrawn. */
  private addAsOne(same: MeetingEntry[], merged: MeetingClass): void {
    const leading = same.find(({ isWithdrawn }) => !isWithdrawn) ?? same[0];
    if (!leading) return;
    const id = Math.min(...same.map((each) => each.id));
    const seedsMs = same.flatMap(({ seedMs }) => seedMs ?? []);
    const seedMs = seedsMs.length > 0 ? Math.min(...seedsMs) : null;
    const entry = { ...leading, id, seedMs, fromRound: Math.min(...same.map(({ fromRound }) => fromRound)) };
    merged.entries.set(id, entry);
    this.entries.set(id, entry);
    this.leaders.set(id, leading.id);
    for (const other of same) if (other.id !== id) this.mergers.set(other.id, id);
  }

  /** A class also decides the heats and finals of those that run with it, so this waits until all mergers are known. */
  private withDecisionsMerged(own: MeetingClass): MeetingClass {
    const merged = {
      ...own,
      qualified: own.qualified && [...new Set(own.qualified.map((entry) => this.numberOf(entry)))],
    };
    for (const kind of BY_ENTRY) {
      merged[kind] = new Map();
      for (const [entry, value] of own[kind]) {
        const id = this.numberOf(entry);
        if (entry === id || entry === this.leaders.get(id)) merged[kind].set(id, own[kind].get(id) ?? value);
      }
    }
    return merged;
  }
}
