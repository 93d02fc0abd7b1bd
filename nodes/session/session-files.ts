import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { type Journal, type ReadOptions, readLines, readRecords, sizeOf } from '../disk/journal';
import type { JournalWriter } from '../disk/writer';
import { BEST_MARKS, count, lapIdSchema, lapSchema } from '../shared/messages';
import { listFolder } from '../shared/user-file';
import { fileName } from './labels';

const storedLapSchema = v.looseObject({
  ...lapSchema.entries,
  session: v.string(),
  driver: v.nullable(v.string()),
  lapNumber: count,
  stint: count,
  best: v.nullable(v.picklist(BEST_MARKS)),
});
export type StoredLap = v.InferOutput<typeof storedLapSchema>;

const strikeSchema = v.strictObject({ lap: lapIdSchema, struck: v.boolean() });
/** Stands before a lap that was written although the nodes downstream were not done with it. */
const unsentSchema = v.strictObject({ unsent: lapIdSchema });
const layoutSchema = v.strictObject({ layout: count });
export type SessionRecord = StoredLap | v.InferOutput<typeof strikeSchema> | v.InferOutput<typeof layoutSchema>;

export interface Entry {
  lap: StoredLap;
  struck: boolean;
  unsent: boolean;
  /** How often the records had been reset when it was driven. */
  layout: number;
}

const FILE_NAME = /^(\d{4}-\d\d-\d\d|[A-Za-z\d-]+-[\da-f]{10})\.jsonl$/;

/** The folder of session files. */
export class SessionFiles {
  private readonly folder: string;

  constructor(
    storeFolder: string,
    private readonly writer: JournalWriter,
  ) {
    this.folder = join(storeFolder, 'sessions');
  }

  journal(label: string): Journal {
    return { path: join(this.folder, fileName(label)), header: { kind: 'session', label } };
  }

  exists(label: string): boolean {
    return sizeOf(this.journal(label).path) > 0;
  }

  names(): string[] {
    return listFolder(this.folder).filter((name) => FILE_NAME.test(name));
  }

  /** The label that a file holds, from its header or else its first lap, and when it was last written. */
  describe(name: string): { label: string; writtenMs: number } | undefined {
    const path = join(this.folder, name);
    for (const line of readLines(path)) {
      const quoted = /"(?:label|session)":("(?:[^"\\]|\\.)*")/.exec(line)?.[1];
      const [label] = readRecords(path, [quoted ?? ''], v.string());
      if (label !== undefined && fileName(label) === name) return { label, writtenMs: statSync(path).mtimeMs };
    }
    return undefined;
  }

  /** A session's laps as of now, those that wait for the disk included. */
  *entries(label: string, onDamage?: ReadOptions['onDamage']): Generator<Entry> {
    const journal = this.journal(label);
    const lines = this.writer.lines(journal);
    const struck = new Set<string>();
    for (const strike of readRecords(journal.path, lines, strikeSchema, {
      wanted: (line) => line.includes('"struck"'),
    })) {
      if (strike.struck) struck.add(strike.lap);
      else struck.delete(strike.lap);
    }
    let layout = 0;
    let unsent: string | undefined;
    for (const record of readRecords(
      journal.path,
      lines,
      v.union([storedLapSchema, strikeSchema, layoutSchema, unsentSchema]),
      {
        onDamage,
      },
    )) {
      if ('id' in record) yield { lap: record, struck: struck.has(record.id), unsent: unsent === record.id, layout };
      else if ('unsent' in record) unsent = record.unsent;
      else if ('layout' in record) layout = record.layout;
    }
  }
}
