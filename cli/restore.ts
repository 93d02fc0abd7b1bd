import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { packageRoot } from '../nodes/base/package-root';
import { listFolder, readSmallFile } from '../nodes/base/user-file';
import { Backup } from '../nodes/http/backup/backup';
import { MANIFEST, type Manifest } from '../nodes/http/backup/manifest';
import { finishRestore, prepareRestore } from '../nodes/http/backup/restoring';
import { type BackupSource, fromArchive, fromFolder } from '../nodes/http/backup/sources';
import { withFileName } from './failure';

export const RESTORE_USAGE = `amb-timing restore FILE [FOLDER]   puts a backup from the desk, zipped or unpacked, into a user folder that has
                                   no laps yet (AMB_DATA_DIR; else data in a clone; else ~/.node-red)`;

const MAX_ARCHIVE_BYTES = 500_000_000;

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
const isOccupied = (path: string): boolean => existsSync(path) && (!isFolder(path) || listFolder(path).length > 0);

/** Of an unpacked backup, people also name the manifest, or the folder beside it. */
function sourceAt(path: string): BackupSource {
  const isPartOfOne = ['amb-timing', MANIFEST].includes(basename(path)) && existsSync(join(dirname(path), MANIFEST));
  if (isPartOfOne) return fromFolder(dirname(path));
  return isFolder(path) ? fromFolder(path) : fromArchive(readSmallFile(path, MAX_ARCHIVE_BYTES));
}

function restoreInto(userDir: string, backup: Backup): Manifest {
  const taken = backup.manifest.roots.map((root) => join(userDir, root)).find(isOccupied);
  if (taken)
    throw new Error(
      `${taken} exists already, and nothing is overwritten. Stop the timer, rename ${join(userDir, 'amb-timing')}, and try again.`,
    );
  prepareRestore(userDir, backup);
  finishRestore(userDir);
  return backup.manifest;
}

function usualFolder(): string {
  const isInstalled = basename(dirname(packageRoot)) === 'node_modules';
  return process.env.AMB_DATA_DIR || (isInstalled ? join(homedir(), '.node-red') : join(packageRoot, 'data'));
}

export function restore([file, folder = usualFolder(), ...rest]: string[]): void {
  if (file === undefined || rest.length > 0) throw new Error(`Usage: ${RESTORE_USAGE}`);
  const { date, files, roots } = withFileName(file, (path) =>
    restoreInto(resolve(folder), new Backup(sourceAt(resolve(path)))),
  );
  console.log(`Restored ${files.length} files of ${date} into ${resolve(folder)}:\n  ${roots.join('\n  ')}`);
}
