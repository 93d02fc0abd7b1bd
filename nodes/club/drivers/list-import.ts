import { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { type EnteredAs, type ListSource, type Listing, holderOf, listingOf, withListing } from './card';
import { markOf, type Person, withWord } from './people';
import type { Register } from './register';
import type { Relisting, TransponderEdits } from './transponder-edits';

function byTransponder(rows: ListRow[]): Map<string, [ListRow, ...ListRow[]]> {
  const groups = new Map<string, [ListRow, ...ListRow[]]>();
  for (const row of rows) {
    const key = transponderKey(row.transponder);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** Edits the register so that it has what one list now says. */
export class ListImport {
  private readonly earlierSpellings: Map<string, string>;
  private readonly relistings: Relisting[] = [];
  /** The drivers whose name or spoken form the list has changed, as they were before. */
  private readonly peopleBefore = new Map<string, Person>();

  constructor(
    private readonly register: Register,
    private readonly edits: TransponderEdits,
  ) {
    this.earlierSpellings = register.people.earlierSpellings();
  }

  /** Takes the place of what that list said before. Returns the transponders whose cards have changed. */
  take(source: ListSource, rows: ListRow[]): string[] {
    const { register } = this;
    const listed = byTransponder(rows.filter(({ name }) => !register.isForgotten(name)));
    const dropped = register.cards().filter((card) => card[source] && !listed.has(transponderKey(card.transponder)));
    for (const card of dropped) this.put(card.transponder, source, undefined);

    const changed = dropped.map(({ transponder }) => transponder);
    for (const group of listed.values()) {
      const { transponder } = group[0];
      const before = register.card(transponder)[source];
      const listing = this.listingOf(group, before);
      if (JSON.stringify(listing) === JSON.stringify(before)) continue;
      this.put(transponder, source, listing);
      changed.push(transponder);
    }
    return changed;
  }

  /** Undoes an upload. That is refused as a whole if another list has said something new of one of its transponders. */
  takeBack(): void {
    const { register, relistings } = this;
    if (relistings.some(({ card }) => listingOf(register.card(card.transponder)) !== listingOf(card)))
      throw new Problem('undo.overtaken');
    for (const { takeBack } of relistings.toReversed()) takeBack();
    for (const { id, name, spoken } of this.peopleBefore.values()) {
      const person = register.people.record(id);
      if (person) register.people.put({ ...person, name, spoken });
    }
  }

  /** The transponders of which an upload would take back something that a marshal has set. Nothing is changed. */
  overruledBy(rows: ListRow[]): string[] {
    const { register } = this;
    const wouldBeCalled = (name: string): string | null =>
      name === ''
        ? null
        : (register.people.named(name)?.id ?? this.earlierSpellings.get(foldName(name)) ?? markOf(name));
    return [...byTransponder(rows).values()].flatMap((group) => {
      const card = register.card(group[0].transponder);
      const { driverId, entries = [] } = card.given ?? {};
      const now = holderOf(withListing(card, 'upload', this.listingOf(group, card.upload, wouldBeCalled)));
      const losesDriver = driverId !== undefined && driverId !== null && !register.isSameDriver(driverId, now.driverId);
      const isKept = (entry: EnteredAs): boolean =>
        now.entries.some(
          (each) =>
            (entry.class === '' || register.isSameClass(each.class, entry.class)) &&
            [each.carNumber, ''].includes(entry.carNumber),
        );
      return losesDriver || !entries.every(isKept) ? card.transponder : [];
    });
  }

  listingOf(
    rows: [ListRow, ...ListRow[]],
    before?: Listing,
    idOf = (name: string): string | null => this.driverCalled(name, before),
  ): Listing {
    const name = rows.find((row) => row.name !== '')?.name ?? '';
    const nameMark = markOf(name);
    const isKnown = before?.nameMark === nameMark && this.register.person(before.driverId) !== undefined;
    return {
      nameMark,
      driverId: isKnown ? before.driverId : idOf(name),
      spoken: rows.find((row) => row.spoken !== '')?.spoken ?? '',
      entries: rows.map((row) => ({ class: row.class, carNumber: row.carNumber ?? '' })),
    };
  }

  /** A list that has not caught up with a correction of a name still means that driver. */
  private driverCalled(name: string, before: Listing | undefined): string | null {
    if (name === '') return null;
    const { register } = this;
    const named = register.people.named(name);
    if (!named)
      return (register.person(this.earlierSpellings.get(foldName(name))) ?? register.people.findOrAdd(name)).id;
    // The list has changed the letter case of a name that it had before.
    if (named.name !== name && register.isSameDriver(before?.driverId ?? null, named.id)) this.update(named, { name });
    return named.id;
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
    this.update(person, { spoken, otherWords: withWord(person.otherWords, listing.spoken) });
  }

  private update(person: Person, changes: Partial<Person>): void {
    if (!this.peopleBefore.has(person.id)) this.peopleBefore.set(person.id, person);
    this.register.people.put({ ...person, ...changes });
  }
}
