import { join } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { Assignment, Driver, Entry, ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import type { Identity } from '../standings/lap';
import { type Card, type EnteredAs, type Holder, blankCard, cardSchema, holderOf, isStandIn } from './card';
import { Classes, classesSchema } from './classes';
import { People, type Person, firstIdOf, memberMarkOf, numberedMarkOf, personSchema } from './people';

const MAX_CARDS = 30_000;

const savedSchema = v.object({
  people: v.array(personSchema),
  cards: v.array(cardSchema),
  classes: classesSchema,
  /** The marks of forgotten names and member numbers, by which a list that still has one is kept from bringing it back. */
  forgotten: v.array(v.string()),
});
type Saved = v.InferOutput<typeof savedSchema>;

/** The id that an assignment was stored under, or that its name stands for in an older file. */
export function storedIdOf({ driverId, driver }: Pick<Assignment, 'driverId' | 'driver'>): string | null {
  return driverId ?? (driver ? firstIdOf(driver) : null);
}

/**
 * Knows the drivers, their entries, and whose each transponder is. Laps and races store an assignment and are never
 * rewritten, so every name and correction is applied here, whenever they are read.
 */
export class Register {
  people = new People();
  classes = new Classes();
  forgotten = new Set<string>();
  /** It grows with every change, so that what was worked out from the register can tell that it is out of date. */
  version = 0;
  private readonly cardsByKey = new Map<string, Card>();
  private cardsByDriver: Map<string, Card[]> | undefined;
  private readonly file: SnapshotFile<Saved>;

  constructor(
    folder: string,
    writer: JournalWriter,
    private readonly onChange: () => void,
  ) {
    this.file = new SnapshotFile(writer, join(folder, 'register.jsonl'), 'register', savedSchema);
  }

  /** Returns false if no register has been stored yet. */
  load(onDamage: (report: Problem) => void): boolean {
    const saved = this.file.read(onDamage);
    if (!saved) return false;
    this.people = new People(saved.people);
    this.classes = new Classes(saved.classes);
    this.forgotten = new Set(saved.forgotten);
    for (const card of saved.cards) this.putCard(card);
    this.version++;
    return true;
  }

  /** Shows the changes made so far everywhere, and stores them in one line. */
  commit(): void {
    this.announce();
    this.file.saveIfPossible(this.saved);
  }

  /** Stores the register, and leaves nothing of its earlier states in the file. */
  replaceFile(): Promise<void> {
    this.announce();
    return this.file.replace(this.saved);
  }

  cards(): Card[] {
    return [...this.cardsByKey.values()];
  }

  card(transponder: string): Card {
    return this.cardsByKey.get(transponderKey(transponder)) ?? blankCard(transponder);
  }

  /** Throws unless there is room for the cards of all these transponders. */
  checkRoomFor(transponders: string[]): void {
    const more = transponders.filter((each) => !this.cardsByKey.has(transponderKey(each))).length;
    if (this.cardsByKey.size + more > MAX_CARDS) throw new Problem('drivers.tooMany', { max: MAX_CARDS });
  }

  putCard(card: Card): void {
    const key = transponderKey(card.transponder);
    this.checkRoomFor([card.transponder]);
    this.cardsByKey.set(key, card);
    this.cardsByDriver = undefined;
  }

  isSameDriver(a: string | null, b: string | null): boolean {
    return a === b || (a !== null && b !== null && this.people.presentId(a) === this.people.presentId(b));
  }

  isSameClass(a: string | null, b: string | null): boolean {
    return this.classes.isSame(a ?? '', b ?? '');
  }

  /** A forgotten driver is passed over in every list, until a marshal gives their name to a transponder by hand. */
  isForgotten({ name, member }: Pick<ListRow, 'name' | 'member'>): boolean {
    const { forgotten, people } = this;
    if (forgotten.size === 0) return false;
    const namesake = people.named(name);
    if (member === undefined) return forgotten.has(firstIdOf(name)) && !namesake;
    if (this.person(people.withMember(member))) return false;
    const isBackByHand = namesake !== undefined && namesake.member === undefined;
    if (forgotten.has(memberMarkOf(member))) return !isBackByHand;
    return this.isForgotten({ name }) && !forgotten.has(numberedMarkOf(name));
  }

  /** Finds a driver who can be shown, under the id that they have or had. */
  person(id: string | null | undefined): Person | undefined {
    const person = id ? this.people.get(id) : undefined;
    return person?.erasure ? undefined : person;
  }

  /** Finds a driver by a name that they have, or had. */
  idCalled(name: string): string | undefined {
    return this.person(this.people.named(name)?.id ?? this.people.earlierSpellings().get(foldName(name)))?.id;
  }

  /** Returns null for a driver who has been forgotten, and undefined for an id that is not of this register. */
  nameOf(driverId: string): string | null | undefined {
    const person = this.people.get(driverId);
    return person?.erasure ? null : person?.name;
  }

  /** The entry that a transponder's next lap belongs to: that of its race, else the one last raced, else the first. */
  entryFor({ driverId, entries }: Holder, raceClass = ''): EnteredAs {
    if (entries.length === 1) return entries[0];
    for (const wanted of [raceClass, ...(this.person(driverId)?.racedClasses ?? [])]) {
      const entry = entries.find((each) => wanted !== '' && this.classes.isSame(each.class, wanted));
      if (entry) return entry;
    }
    return entries[0];
  }

  /** The assignment that is in force for a transponder. */
  assignmentOf(transponder: string, raceClass?: string): Assignment {
    const card = this.card(transponder);
    const holder = holderOf(card);
    const person = this.person(holder.driverId);
    const className = this.classes.nameOf(this.entryFor(holder, raceClass).class);
    return {
      transponder,
      driverId: person?.id ?? null,
      driver: person?.name ?? null,
      class: className || null,
      carNumber: this.carNumberOf(card, person?.id ?? null, className),
      period: card.period,
    };
  }

  /** Applies the corrections to a stored assignment. `places` are where it was noted: a session's file, and perhaps a meeting. */
  correct(assignment: Assignment, ...places: (string | undefined)[]): { driverId: string | null; className: string } {
    const { transponder, period = 0 } = assignment;
    const card = this.card(assignment.card ?? transponder);
    let driverId = storedIdOf(assignment);
    let className = (assignment.class === undefined ? card.firstClass : assignment.class) ?? '';
    for (const correction of assignment.anonymous ? [] : card.corrections) {
      const isInSession = correction.session === null || places.includes(correction.session);
      const isInPeriods = period >= correction.from && period <= correction.until;
      if (!isInSession || !isInPeriods || !this.isSameDriver(driverId, correction.was)) continue;
      driverId = correction.driverId;
      if (this.classes.isSame(className, correction.wasClass)) className = correction.class;
    }
    return { driverId, className };
  }

  /** The id that the driver of a stored assignment goes by today, even if they have been forgotten. */
  driverIdOf(assignment: Assignment, ...places: (string | undefined)[]): string | null {
    const { driverId } = this.correct(assignment, ...places);
    return driverId && this.people.presentId(driverId);
  }

  /** Tells who a stored assignment comes to today, with its corrections and the driver's present name. */
  identify(assignment: Assignment, ...places: (string | undefined)[]): Identity {
    const { transponder, period = 0 } = assignment;
    const card = this.card(assignment.card ?? transponder);
    const { driverId, className } = this.correct(assignment, ...places);
    // A driver who is only in older files is not in the register, and goes by the name that is stored there.
    const known = driverId === null ? null : this.nameOf(driverId);
    const driver = known === undefined ? (assignment.driver ?? null) : known;
    const presentId = driverId !== null && driver !== null ? this.people.presentId(driverId) : null;
    const isAsStored = driverId === storedIdOf(assignment) && className === (assignment.class ?? '');
    const wasHandedOver = period < card.heldSince;
    return {
      transponder,
      driver,
      driverId: presentId,
      class: this.classes.nameOf(className) || null,
      carNumber: this.carNumberOf(card, presentId, className) ?? (isAsStored ? (assignment.carNumber ?? null) : null),
      isAnonymous: driver === null && (driverId !== null || assignment.anonymous === true || wasHandedOver),
    };
  }

  /** What the speaker says for a transponder: its driver's spoken form, or else the name. */
  spokenFor(transponder: string): string | null {
    const { driverId, spoken } = holderOf(this.card(transponder));
    const person = this.person(driverId);
    return person ? this.spokenOf(person) || person.name : spoken || null;
  }

  spokenOf({ id, spoken }: Person): string {
    return (
      spoken ??
      this.cardsOf(id)
        .map((card) => holderOf(card).spoken)
        .find(Boolean) ??
      ''
    );
  }

  /** The cards of the transponders that a driver has now. */
  cardsOf(driverId: string): Card[] {
    if (!this.cardsByDriver) {
      this.cardsByDriver = new Map();
      for (const card of this.cardsByKey.values()) {
        const id = this.person(holderOf(card).driverId)?.id;
        if (id === undefined) continue;
        const own = this.cardsByDriver.get(id) ?? [];
        own.push(card);
        this.cardsByDriver.set(id, own);
      }
    }
    return this.cardsByDriver.get(this.people.presentId(driverId)) ?? [];
  }

  /** Whether a driver has a transponder, or has one in a list that is overruled. */
  isOnAnyCard(driverId: string): boolean {
    const named = this.cards().flatMap(({ file, dialog, upload, given }) => [file, dialog, upload, given]);
    return named.some((each) => this.isSameDriver(each?.driverId ?? null, driverId));
  }

  entriesOf(driverId: string): Entry[] {
    const entries = new Map<string, Entry>();
    for (const card of this.cardsOf(driverId)) {
      for (const entered of holderOf(card).entries) {
        const className = this.classes.nameOf(entered.class);
        const entry = entries.get(foldName(className)) ?? { class: className, carNumber: '', transponders: [] };
        entry.carNumber ||= entered.carNumber;
        if (!isStandIn(card.transponder) && !entry.transponders.includes(card.transponder))
          entry.transponders.push(card.transponder);
        entries.set(foldName(className), entry);
      }
    }
    const saysSomething = (entry: Entry): boolean => entry.class + entry.carNumber + entry.transponders.join() !== '';
    return [...entries.values()].filter((entry) => entries.size === 1 || saysSomething(entry));
  }

  driver(id: string | null | undefined): Driver | undefined {
    const person = this.person(id);
    if (!person) return undefined;
    const { name, member } = person;
    const entries = this.entriesOf(person.id);
    return { id: person.id, name, spoken: this.spokenOf(person), entries, ...(member !== undefined && { member }) };
  }

  drivers(): Driver[] {
    return this.people.all().flatMap(({ id }) => this.driver(id) ?? []);
  }

  /** The register as a list that can be uploaded again: a row for each transponder in each of its classes. */
  rows(): ListRow[] {
    return this.cards().flatMap((card) => {
      const { driverId, spoken, entries } = holderOf(card);
      const person = this.person(driverId);
      const rows = entries.map((entry) => ({
        transponder: isStandIn(card.transponder) ? '' : card.transponder,
        name: person?.name ?? '',
        spoken: person ? this.spokenOf(person) : spoken,
        class: this.classes.nameOf(entry.class),
        carNumber: this.carNumberOf(card, person?.id ?? null, entry.class) ?? '',
        ...(person?.member !== undefined && { member: person.member }),
      }));
      return rows.filter((row) => row.name || (row.transponder && (row.spoken || row.class || row.carNumber)));
    });
  }

  /** A car number belongs to a driver in a class, so any of the driver's transponders may tell it. */
  private carNumberOf(card: Card, driverId: string | null, className: string): string | null {
    const holder = holderOf(card);
    const cards = driverId === null ? [] : this.cardsOf(driverId);
    const holders = driverId === null && holder.driverId === null ? [holder] : cards.map(holderOf);
    const entries = holders.flatMap((each) => each.entries);
    return (
      entries.find((entry) => entry.carNumber !== '' && this.classes.isSame(entry.class, className))?.carNumber ?? null
    );
  }

  private get saved(): Saved {
    return {
      people: this.people.records(),
      cards: this.cards(),
      classes: this.classes.saved,
      forgotten: [...this.forgotten],
    };
  }

  private announce(): void {
    this.cardsByDriver = undefined;
    this.version++;
    this.onChange();
  }
}
