import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Unzip, UnzipInflate, unzipSync } from 'fflate';
import { Problem } from '../../base/texts';
import { readSmallFile } from '../../base/user-file';
import { MAX_FILE_BYTES, MAX_FILES, MAX_TOTAL_BYTES } from './manifest';

/** A Mac adds an entry of its own for each file that it zips, and there are entries for folders too. */
const MAX_ENTRIES = 3 * MAX_FILES;
const MAX_FOLDER_DEPTH = 8;
/** So much of an archive can unpack to a thousand times as much. */
const PACKED_PIECE_BYTES = 4096;
const PIECE_BYTES = 1_000_000;

/** A backup's files, in an archive or unpacked. */
export interface BackupSource {
  /** Each file's size, by its name. Nothing is read beyond these sizes. */
  sizes: Map<string, number>;
  read(names: Set<string>): Map<string, Uint8Array>;
  /** Hands one file over piece by piece, which is slower, and needs little memory. */
  stream(name: string, take: (piece: Uint8Array) => void): void;
}

function tooLarge(): Problem {
  const limits = { files: MAX_FILES, megabytes: MAX_FILE_BYTES / 1e6, gigabytes: MAX_TOTAL_BYTES / 1e9 };
  return new Problem('restore.tooLarge', limits);
}

function withinLimits(sizes: Map<string, number>): Map<string, number> {
  const all = [...sizes.values()];
  const total = all.reduce((sum, size) => sum + size, 0);
  if (sizes.size > MAX_ENTRIES || total > MAX_TOTAL_BYTES || all.some((size) => size > MAX_FILE_BYTES))
    throw tooLarge();
  return sizes;
}

/** Windows may zip a folder with backslashes in its names. */
const withSlashes = (name: string): string => name.replaceAll('\\', '/');

function streamFromArchive(archive: Buffer, name: string, take: (piece: Uint8Array) => void): void {
  let isDone = false;
  const unzip = new Unzip((file) => {
    if (isDone || withSlashes(file.name) !== name) return;
    file.ondata = (error, piece, isLast) => {
      if (error) throw error;
      take(piece);
      isDone = isLast;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < archive.length && !isDone; at += PACKED_PIECE_BYTES)
    unzip.push(archive.subarray(at, at + PACKED_PIECE_BYTES), at + PACKED_PIECE_BYTES >= archive.length);
}

function streamFromFile(path: string, take: (piece: Uint8Array) => void): void {
  const piece = Buffer.alloc(PIECE_BYTES);
  const file = openSync(path, 'r');
  try {
    for (let length = readSync(file, piece); length > 0; length = readSync(file, piece))
      take(piece.subarray(0, length));
  } finally {
    closeSync(file);
  }
}

export function fromArchive(archive: Buffer): BackupSource {
  const unpack = (isWanted: (name: string, size: number) => boolean): Map<string, Uint8Array> => {
    try {
      const files = unzipSync(archive, { filter: (file) => isWanted(withSlashes(file.name), file.originalSize) });
      return new Map(Object.entries(files).map(([name, content]) => [withSlashes(name), content]));
    } catch {
      const isZip = archive.toString('latin1', 0, 2) === 'PK';
      throw new Problem(isZip ? 'restore.damaged' : 'restore.foreign');
    }
  };
  const stream: BackupSource['stream'] = (name, take) => {
    try {
      streamFromArchive(archive, name, take);
    } catch (error) {
      // A full disk is no damage of the backup.
      throw error instanceof Error && 'syscall' in error ? error : new Problem('restore.damaged');
    }
  };
  const sizes = new Map<string, number>();
  unpack((name, size) => {
    if (sizes.size <= MAX_ENTRIES) sizes.set(name, size);
    return false;
  });
  return { sizes: withinLimits(sizes), read: (names) => unpack((name) => names.has(name)), stream };
}

export function fromFolder(folder: string): BackupSource {
  const sizes = new Map<string, number>();
  const list = (prefix: string, depth: number): void => {
    for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true })) {
      const name = prefix + entry.name;
      if (sizes.size > MAX_ENTRIES) throw tooLarge();
      if (entry.isFile()) sizes.set(name, statSync(join(folder, name)).size);
      else if (entry.isDirectory() && depth < MAX_FOLDER_DEPTH) list(`${name}/`, depth + 1);
    }
  };
  list('', 0);
  const read = (names: Set<string>): Map<string, Uint8Array> => {
    const present = [...names].filter((name) => sizes.has(name));
    return new Map(present.map((name) => [name, readSmallFile(join(folder, name), MAX_FILE_BYTES)]));
  };
  return { sizes: withinLimits(sizes), read, stream: (name, take) => streamFromFile(join(folder, name), take) };
}
