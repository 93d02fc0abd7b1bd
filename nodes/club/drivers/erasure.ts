import { foldName } from '../../contract/names';
import type { Traces } from '../../storage/erasure';
import { type Card, type Listing, holderOf } from './card';
import { type Person, firstIdOf, memberMarkOf, numberedMarkOf } from './people';
import type { Register } from './register';

const MAX_FORGOTTEN = 10_000;

const namesOf = ({ name, spellings = [] }: Person): string[] => [name, ...spellings].filter(Boolean);
const wordsOf = (person: Person): string[] =>
  [...namesOf(person), person.spoken ?? '', ...(person.otherWords ?? [])].filter(Boolean);

/**
 * Finds the driver who has or had a name, with all who were merged into them. For a name that the register does not
 * know it makes up a record, since older files may hold that name.
 */
export function recordsCalled({ people }: Register, name: string): Person[] {
  const hadName = (person: Person): boolean => namesOf(person).some((each) => foldName(each) === foldName(name));
  const found = people.named(name) ?? people.records().findLast(hadName);
  if (found) return people.records().filter(({ id }) => people.presentId(id) === people.presentId(found.id));
  const id = firstIdOf(name);
  // If that id is taken by somebody who is not forgotten, the name is one of their spellings, and was found above.
  return [{ id, name }];
}

/** Gathers what a driver has left in the files. A word that another driver goes by is theirs too, and has to stay. */
export function tracesOf(register: Register, erased: Person[], misnamedLapIds: Set<string>): Traces {
  const driverIds = erased.map(({ id }) => id);
  const others = register.people.all().filter(({ id }) => !driverIds.includes(id));
  const inUse = new Set(others.flatMap((person) => [person.name, register.spokenOf(person)]).map(foldName));
  const listings = register.cards().flatMap(({ file, dialog, upload }) => [file, dialog, upload]);
  const listed = listings.flatMap((listing) => (driverIds.includes(listing?.driverId ?? '') && listing?.spoken) || []);
  const words = new Set([...erased.flatMap(wordsOf), ...listed]);
  return { words: [...words].filter((word) => !inUse.has(foldName(word))), driverIds, misnamedLapIds };
}

function withoutDriver(card: Card, isTheirs: (driverId: string | null | undefined) => boolean): Card {
  const kept = (listing: Listing | undefined): Listing | undefined =>
    isTheirs(listing?.driverId) ? undefined : listing;
  const next = { ...card, file: kept(card.file), dialog: kept(card.dialog), upload: kept(card.upload) };
  const { driverId } = holderOf(card);
  if (!isTheirs(driverId)) return next;
  // The transponder stays with the nameless driver, so that no name which theirs had overruled comes back from a list.
  const given = { driverId };
  return { ...next, given, period: card.period + 1, heldSince: card.period + 1 };
}

/** From here on the driver is shown nowhere, and no list brings them back. Says which of the editor's lists have them. */
export function beginErasure(register: Register, erased: Person[]): { inDialog: boolean; inFile: boolean } {
  const isTheirs = (driverId: string | null | undefined): boolean => erased.some(({ id }) => id === driverId);
  const cards = register.cards();
  const { words } = tracesOf(register, erased, new Set());
  for (const card of cards) register.putCard(withoutDriver(card, isTheirs));
  for (const person of erased)
    register.people.put({ ...person, otherWords: [...(person.otherWords ?? []), ...words], erasure: 'begun' });
  const members = erased.flatMap(({ member }) => member ?? []);
  const names = erased.flatMap(namesOf);
  const marks = [
    ...names.map(firstIdOf),
    ...members.map(memberMarkOf),
    ...(members.length > 0 ? names.map(numberedMarkOf) : []),
  ];
  register.forgotten = new Set([...register.forgotten, ...marks].slice(-MAX_FORGOTTEN));
  register.commit();
  return {
    inDialog: cards.some(({ dialog }) => isTheirs(dialog?.driverId)),
    inFile: cards.some(({ file }) => isTheirs(file?.driverId)),
  };
}

/** Leaves only the driver's ids in the register, so that their laps and races stay without a name. */
export async function finishErasure(register: Register, erased: Person[]): Promise<void> {
  const { people } = register;
  const begun = erased.flatMap(({ id }) => people.record(id) ?? []);
  const words = new Set(begun.flatMap(wordsOf).map(foldName));
  const without = (list: string[] | undefined): string[] | undefined =>
    list?.filter((word) => !words.has(foldName(word)));
  for (const { id, mergedInto } of begun) people.put({ id, name: '', mergedInto, erasure: 'done' });
  // Another driver may have been given one of the names by mistake, and had that undone.
  for (const person of people.records())
    if (person.otherWords) people.put({ ...person, otherWords: without(person.otherWords) });
  try {
    await register.replaceFile();
  } catch (error) {
    for (const person of begun) people.put(person);
    throw error;
  }
}
