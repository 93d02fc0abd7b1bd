import { transponderKey } from '../../base/transponders';
import type { ListRow } from '../../contract/drivers';
import { foldName } from '../../contract/names';
import { type ListSource, type Listing, holderOf, withListing } from './card';
import { markOf, withWord } from './people';
import type { Register } from './register';
import type { TransponderEdits } from './transponder-edits';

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
      // An upload overrules the commands before it even where it says nothing new.
      if (source !== 'upload' && JSON.stringify(listing) === JSON.stringify(before)) continue;
      this.put(transponder, source, listing);
      changed.push(transponder);
    }
    return changed;
  }

  listingOf(rows: [ListRow, ...ListRow[]], before?: Listing): Listing {
    const name = rows.find((row) => row.name !== '')?.name ?? '';
    const nameMark = markOf(name);
    const isKnown = before?.nameMark === nameMark && this.register.person(before.driverId) !== undefined;
    return {
      nameMark,
      driverId: isKnown ? before.driverId : this.driverCalled(name, before),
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
    if (named.name !== name && register.isSameDriver(before?.driverId ?? null, named.id))
      register.people.put({ ...named, name });
    return named.id;
  }

  private put(transponder: string, source: ListSource, listing: Listing | undefined): void {
    const { register } = this;
    const before = register.card(transponder);
    const card = this.edits.change(withListing(before, source, listing), 'list');
    const person = register.person(listing?.driverId);
    if (!person || !listing?.spoken) return;
    const isNews = source === 'upload' || listing.spoken !== before[source]?.spoken;
    const overrules = isNews && holderOf(card).spoken === listing.spoken;
    const spoken = overrules ? undefined : person.spoken;
    register.people.put({ ...person, spoken, otherWords: withWord(person.otherWords, listing.spoken) });
  }
}
