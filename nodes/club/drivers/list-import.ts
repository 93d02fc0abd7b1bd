import { Problem } from '../../base/texts';
import type { ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { type Card, type ListSource, type Listing, holderOf, isStandIn, listingOf, withListing } from './card';
import { type Group, byCard, droppedCards, namesAsBefore, wordOf } from './list-groups';
import { ListedDrivers } from './listed-drivers';
import { type Person, plainNameOf, withWord } from './people';
import type { Register } from './register';
import { dropUnused } from './take-back';
import type { Relisting, TransponderEdits } from './transponder-edits';

/** Edits the register so that it has what one list now says. */
export class ListImport {
  private readonly drivers: ListedDrivers;
  private readonly relistings: Relisting[] = [];
  private readonly addedIds = new Set<string>();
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
    const { register, drivers } = this;
    const byKey = byCard(rows.filter((row) => !register.isForgotten(row)));
    const groups = [...byKey.values()];
    register.checkRoomFor(groups.map(({ card }) => card));
    register.people.checkRoom(groups.filter(({ listed, card }) => !drivers.find(listed, card)).length);
    const dropped = droppedCards(register, source, byKey);
    const replacedIds = this.replacedBorrowers(source, dropped, groups);
    for (const card of dropped) this.put(card.transponder, source, undefined);

    // Of two namesakes with new numbers, the one who has the transponder already is the one whom the register knows.
    const ofHolders = new Set(groups.filter(({ listed, card }) => drivers.holderCalled(listed, card)));
    const changed = dropped.map(({ transponder }) => transponder);
    for (const group of new Set([...ofHolders, ...groups])) {
      const before = register.card(group.card)[source];
      const listing = this.listingFor(group, before, replacedIds.get(group));
      if (listing.driverId !== null) this.spelt.add(listing.driverId);
      if (JSON.stringify(listing) === JSON.stringify(before)) continue;
      this.put(group.card, source, listing);
      changed.push(group.card);
    }
    return changed;
  }

  /** Undoes an upload. That is refused as a whole if another list has said something new of one of its transponders. */
  takeBack(): void {
    const { register, relistings, addedIds, peopleBefore } = this;
    const isTakenSince = ({ name }: Person): boolean => {
      const holderId = register.people.named(name)?.id;
      return holderId !== undefined && !peopleBefore.has(holderId) && !addedIds.has(holderId);
    };
    const isRelisted = ({ card }: Relisting): boolean => listingOf(register.card(card.transponder)) !== listingOf(card);
    if (relistings.some(isRelisted) || [...peopleBefore.values()].some(isTakenSince))
      throw new Problem('undo.overtaken');

    for (const { takeBack } of relistings.toReversed()) takeBack();
    dropUnused(register, [...addedIds]);
    for (const { id, name, spellings, member, spoken } of [...peopleBefore.values()].toReversed()) {
      const person = register.people.record(id);
      if (!person) continue;
      const otherWords = person.name === name ? person.otherWords : withWord(person.otherWords, person.name);
      register.people.put({
        ...person,
        name: register.people.freeName(name, id),
        spellings,
        member,
        spoken,
        otherWords,
      });
    }
  }

  /** What one row of an earlier release says. */
  listingOf(row: ListRow): Listing {
    return this.listingFor({ card: row.transponder, listed: row, rows: [row] }, undefined, undefined);
  }

  /** If as many drivers with no transponder have gone as have come, each new one may be the mended name of one that went. */
  private replacedBorrowers(
    source: ListSource,
    dropped: Card[],
    groups: Group[],
  ): Map<Group, string | null | undefined> {
    const gone = dropped.filter(({ transponder }) => isStandIn(transponder));
    const come = groups.filter(({ card, listed }) => isStandIn(card) && !this.drivers.find(listed, card));
    return new Map(
      gone.length === come.length ? come.map((group, index) => [group, gone[index]?.[source]?.driverId]) : [],
    );
  }

  private listingFor(group: Group, before: Listing | undefined, replacedId: string | null | undefined): Listing {
    const { register } = this;
    if (before && namesAsBefore(register, before, group)) return { ...before, ...wordOf(group), isPartial: undefined };

    const card = register.card(group.card);
    const earlierId = register.person(replacedId ?? listingOf(card)?.driverId ?? holderOf(card).driverId)?.id;
    const foundId = this.enrol(group, before);
    // The id stays as it was stored, even after a merge, since another id would end what a marshal has set.
    const driverId = before && register.isSameDriver(before.driverId, foundId) ? before.driverId : foundId;
    return { ...wordOf(group), driverId, insteadOf: earlierId === foundId ? undefined : earlierId };
  }

  /** Finds or adds the driver of a row, and takes over their number and spelling. */
  private enrol(group: Group, before: Listing | undefined): string | null {
    const { people } = this.register;
    const { name, member } = group.listed;
    const known = this.drivers.find(group.listed, group.card);
    if (name === '') return known?.id ?? null;
    const person = known ?? people.add(name);
    if (!known) this.addedIds.add(person.id);
    if (person.member === undefined && member !== undefined) this.update(person.id, { member });
    if (this.respells(person, group, before)) {
      this.drivers.keepSpelling(person);
      this.update(person.id, {
        name: people.freeName(name, person.id),
        spellings: withWord(person.spellings, person.name),
      });
    }
    return person.id;
  }

  private respells(person: Person, { listed, card }: Group, before: Listing | undefined): boolean {
    const { name, member } = listed;
    if (this.spelt.has(person.id) || [person.name, plainNameOf(person)].includes(name)) return false;
    // A list may change the letter case of a name that it had before.
    if (foldName(plainNameOf(person)) === foldName(name))
      return this.register.isSameDriver(before?.driverId ?? null, person.id);
    // If the name is that of the transponder's holder, it is more likely the number that is mistyped.
    return member !== undefined && !this.drivers.isCalled(person, name) && !this.drivers.holderCalled(listed, card);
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
