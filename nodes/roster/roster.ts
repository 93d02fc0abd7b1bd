import { join } from 'node:path';
import * as v from 'valibot';
import { type Journal, readSnapshot } from '../disk/journal';
import type { JournalWriter } from '../disk/writer';
import { Problem } from '../shared/texts';
import { type Driver, driverSchema } from './driver';
import { transponderKey } from './transponder';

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

const byTransponder = <T extends { transponder: string }>(items: T[]): Map<string, T> =>
  new Map(items.map((item) => [transponderKey(item.transponder), item]));

const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Who drives each transponder: by command, else by the dialog's list, else by the file. */
export class Roster {
  private inDialog = new Map<string, Driver>();
  private inFile = new Map<string, Driver>();
  private given = new Map<string, Given>();
  private usesFile = false;
  private readonly givenJournal: Journal;
  private readonly fileJournal: Journal;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
  ) {
    this.givenJournal = { path: join(folder, 'names.jsonl'), header: { kind: 'names' } };
    this.fileJournal = { path: join(folder, 'roster.jsonl'), header: { kind: 'roster' } };
  }

  /** Brings back what was given, and the last good reading of the file. */
  load(onDamage: (report: Problem) => void): void {
    this.given = byTransponder(
      readSnapshot(this.givenJournal, v.object({ names: v.array(givenSchema) }), onDamage)?.names ?? [],
    );
    this.inFile = byTransponder(
      readSnapshot(this.fileJournal, v.object({ drivers: v.array(driverSchema) }), onDamage)?.drivers ?? [],
    );
  }

  configure(dialogDrivers: Driver[], usesFile: boolean): void {
    [this.inDialog, this.usesFile] = [byTransponder(dialogDrivers), usesFile];
  }

  identify(transponder: string): Identity {
    const { name, spoken, class: className } = this.driverOf(transponder);
    return { driver: name || null, class: className || null, spoken: spoken || name || null };
  }

  /** Every transponder that is known, as it stands. */
  drivers(): Driver[] {
    const tables = [this.given, this.usesFile ? this.inFile : [], this.inDialog];
    return [...new Map<string, { transponder: string }>(tables.flatMap((table) => [...table])).values()].map(
      ({ transponder }) => this.driverOf(transponder),
    );
  }

  setFromFile(drivers: Driver[]): void {
    if (JSON.stringify(drivers) === JSON.stringify([...this.inFile.values()])) return;
    this.inFile = byTransponder(drivers);
    if (this.writer.hasRoom) this.writer.supersede(this.fileJournal, { drivers });
  }

  /** A blank value takes a given one back. A name that is known brings its spoken form along. */
  give(transponder: string, field: 'name' | 'spoken' | 'class', value: string): void {
    const given = this.inForce(transponder);
    if (field === 'name')
      this.set({ ...given, name: value, spoken: (value && this.known(value)?.spoken) || undefined });
    else this.set({ ...given, [field]: value || undefined });
    this.save();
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

  private driverOf(transponder: string): Driver {
    const [listed, given] = [this.listed(transponder), this.inForce(transponder)];
    return {
      transponder,
      name: given.name || (listed?.name ?? ''),
      spoken: given.spoken ?? (given.name ? '' : (listed?.spoken ?? '')),
      class: given.class ?? listed?.class ?? '',
    };
  }

  /** What was given, less what the list has overtaken. */
  private inForce(transponder: string): Given {
    const { name: over = '', class: overClass = '' } = this.listed(transponder) ?? {};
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
    this.writer.supersede(this.givenJournal, { names: [...this.given.values()] });
  }

  private listed(transponder: string): Driver | undefined {
    const key = transponderKey(transponder);
    return this.inDialog.get(key) ?? (this.usesFile ? this.inFile.get(key) : undefined);
  }
}
