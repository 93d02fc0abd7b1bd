import { createHash } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import { foldName } from '../../contract/names';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import { type Driver, driverSchema } from './lists/list-row';

const MAX_FORGOTTEN = 1000;

/** `over` stands for what the dialog or the file said then. Once they say something new, they are right. */
const uploadedSchema = v.object({ ...driverSchema.entries, over: v.string() });
const deskSchema = v.object({ drivers: v.array(uploadedSchema), forgotten: v.array(v.string()) });

export const byTransponder = <T extends { transponder: string }>(items: T[]): Map<string, T> =>
  new Map(items.map((item) => [transponderKey(item.transponder), item]));

const hash = (value: string): string => createHash('sha256').update(value).digest('base64url').slice(0, 12);
const markOf = (driver: Driver | undefined): string =>
  driver ? hash([driver.name, driver.spoken, driver.class].join('\n')) : '';

/** The lists of drivers: the one uploaded at the desk, else the dialog's, else the file's. */
export class Lists {
  private inDialog = new Map<string, Driver>();
  private inFile = new Map<string, Driver>();
  private uploaded = new Map<string, v.InferOutput<typeof uploadedSchema>>();
  /** Hashes of erased names that the dialog or the file still holds, neither of which is ours to change. */
  private forgotten: string[] = [];
  private usesFile = false;
  private readonly lastGoodFile: SnapshotFile<{ drivers: Driver[] }>;
  private readonly uploadFile: SnapshotFile<v.InferOutput<typeof deskSchema>>;

  constructor(folder: string, writer: JournalWriter) {
    this.lastGoodFile = new SnapshotFile(
      writer,
      join(folder, 'roster.jsonl'),
      'roster',
      v.object({ drivers: v.array(driverSchema) }),
    );
    this.uploadFile = new SnapshotFile(writer, join(folder, 'uploaded.jsonl'), 'uploaded', deskSchema);
  }

  /** Brings back the upload, and the last good reading of the file. */
  load(onDamage: (report: Problem) => void): void {
    this.inFile = byTransponder(this.lastGoodFile.read(onDamage)?.drivers ?? []);
    const { drivers = [], forgotten = [] } = this.uploadFile.read(onDamage) ?? {};
    this.uploaded = byTransponder(drivers);
    this.forgotten = forgotten;
  }

  configure(dialogDrivers: Driver[], usesFile: boolean): void {
    this.inDialog = byTransponder(this.withoutForgotten(dialogDrivers));
    this.usesFile = usesFile;
  }

  setFromFile(read: Driver[]): void {
    const drivers = this.withoutForgotten(read);
    if (JSON.stringify(drivers) === JSON.stringify([...this.inFile.values()])) return;
    this.inFile = byTransponder(drivers);
    this.lastGoodFile.saveIfPossible({ drivers });
  }

  /** Takes the place of the last upload. */
  upload(drivers: Driver[]): void {
    this.uploaded = byTransponder(
      drivers.map((driver) => ({ ...driver, over: markOf(this.inEditor(transponderKey(driver.transponder))) })),
    );
    this.uploadFile.save({ drivers: [...this.uploaded.values()], forgotten: this.forgotten });
  }

  find(transponder: string): Driver | undefined {
    const key = transponderKey(transponder);
    const uploaded = this.uploaded.get(key);
    const inEditor = this.inEditor(key);
    return uploaded && (!inEditor || uploaded.over === markOf(inEditor)) ? uploaded : inEditor;
  }

  all(): Driver[] {
    return [this.uploaded, this.usesFile ? this.inFile : new Map<string, Driver>(), this.inDialog].flatMap((list) => [
      ...list.values(),
    ]);
  }

  /** Says whether the dialog or the file has the name. */
  forget(name: string): boolean {
    const drop = (list: Map<string, Driver>): boolean =>
      [...list].filter(([key, driver]) => foldName(driver.name) === foldName(name) && list.delete(key)).length > 0;
    const isListed = [drop(this.inDialog), drop(this.inFile)].includes(true);
    const mark = hash(foldName(name));
    drop(this.uploaded);
    if (isListed) this.forgotten = [...this.forgotten.slice(1 - MAX_FORGOTTEN), mark];
    this.uploadFile.replace({ drivers: [...this.uploaded.values()], forgotten: this.forgotten });
    this.lastGoodFile.replace({ drivers: [...this.inFile.values()] });
    return this.forgotten.includes(mark);
  }

  private inEditor(key: string): Driver | undefined {
    return this.inDialog.get(key) ?? (this.usesFile ? this.inFile.get(key) : undefined);
  }

  private withoutForgotten(drivers: Driver[]): Driver[] {
    return this.forgotten.length === 0
      ? drivers
      : drivers.filter(({ name }) => !this.forgotten.includes(hash(foldName(name))));
  }
}
