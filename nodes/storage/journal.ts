import { closeSync, openSync, readSync, statSync } from 'node:fs';
import * as v from 'valibot';
import { errorCode, Problem } from '../base/texts';

/** The version of every stored file. docs/storage.md describes them. */
export const FORMAT = 1;

const CHUNK_BYTES = 64 * 1024;
const MAX_LINE_BYTES = 16 * 1024 * 1024;
const LF = 0x0a;

/** A file of JSON Lines whose first line is `{ format, ...header }`. */
export interface Journal {
  path: string;
  header: { kind: string; label?: string };
}

export function headerLine({ header }: Journal): string {
  return JSON.stringify({ format: FORMAT, ...header });
}

/** The size of a file; 0 if there is none. */
export function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error))) return 0;
    throw new Problem('disk.unreadable', { path, code: errorCode(error) });
  }
}

/** The lines in the first `size` bytes of a file, a chunk at a time. An overlong line comes out cut short. */
export function* readLines(path: string, size = sizeOf(path)): Generator<string> {
  if (size === 0) return;
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    let unfinished: Buffer[] = [];
    for (let at = 0; at < size; at += CHUNK_BYTES) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - at));
      const chunk = buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, at));
      const end = chunk.lastIndexOf(LF);
      if (end >= 0) {
        yield* Buffer.concat([...unfinished, chunk.subarray(0, end)])
          .toString()
          .split('\n');
        unfinished = [];
      }
      if (unfinished.length * CHUNK_BYTES < MAX_LINE_BYTES) unfinished.push(chunk.subarray(end + 1));
    }
    const last = Buffer.concat(unfinished).toString();
    if (last !== '') yield last;
  } catch (error) {
    throw new Problem('disk.unreadable', { path, code: errorCode(error) });
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** Whether a file ends in the middle of a line, as a power cut leaves it. */
export function isCutOff(path: string): boolean {
  const size = sizeOf(path);
  if (size === 0) return false;
  const fd = openSync(path, 'r');
  try {
    const last = Buffer.alloc(1);
    readSync(fd, last, 0, 1, size - 1);
    return last[0] !== LF;
  } finally {
    closeSync(fd);
  }
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

const headerSchema = v.object({ format: v.number(), id: v.optional(v.never()) });

export interface ReadOptions {
  /** This is called at the end if any line was damaged. */
  onDamage?: (report: Problem, lines: number) => void;
  /** This is called for each damaged line, in its place among the records. */
  onDamagedLine?: (line: string) => void;
}

/** The intact records among a journal's lines. Throws if the file is of a newer format. */
export function* readRecords<S extends v.GenericSchema>(
  path: string,
  lines: Iterable<string>,
  schema: S,
  { onDamage, onDamagedLine }: ReadOptions = {},
): Generator<v.InferOutput<S>> {
  let number = 0;
  let damaged = 0;
  let firstDamaged = 0;
  for (const line of lines) {
    number++;
    // After a power cut a block can read as zeros, with whole records on either side of it.
    const pieces = line.includes('\0') ? line.split(/\0+/) : [line];
    let intact = pieces.length === 1;
    for (const piece of pieces) {
      // trim also takes the byte-order mark and the CR that an editor may have added.
      const json = piece.trim();
      if (json === '') continue;
      const value = parseJson(json);
      if (number === 1 && v.is(headerSchema, value)) {
        if (value.format > FORMAT) throw new Problem('disk.newerFormat', { path, format: value.format });
      } else if (v.is(schema, value)) yield value;
      else intact = false;
    }
    if (intact) continue;
    damaged++;
    firstDamaged ||= number;
    onDamagedLine?.(line);
  }
  if (damaged > 0) onDamage?.(new Problem('disk.damaged', { path, count: damaged, line: firstDamaged }), damaged);
}

/** Reports a file that the system cannot read, and goes on without it. One of a newer format still throws. */
export function unlessUnreadable<T>(read: () => T, warn: (problem: Problem) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Problem) || error.key !== 'disk.unreadable') throw error;
    warn(error);
    return undefined;
  }
}
