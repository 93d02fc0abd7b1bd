import { transponderKey } from '../../base/transponders';
import type { ListRow } from '../../contract/drivers';
import { type Card, type ListSource, type Listing, standInFor } from './card';
import type { Listed } from './listed-drivers';
import { firstIdOf, markOf, memberMarkOf } from './people';
import type { Register } from './register';

/** The rows that a list has for one card. */
export interface Group {
  card: string;
  listed: Listed;
  rows: ListRow[];
}

export function byCard(rows: ListRow[]): Map<string, Group> {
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

/** The cards that a list had, and has no longer. */
export function droppedCards(register: Register, source: ListSource, groups: Map<string, Group>): Card[] {
  return register.cards().filter((card) => card[source] && !groups.has(transponderKey(card.transponder)));
}

/** What a list says of a card, but for who its driver is. */
export function wordOf({ listed: { name, member }, rows }: Group): Omit<Listing, 'driverId'> {
  return {
    nameMark: markOf(name),
    memberMark: member === undefined ? undefined : memberMarkOf(member),
    spoken: rows.find((row) => row.spoken !== '')?.spoken ?? '',
    entries: rows.map((row) => ({ class: row.class, carNumber: row.carNumber ?? '' })),
  };
}

/** Whether a list names a card's driver as it did before. Then it means the same one, whatever has become of the name. */
export function namesAsBefore(register: Register, before: Listing | undefined, group: Group): boolean {
  const { nameMark, memberMark } = wordOf(group);
  return (
    before?.nameMark === nameMark && before.memberMark === memberMark && register.person(before.driverId) !== undefined
  );
}
