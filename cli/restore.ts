import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import * as v from 'valibot';
import { packageRoot } from '../nodes/base/package-root';
import { listFolder, readSmallFile } from '../nodes/base/user-file';
import {
  MANIFEST,
  MAX_FILES,
  MAX_FILE_BYTES,
  MAX_TOTAL_BYTES,
  type Manifest,
  manifestSchema,
} from '../nodes/http/backup/manifest';
import { FORMAT } from '../nodes/storage/journal';
import { withFileName } from './failure';

export const RESTORE_USAGE = `amb-timing restore FILE [FOLDER]   puts a backup from the desk into a user folder that has no laps yet
                                   (AMB_DATA_DIR; else data in a clone; else ~/.node-red)`;

const MAX_ARCHIVE_BYTES = 500_000_000;
/** No more than this is unpacked at a time. */
const BATCH_BYTES = 20_000_000;
const DAMAGED = 'It is damaged or incomplete. Download the backup again.';
const FOREIGN = "It is not a backup from this timer's desk.";

function unpack(archive: Buffer, isWanted: (name: string, size: number) => boolean): Record<string, Uint8Array> {
  try {
    return unzipSync(archive, { filter: ({ name, originalSize }) => isWanted(name, originalSize) });
  } catch (error) {
    throw new Error(archive.toString('latin1', 0, 2) === 'PK' ? DAMAGED : FOREIGN, { cause: error });
  }
}

/** The sizes that the archive states. Nothing is unpacked beyond them. */
function readSizes(archive: Buffer): Map<string, number> {
  const sizes = new Map<string, number>();
  unpack(archive, (name, size) => !(sizes.size > MAX_FILES + 1 || sizes.set(name, size)));
  const all = [...sizes.values()];
  if (
    sizes.size > MAX_FILES + 1 ||
    all.some((size) => size > MAX_FILE_BYTES) ||
    all.reduce((a, b) => a + b, 0) > MAX_TOTAL_BYTES
  )
    throw new Error(
      `It unpacks to more than ${MAX_FILES} files, ${MAX_FILE_BYTES / 1e6} MB a file, or ${MAX_TOTAL_BYTES / 1e9} GB in all.`,
    );
  return sizes;
}

function readManifest(archive: Buffer): Manifest {
  const bytes = unpack(archive, (name, size) => name === MANIFEST && size <= BATCH_BYTES)[MANIFEST];
  if (!bytes) throw new Error(FOREIGN);
  let manifest: Manifest;
  try {
    manifest = v.parse(manifestSchema, JSON.parse(Buffer.from(bytes).toString()));
  } catch (error) {
    throw new Error(DAMAGED, { cause: error });
  }
  if (manifest.format > FORMAT) throw new Error('It was made by a newer release. Update this package first.');
  if (!manifest.files.every(({ path }) => manifest.roots.some((root) => `${path}/`.startsWith(`${root}/`))))
    throw new Error(DAMAGED);
  return manifest;
}

/** Groups the files, by path with their checksums, so that each group can be unpacked in little memory. */
function batchesOf({ files }: Manifest, sizes: Map<string, number>): Map<string, string>[] {
  const batches: Map<string, string>[] = [];
  let bytes = Infinity;
  for (const { path, sha256 } of files) {
    const size = sizes.get(path) ?? 0;
    if (bytes + size > BATCH_BYTES) {
      batches.push(new Map());
      bytes = 0;
    }
    batches.at(-1)?.set(path, sha256);
    bytes += size;
  }
  return batches;
}

function extract(archive: Buffer, manifest: Manifest, sizes: Map<string, number>, folder: string): void {
  for (const batch of batchesOf(manifest, sizes)) {
    const unpacked = unpack(archive, (name) => batch.has(name));
    for (const [path, sha256] of batch) {
      const content = unpacked[path];
      if (!content || createHash('sha256').update(content).digest('hex') !== sha256) throw new Error(DAMAGED);
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content, { flush: true });
    }
  }
}

const isOccupied = (path: string): boolean =>
  existsSync(path) && (!statSync(path).isDirectory() || listFolder(path).length > 0);

function restoreInto(userDir: string, archive: Buffer): Manifest {
  const sizes = readSizes(archive);
  const manifest = readManifest(archive);
  const taken = manifest.roots.map((root) => join(userDir, root)).find(isOccupied);
  if (taken)
    throw new Error(
      `${taken} exists already, and nothing is overwritten. Stop the timer, rename ${join(userDir, 'amb-timing')}, and try again.`,
    );
  mkdirSync(userDir, { recursive: true });
  // Nothing is put in place until all of it has proved whole.
  const staging = mkdtempSync(join(userDir, '.restoring-'));
  try {
    extract(archive, manifest, sizes, staging);
    for (const root of manifest.roots.toSorted()) {
      const from = join(staging, root);
      const to = join(userDir, root);
      if (!existsSync(from)) continue;
      mkdirSync(dirname(to), { recursive: true });
      if (existsSync(to)) rmdirSync(to);
      renameSync(from, to);
    }
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return manifest;
}

function usualFolder(): string {
  const isInstalled = basename(dirname(packageRoot)) === 'node_modules';
  return process.env.AMB_DATA_DIR || (isInstalled ? join(homedir(), '.node-red') : join(packageRoot, 'data'));
}

export function restore([file, folder = usualFolder(), ...rest]: string[]): void {
  if (file === undefined || rest.length > 0) throw new Error(`Usage: ${RESTORE_USAGE}`);
  const { date, files, roots } = withFileName(file, (path) =>
    restoreInto(resolve(folder), readSmallFile(path, MAX_ARCHIVE_BYTES)),
  );
  console.log(`Restored ${files.length} files of ${date} into ${resolve(folder)}:\n  ${roots.join('\n  ')}`);
}
