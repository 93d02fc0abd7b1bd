import { join } from 'node:path';
import * as v from 'valibot';
import { type Journal, readSnapshot } from '../disk/journal';
import type { JournalWriter } from '../disk/writer';
import { Problem } from '../shared/texts';
import { type Driver, driverSchema, readText } from './driver';
import { readTransponder } from './transponder';

const MAX_GIVEN_NAMES = 5000;

/** `over` is the listed name that it replaced. Once the list says something new, the list is right. */
const givenSchema = v.object({ transponder: v.string(), name: v.string(), over: v.string() });
type Given = v.InferOutput<typeof givenSchema>;

export interface Identity {
  driver: string | null;
  class: string | null;
  spoken: string | null;
}

const byTransponder = <T extends { transponder: string }>(items: T[]): Map<string, T> =>
  new Map(items.map((item) => [item.transponder, item]));

/** Who drives each transponder: by `/name`, else by the dialog's list, else by the file. */
export class Roster {
  private inDialog = new Map<string, Driver>();
  private usesFile = false;
  private inFile = new Map<string, Driver>();
  private given = new Map<string, Given>();
  private readonly givenJournal: Journal;
  private readonly fileJournal: Journal;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
  ) {
    this.givenJournal = { path: join(folder, 'names.jsonl'), header: { kind: 'names' } };
    this.fileJournal = { path: join(folder, 'roster.jsonl'), header: { kind: 'roster' } };
  }

  configure(dialogDrivers: Driver[], usesFile: boolean): void {
    [this.inDialog, this.usesFile] = [byTransponder(dialogDrivers), usesFile];
  }

  /** Brings back the given names, and the last good reading of the file. */
  load(onDamage: (report: Problem) => void): void {
    this.given = byTransponder(
      readSnapshot(this.givenJournal, v.object({ names: v.array(givenSchema) }), onDamage)?.names ?? [],
    );
    this.inFile = byTransponder(
      readSnapshot(this.fileJournal, v.object({ drivers: v.array(driverSchema) }), onDamage)?.drivers ?? [],
    );
  }

  identify(transponder: string): Identity {
    const key = transponder.toUpperCase();
    const listed = this.listed(key);
    const given = this.given.get(key);
    if (given && given.over === (listed?.name ?? ''))
      return { driver: given.name, class: listed?.class || null, spoken: given.name };
    return {
      driver: listed?.name || null,
      class: listed?.class || null,
      spoken: listed?.spoken || listed?.name || null,
    };
  }

  setFromFile(drivers: Driver[]): void {
    if (JSON.stringify(drivers) === JSON.stringify([...this.inFile.values()])) return;
    this.inFile = byTransponder(drivers);
    if (!this.writer.problem) this.writer.supersede(this.fileJournal, { drivers });
  }

  /** A blank name takes a given one back. Returns the transponder in its plain form. */
  giveName(typedTransponder: string, typedName: string): string {
    const [transponder, name] = [readTransponder(typedTransponder), readText(typedName)];
    this.given.delete(transponder);
    if (name && this.given.size >= MAX_GIVEN_NAMES) throw new Problem('roster.tooMany', { max: MAX_GIVEN_NAMES });
    if (name) this.given.set(transponder, { transponder, name, over: this.listed(transponder)?.name ?? '' });
    this.writer.supersede(this.givenJournal, { names: [...this.given.values()] });
    return transponder;
  }

  private listed(transponder: string): Driver | undefined {
    return this.inDialog.get(transponder) ?? (this.usesFile ? this.inFile.get(transponder) : undefined);
  }
}
