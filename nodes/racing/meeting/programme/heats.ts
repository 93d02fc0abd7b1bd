import type { MeetingEntry } from '../recording/lines';
import type { MeetingClass } from '../recording/meeting';

/** Splits so many cars into as few groups as possible, which differ by one car at most. The larger come first. */
export function evenSizes(cars: number, most: number): number[] {
  const groups = Math.ceil(cars / most);
  return Array.from({ length: groups }, (_, index) => Math.floor(cars / groups) + (index < cars % groups ? 1 : 0));
}

export const bySeed = (a: MeetingEntry, b: MeetingEntry): number =>
  (a.seedMs ?? Infinity) - (b.seedMs ?? Infinity) || a.id - b.id;

/** The entries that have not withdrawn, the quickest first. */
export function seeded(entries: Iterable<MeetingEntry>): MeetingEntry[] {
  const present = [...entries].filter(({ isWithdrawn }) => !isWithdrawn);
  return present.sort(bySeed);
}

/** Pairs each entry with its heat. Cars of a like pace drive together, and heat 1 has the quickest. */
export function seedHeats(entries: Iterable<MeetingEntry>, most: number): [entry: number, heat: number][] {
  const order = seeded(entries);
  const heats = evenSizes(order.length, most).flatMap((size, index) => Array<number>(size).fill(index + 1));
  return order.map(({ id }, index) => [id, heats[index] ?? 1]);
}

/** Each heat's entries, the quickest first. An entry that an undo has left without a heat joins the smallest. */
export function membersOfHeats({ entries, heats }: MeetingClass): number[][] {
  const order = seeded(entries.values());
  const count = Math.max(1, ...order.map(({ id }) => heats.get(id) ?? 0));
  const members = Array.from({ length: count }, (): number[] => []);
  for (const { id } of order) members[(heats.get(id) ?? 0) - 1]?.push(id);
  for (const { id } of order.filter((entry) => !heats.get(entry.id))) smallest(members)?.push(id);
  return members;
}

export function smallest<T extends unknown[]>(groups: T[]): T | undefined {
  return groups.toSorted((a, b) => a.length - b.length)[0];
}

/**
 * Finds a late entry a place in the smallest heat, if possible one that is still to run in this round. If all are full,
 * a new heat is made, and the slowest of the others fill it up.
 */
export function placeLateEntry(
  entry: number,
  members: number[][],
  stillToRun: number[],
  most: number,
): [entry: number, heat: number][] {
  const withRoom = members.filter(({ length }) => length < most);
  const chosen =
    smallest(withRoom.filter((heat) => stillToRun.includes(members.indexOf(heat) + 1))) ?? smallest(withRoom);
  if (chosen) return [[entry, members.indexOf(chosen) + 1]];

  const others = members.map((heat) => [...heat]);
  const newcomers = [entry];
  const largest = (): number[] => others.reduce((a, b) => (b.length >= a.length ? b : a));
  while (largest().length > newcomers.length + 1) newcomers.push(...largest().splice(-1));
  return newcomers.map((id) => [id, members.length + 1]);
}
