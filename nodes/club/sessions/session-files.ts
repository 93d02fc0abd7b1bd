import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { count, lapIdSchema } from '../../base/messages';
import { listFolder } from '../../base/user-file';
import { type Journal, readLines, type ReadOptions, readRecords } from '../../storage/journal';
import type { AppendOptions, JournalWriter } from '../../storage/writer';
import type { Register } from '../drivers/register';
import {
  type Identify,
  type MarkedLap,
  type SessionAssignment,
  sessionAssignmentSchema,
  type StoredLap,
  storedLapSchema,
} from '../standings/lap';
import { claimNoteSchema, RaceClaims } from './race-claims';

/** `day` is the label of its club day's own session. Two club days can have one date. */
const headingEntries = { label: v.string(), date: v.string(), day: v.string() };
export const sessionSchema = v.object({ ...headingEntries, file: v.string() });
export type Session = v.InferOutput<typeof sessionSchema>;

const markSchema = v.strictObject({
  lap: lapIdSchema,
  struck: v.optional(v.boolean()),
  confirmed: v.optional(v.boolean()),
});
/** `shiftMs` corrects the times of the laps above it. */
const headingSchema = v.strictObject({ heading: v.object(headingEntries), shiftMs: v.optional(v.number()) });
const noteSchema = v.union([
  markSchema,
  headingSchema,
  claimNoteSchema,
  v.strictObject({ layout: count }),
  v.strictObject({ epoch: count }),
  // Stands before a lap that was written although the nodes downstream were not done with it.
  v.strictObject({ unsent: lapIdSchema }),
  v.strictObject({ drivers: v.array(sessionAssignmentSchema) }),
]);
export type Note = v.InferOutput<typeof noteSchema>;
const recordSchema = v.union([storedLapSchema, noteSchema]);

/** What a note says of earlier laps: something of one lap, or that each has another time. */
export interface Revision {
  lapId?: string;
  areRedated?: boolean;
}

/** One step of reading a session. A `pause` has nothing, and lets a slow reader give way. */
export type Reading =
  | ({ kind: 'lap'; unsent: boolean } & MarkedLap)
  | { kind: 'drivers'; drivers: SessionAssignment[] }
  | { kind: 'heading'; heading: Omit<Session, 'file'> }
  | { kind: 'claims'; claims: RaceClaims }
  | { kind: 'pause' };

const FILE_NAME = /^(\d{4}-\d\d-\d\d|[A-Za-z\d-]+-[\da-f]{10})\.jsonl$/;
const LINES_PER_PAUSE = 10;
const PAUSE = { kind: 'pause' } as const;

function shifted(time: StoredLap['time'], byMs: number): StoredLap['time'] {
  const atMs = Date.parse(time ?? '') + byMs;
  return byMs === 0 || Number.isNaN(atMs) ? time : new Date(atMs).toISOString();
}

/** The folder of session files. */
export class SessionFiles {
  private readonly folder: string;

  constructor(
    storeFolder: string,
    private readonly writer: JournalWriter,
    private readonly register: Register,
    private readonly onRevised: (session: Session, revision: Revision) => void,
  ) {
    this.folder = join(storeFolder, 'sessions');
  }

  journal({ file, label }: Session): Journal {
    return { path: join(this.folder, file), header: { kind: 'session', label } };
  }

  /** Tells who the assignments in a session's file come to. */
  identifierFor(session: Session): Identify {
    return (assignment) => this.register.identify(assignment, session.file);
  }

  names(): string[] {
    return listFolder(this.folder).filter((name) => FILE_NAME.test(name));
  }

  append(session: Session, record: StoredLap | Note, options?: AppendOptions): void {
    this.writer.append(this.journal(session), record, options);
    if ('id' in record) return;
    if ('lap' in record) this.onRevised(session, { lapId: record.lap });
    if ('claim' in record) this.onRevised(session, {});
    if ('heading' in record) this.onRevised(session, { areRedated: Boolean(record.shiftMs) });
  }

  /** What a file's first lines say: its label, the time of its first lap, and when it was last written. */
  describe(file: string): { label: string; firstMs: number; writtenMs: number } | undefined {
    const path = join(this.folder, file);
    const text = (line: string, name: string): string | undefined => {
      const quoted = new RegExp(`"(?:${name})":("(?:[^"\\\\]|\\\\.)*")`).exec(line)?.[1];
      return [...readRecords(path, [quoted ?? ''], v.string())][0];
    };
    let label: string | undefined;
    let time: string | undefined;
    for (const line of readLines(path)) {
      label ??= text(line, 'label|session');
      time ??= text(line, 'time');
      if (label !== undefined && time !== undefined) break;
    }
    const writtenMs = statSync(path).mtimeMs;
    return label === undefined ? undefined : { label, firstMs: Date.parse(time ?? '') || writtenMs, writtenMs };
  }

  /** A session as of now, what waits for the disk included. */
  read(session: Session, onDamage?: ReadOptions['onDamage']): Generator<Reading> {
    const journal = this.journal(session);
    return readSession(journal.path, this.writer.lines(journal), session.label, (report, lines) => {
      this.writer.damage.note(journal, lines);
      onDamage?.(report, lines);
    });
  }
}

function* readSession(
  path: string,
  lines: Iterable<string>,
  label: string,
  onDamage: ReadOptions['onDamage'],
): Generator<Reading> {
  // What is said of a lap comes after it, so those lines are read first.
  const marks = new Map<string, { struck?: boolean; confirmed?: boolean; struckInLine?: number }>();
  const claims = new RaceClaims();
  let shiftMs = 0;
  let number = 0;
  for (const line of lines) {
    if (++number % LINES_PER_PAUSE === 0) yield PAUSE;
    if (!/"(?:struck|confirmed|shiftMs|claim)"/.test(line)) continue;
    for (const note of readRecords(path, [line], noteSchema)) {
      if ('lap' in note)
        marks.set(note.lap, { ...marks.get(note.lap), ...note, ...('struck' in note && { struckInLine: number }) });
      else if ('claim' in note) claims.take(note, number);
      else if ('heading' in note) shiftMs += note.shiftMs ?? 0;
    }
  }
  let layout = 0;
  let unsent: string | undefined;
  for (const record of readRecords(path, lines, recordSchema, { onDamage })) {
    if ('id' in record) {
      const { struck: isMarked = false, confirmed = false, struckInLine = 0 } = marks.get(record.id) ?? {};
      const { raced, race = null, falseSinceLine = 0 } = claims.judge(record);
      // A marshal may put back a lap that a false crossing has struck out.
      const struck = isMarked || falseSinceLine > struckInLine;
      record.session = label;
      // Laps of earlier releases do not say.
      if ('race' in record) record.race = race;
      if (shiftMs !== 0) record.time = shifted(record.time, shiftMs);
      yield { kind: 'lap', lap: record, struck, confirmed, layout, raced, unsent: unsent === record.id };
    } else if ('layout' in record) layout = record.layout;
    else if ('epoch' in record) claims.epoch = record.epoch;
    else if ('unsent' in record) unsent = record.unsent;
    else if ('drivers' in record) yield { kind: 'drivers', drivers: record.drivers };
    else if ('heading' in record) {
      shiftMs -= record.shiftMs ?? 0;
      yield { kind: 'heading', heading: record.heading };
    }
  }
  yield { kind: 'claims', claims };
}
