import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { foldName } from '../../contract/names';

const MAX_PEOPLE = 40_000;
const MAX_REMEMBERED = 100;

export const personSchema = v.object({
  id: v.string(),
  name: v.string(),
  /** The member or licence number that a list has given. */
  member: v.optional(v.string()),
  /** The spoken form that a marshal has given. It goes before that of a list. */
  spoken: v.optional(v.string()),
  /** The names that the driver had before. A list that still has one of them means this driver. */
  spellings: v.optional(v.array(v.string())),
  /** Earlier spoken forms, and names that were given and undone. They are kept only so that they can be erased. */
  otherWords: v.optional(v.array(v.string())),
  /** The ids of those whose name a transponder of this driver had by mistake. It may have been a misspelling. */
  mistakenFor: v.optional(v.array(v.string())),
  /** The folded names of the classes that the driver has raced in, the latest first. */
  racedClasses: v.optional(v.array(v.string())),
  mergedInto: v.optional(v.string()),
  /** While a driver is being erased, the register still needs their names, but shows none of them. */
  erasure: v.optional(v.picklist(['begun', 'done'])),
});
export type Person = v.InferOutput<typeof personSchema>;

/** A short text that stands for a name, and from which the name cannot be read. */
export function markOf(name: string): string {
  return createHash('sha256').update(name).digest('base64url').slice(0, 12);
}

/**
 * The id of the first driver who has had this name. Files of releases 1 and 2 have names and no ids, and this is how they
 * find their drivers without being rewritten.
 */
export const firstIdOf = (name: string): string => markOf(foldName(name));

export const memberMarkOf = (member: string): string => markOf(`\n${member}`);

/** Says that a forgotten driver of this name had a number, so that a namesake with another is somebody else. */
export const numberedMarkOf = (name: string): string => markOf(`${foldName(name)}\nnumbered`);

/** No two drivers have one name, so that every screen and command tells them apart. The second is `Name (2)`. */
export const plainNameOf = ({ name }: Person): string => name.replace(/ \(\d+\)$/, '');

export function withWord(words: string[] | undefined, word: string): string[] {
  return [...new Set([...(words ?? []), word])].slice(-MAX_REMEMBERED);
}

/** The drivers of the register. A record is never changed in place, so a copy of it serves to undo a change. */
export class People {
  private readonly byId = new Map<string, Person>();
  private readonly idsByMember = new Map<string, string>();
  /** The search for a free number goes on from here, so that a list of a thousand guests takes no longer for each. */
  private readonly lastSuffixes = new Map<string, number>();
  private byName: Map<string, Person> | undefined;

  constructor(saved: Person[] = []) {
    for (const person of saved) this.put(person);
  }

  /** Every record, also those of drivers who have been merged or forgotten. */
  records(): Person[] {
    return [...this.byId.values()];
  }

  /** The drivers who can be shown. */
  all(): Person[] {
    return this.records().filter(({ mergedInto, erasure }) => !mergedInto && !erasure);
  }

  record(id: string): Person | undefined {
    return this.byId.get(id);
  }

  /** The id that a driver goes by today, which differs from theirs if they have been merged into another. */
  presentId(id: string): string {
    let present = id;
    // The bound keeps a damaged file from leading round in a circle.
    for (let step = 0; step < this.byId.size; step++) {
      const next = this.byId.get(present)?.mergedInto;
      if (next === undefined) break;
      present = next;
    }
    return present;
  }

  get(id: string): Person | undefined {
    return this.byId.get(this.presentId(id));
  }

  /** Finds a driver by the name that they have now. */
  named(name: string): Person | undefined {
    this.byName ??= new Map(this.all().map((person) => [foldName(person.name), person]));
    return this.byName.get(foldName(name));
  }

  /** Maps each earlier spelling, folded, to the id of the driver who had it. */
  earlierSpellings(): Map<string, string> {
    const spellings = new Map<string, string>();
    for (const { id, name, mergedInto, spellings: earlier = [] } of this.records()) {
      const names = mergedInto ? [...earlier, name] : earlier;
      for (const spelling of names) spellings.set(foldName(spelling), id);
    }
    return spellings;
  }

  /** Finds the driver of that name, or else adds one. */
  findOrAdd(name: string): Person {
    return this.named(name) ?? this.add(name);
  }

  /** The id of the driver who has a member number. */
  withMember(member: string): string | undefined {
    return this.idsByMember.get(member);
  }

  /** The name itself, or if a driver other than `ownId` has it, the name with the next free number. */
  freeName(wanted: string, ownId?: string): string {
    const isTaken = (name: string): boolean => (this.named(name)?.id ?? ownId) !== ownId;
    if (!isTaken(wanted)) return wanted;
    let number = this.lastSuffixes.get(foldName(wanted)) ?? 2;
    while (isTaken(`${wanted} (${number})`)) number++;
    this.lastSuffixes.set(foldName(wanted), number);
    return `${wanted} (${number})`;
  }

  /** Adds a driver, also beside a namesake. */
  add(wanted: string): Person {
    const name = this.freeName(wanted);
    this.checkRoom(1);
    let id = firstIdOf(name);
    for (let number = 2; this.byId.has(id); number++) id = markOf(`${foldName(name)}\n${number}`);
    const person = { id, name };
    this.byId.set(id, person);
    this.byName?.set(foldName(name), person);
    return person;
  }

  put(person: Person): void {
    const before = this.byId.get(person.id);
    this.byId.set(person.id, person);
    if (before?.member !== undefined && this.idsByMember.get(before.member) === person.id)
      this.idsByMember.delete(before.member);
    if (person.member !== undefined) this.idsByMember.set(person.member, person.id);
    if (before && this.byName?.get(foldName(before.name)) === before) this.byName.delete(foldName(before.name));
    if (!person.mergedInto && !person.erasure) this.byName?.set(foldName(person.name), person);
  }

  remove(id: string): void {
    const member = this.byId.get(id)?.member;
    if (member !== undefined && this.idsByMember.get(member) === id) this.idsByMember.delete(member);
    this.byId.delete(id);
    this.byName = undefined;
    this.lastSuffixes.clear();
  }

  /** Throws unless there is room for so many more. */
  checkRoom(more: number): void {
    if (this.byId.size + more > MAX_PEOPLE) throw new Problem('drivers.tooMany', { max: MAX_PEOPLE });
  }
}
