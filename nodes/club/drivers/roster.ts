import { join } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import { foldName } from '../../contract/names';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import type { Driver } from './lists/list-row';
import { Lists, byTransponder } from './lists';

const MAX_GIVEN = 5000;

/**
 * What commands have said of a transponder. `over` and `overClass` are what the list said then: once it says something
 * new, the list is right. A blank name was not given.
 */
const givenSchema = v.object({
  transponder: v.string(),
  name: v.string(),
  over: v.string(),
  spoken: v.optional(v.string()),
  class: v.optional(v.string()),
  overClass: v.optional(v.string()),
});
type Given = v.InferOutput<typeof givenSchema>;

export interface Identity {
  driver: string | null;
  class: string | null;
  spoken: string | null;
}

const isSameName = (a: string, b: string): boolean => foldName(a) === foldName(b);

/** Who drives each transponder: by command, else by the lists. */
export class Roster {
  readonly lists: Lists;
  private given = new Map<string, Given>();
  private readonly file: SnapshotFile<{ names: Given[] }>;

  constructor(folder: string, writer: JournalWriter) {
    this.file = new SnapshotFile(
      writer,
      join(folder, 'names.jsonl'),
      'names',
      v.object({ names: v.array(givenSchema) }),
    );
    this.lists = new Lists(folder, writer);
  }

  load(onDamage: (report: Problem) => void): void {
    this.given = byTransponder(this.file.read(onDamage)?.names ?? []);
    this.lists.load(onDamage);
  }

  identify(transponder: string): Identity {
    const { name, spoken, class: className } = this.driverOf(transponder);
    return { driver: name || null, class: className || null, spoken: spoken || name || null };
  }

  /** Every transponder that is known, as it stands. */
  drivers(): Driver[] {
    const known = byTransponder<{ transponder: string }>([...this.given.values(), ...this.lists.all()]);
    return [...known.values()].map(({ transponder }) => this.driverOf(transponder));
  }

  /** What the list says of its transponders holds from now on, whatever was given before. */
  upload(drivers: Driver[]): void {
    this.lists.upload(drivers);
    for (const { transponder } of drivers) this.given.delete(transponderKey(transponder));
    this.save();
  }

  /** Says whether the dialog or the file has the name. */
  forget(name: string): boolean {
    const kept = [...this.given.values()].filter(
      ({ transponder, name: given }) => !isSameName(given, name) && !isSameName(this.driverOf(transponder).name, name),
    );
    const standing = kept.map(({ transponder }) => this.inForce(transponder));
    const isListed = this.lists.forget(name);
    this.given.clear();
    for (const given of standing) {
      const { over, overClass } = this.inForce(given.transponder);
      this.set({ ...given, over, overClass });
    }
    this.file.replace({ names: [...this.given.values()] });
    return isListed;
  }

  /** A blank value takes a given one back. A name that is known brings its spoken form along. */
  give(transponder: string, field: 'name' | 'spoken' | 'class', value: string): void {
    const given = this.inForce(transponder);
    if (field === 'name')
      this.set({ ...given, name: value, spoken: (value && this.known(value)?.spoken) || undefined });
    else this.set({ ...given, [field]: value || undefined });
    this.save();
  }

  /** Returns a function that puts back what has been given for a transponder so far. */
  bookmark(transponder: string): () => void {
    const given = this.inForce(transponder);
    return () => {
      this.set(given);
      this.save();
    };
  }

  /** A driver who is known brings their class along too. */
  handOver(transponder: string, name: string): void {
    const known = this.known(name);
    const given = this.inForce(transponder);
    this.set({ ...given, name, spoken: known?.spoken || undefined, class: known?.class || given.class });
    this.save();
  }

  /** Returns how many transponders had that name. */
  rename(from: string, to: string): number {
    const drivers = this.drivers().filter(({ name }) => isSameName(name, from));
    for (const { transponder, spoken } of drivers)
      this.set({ ...this.inForce(transponder), name: to, spoken: spoken || undefined });
    if (drivers.length > 0) this.save();
    return drivers.length;
  }

  private known(name: string): Driver | undefined {
    return this.drivers().find((driver) => isSameName(driver.name, name));
  }

  driverOf(transponder: string): Driver {
    const listed = this.lists.find(transponder);
    const given = this.inForce(transponder);
    return {
      transponder,
      name: given.name || (listed?.name ?? ''),
      spoken: given.spoken ?? (given.name ? '' : (listed?.spoken ?? '')),
      class: given.class ?? listed?.class ?? '',
    };
  }

  /** What was given, less what the list has overtaken. */
  private inForce(transponder: string): Given {
    const { name: over = '', class: overClass = '' } = this.lists.find(transponder) ?? {};
    const given = this.given.get(transponderKey(transponder));
    const named = given?.over === over ? given : undefined;
    return {
      transponder,
      name: named?.name ?? '',
      over,
      spoken: named?.spoken,
      class: named?.overClass === overClass ? named.class : undefined,
      overClass,
    };
  }

  private set(given: Given): void {
    const key = transponderKey(given.transponder);
    const saysSomething = Boolean(given.name || given.spoken || given.class);
    if (saysSomething && !this.given.has(key) && this.given.size >= MAX_GIVEN)
      throw new Problem('roster.tooMany', { max: MAX_GIVEN });
    if (saysSomething) this.given.set(key, given);
    else this.given.delete(key);
  }

  private save(): void {
    this.file.save({ names: [...this.given.values()] });
  }
}
