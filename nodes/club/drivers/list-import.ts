import { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { ListRow, Respelling } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { type EnteredAs, type ListSource, type Listing, holderOf, listingOf, standInFor, withListing } from './card';
import { type Listed, ListedDrivers } from './listed-drivers';
import { markOf, memberMarkOf, firstIdOf, type Person, plainNameOf, withWord } from './people';
import type { Register } from './register';
import type { Relisting, TransponderEdits } from './transponder-edits';

/** The rows that a list has for one card. */
interface Group {
  card: string;
  listed: Listed;
  rows: ListRow[];
}

/** What an upload would do that a marshal should know of beforehand. */
export interface Foreseen {
  /** The cards of which it would take back something that a marshal has set. */
  overruled: string[];
  respellings: Respelling[];
}

function byCard(rows: ListRow[]): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const row of rows) {
    const { transponder, name, member } = row;
    const card = transponder || standInFor(member === undefined ? firstIdOf(name) : memberMarkOf(member));
    const group = groups.get(transponderKey(card)) ?? { card, listed: { name, member }, rows: [] };
    group.listed = { name: group.listed.name || name, member: group.listed.member ?? member };
    group.rows.push(row);
    groups.set(transponderKey(card), group);
  }
  return groups;
}

const nameMarkOf = ({ name, member }: Listed): string => markOf(member === undefined ? name : `${name}\n${member}`);

/** Edits the register so that it has what one list now says. */
export class ListImport {
  private readonly drivers: ListedDrivers;
  private readonly relistings: Relisting[] = [];
  /** The drivers whose name, number or spoken form the list has changed, as they were before. */
  private readonly peopleBefore = new Map<string, Person>();
  /** The drivers whose spelling a row has given already. The first row of each holds. */
  private readonly spelt = new Set<string>();

  constructor(
    private readonly register: Register,
    private readonly edits: TransponderEdits,
  ) {
    this.drivers = new ListedDrivers(register);
  }

  /** Takes the place of what that list said before. Returns the transponders whose cards have changed. */
  take(source: ListSource, rows: ListRow[]): string[] {
    const { register } = this;
    const groups = byCard(rows.filter((row) => !register.isForgotten(row)));
    const dropped = register.cards().filter((card) => card[source] && !groups.has(transponderKey(card.transponder)));
    for (const card of dropped) this.put(card.transponder, source, undefined);

    // Of two namesakes with new numbers, the one who has the transponder already is the one whom the register knows.
    const isKnown = ({ listed, card }: Group): number => Number(this.drivers.holderCalled(listed, card) !== undefined);
    const changed = dropped.map(({ transponder }) => transponder);
    for (const group of [...groups.values()].sort((a, b) => isKnown(b) - isKnown(a))) {
      const before = register.card(group.card)[source];
      const listing = this.listingFor(group, before, () => this.enrol(group, before));
      if (listing.driverId !== null) this.spelt.add(listing.driverId);
      if (JSON.stringify(listing) === JSON.stringify(before)) continue;
      this.put(group.card, source, listing);
      changed.push(group.card);
    }
    return changed;
  }

  /** Undoes an upload. That is refused as a whole if another list has said something new of one of its transponders. */
  takeBack(): void {
    const { register, relistings } = this;
    if (relistings.some(({ card }) => listingOf(register.card(card.transponder)) !== listingOf(card)))
      throw new Problem('undo.overtaken');
    const isTaken = ({ id, name }: Person): boolean => (register.people.named(name)?.id ?? id) !== id;
    if ([...this.peopleBefore.values()].some(isTaken)) throw new Problem('undo.overtaken');
    for (const { takeBack } of relistings.toReversed()) takeBack();
    for (const { id, name, spellings, member, spoken } of this.peopleBefore.values()) {
      const person = register.people.record(id);
      if (!person) continue;
      const otherWords = person.name === name ? person.otherWords : withWord(person.otherWords, person.name);
      register.people.put({ ...person, name, spellings, member, spoken, otherWords });
    }
  }

  /** Tells what an upload would do. Nothing is changed. */
  foresee(rows: ListRow[]): Foreseen {
    const { register, drivers } = this;
    const idOf = ({ listed, card }: Group): string | null =>
      drivers.find(listed, card)?.id ?? (listed.name === '' ? null : nameMarkOf(listed));
    const groups = [...byCard(rows).values()].map((group) => {
      const card = register.card(group.card);
      const listing = this.listingFor(group, card.upload, () => idOf(group));
      return { card, listed: group.listed, now: holderOf(withListing(card, 'upload', listing)) };
    });
    const staying = new Set(groups.map(({ now }) => register.person(now.driverId)?.id));

    const foreseen: Foreseen = { overruled: [], respellings: [] };
    for (const { card, listed, now } of groups) {
      const { transponder, given: { driverId = null, entries = [] } = {} } = card;
      const losesDriver = driverId !== null && !register.isSameDriver(driverId, now.driverId);
      if (losesDriver || !entries.every((entry) => this.isAmong(entry, now.entries)))
        foreseen.overruled.push(transponder);
      const holder = register.person(holderOf(card).driverId);
      if (holder && now.driverId !== null && !staying.has(holder.id) && listed.member === undefined)
        foreseen.respellings.push({ transponder, from: holder.name, to: listed.name });
    }
    return foreseen;
  }

  /** What one row of an earlier release says. */
  listingOf(row: ListRow): Listing {
    const group = { card: row.transponder, listed: row, rows: [row] };
    return this.listingFor(group, undefined, () => this.enrol(group, undefined));
  }

  private isAmong(entry: EnteredAs, entries: EnteredAs[]): boolean {
    const inClass = entries.filter((each) => entry.class === '' || this.register.isSameClass(each.class, entry.class));
    return inClass.some((each) => entry.carNumber === '' || entry.carNumber === each.carNumber);
  }

  /** `idOf` is asked only if the list names the driver in a new way. */
  private listingFor({ card, listed, rows }: Group, before: Listing | undefined, idOf: () => string | null): Listing {
    const { register } = this;
    const nameMark = nameMarkOf(listed);
    const spoken = rows.find((row) => row.spoken !== '')?.spoken ?? '';
    const entries = rows.map((row) => ({ class: row.class, carNumber: row.carNumber ?? '' }));
    if (before?.nameMark === nameMark && register.person(before.driverId))
      return { nameMark, driverId: before.driverId, spoken, entries, insteadOf: before.insteadOf };

    const driverId = idOf();
    const holderId = register.person(holderOf(register.card(card)).driverId)?.id;
    return { nameMark, driverId, spoken, entries, insteadOf: holderId === driverId ? undefined : holderId };
  }

  /** Finds or adds the driver of a row, and takes over their number and spelling. */
  private enrol({ listed, card }: Group, before: Listing | undefined): string | null {
    const { register } = this;
    const { name, member } = listed;
    const known = this.drivers.find(listed, card);
    if (name === '') return known?.id ?? null;
    const person = known ?? register.people.add(name);
    if (person.member === undefined && member !== undefined) this.update(person.id, { member });

    const isInOtherCase = foldName(plainNameOf(person)) === foldName(name);
    const mayRespell = isInOtherCase
      ? register.isSameDriver(before?.driverId ?? null, person.id)
      : member !== undefined && !this.drivers.wasCalled(person, name);
    const isSpeltSo = [person.name, plainNameOf(person)].includes(name);
    if (mayRespell && !isSpeltSo && !this.spelt.has(person.id)) {
      this.drivers.keepSpelling(person);
      const spellings = withWord(person.spellings, person.name);
      this.update(person.id, { name: register.people.freeName(name, person.id), spellings });
    }
    return person.id;
  }

  private put(transponder: string, source: ListSource, listing: Listing | undefined): void {
    const { register } = this;
    const before = register.card(transponder);
    const relisting = this.edits.relist(withListing(before, source, listing));
    const { card } = relisting;
    this.relistings.push(relisting);
    const person = register.person(listing?.driverId);
    if (!person || !listing?.spoken) return;
    const isNews = listing.spoken !== before[source]?.spoken;
    const overrules = isNews && holderOf(card).spoken === listing.spoken;
    const spoken = overrules ? undefined : person.spoken;
    this.update(person.id, { spoken, otherWords: withWord(person.otherWords, listing.spoken) });
  }

  private update(id: string, changes: Partial<Person>): void {
    const person = this.register.people.record(id);
    if (!person) return;
    if (!this.peopleBefore.has(id)) this.peopleBefore.set(id, person);
    this.register.people.put({ ...person, ...changes });
  }
}
