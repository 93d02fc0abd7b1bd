import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Backup, readManifest } from './backup';
import { MANIFEST } from './manifest';

/** A backup waits in this folder until no node is running. It is whole once its manifest is there. */
const WAITING = 'amb-timing-restoring';

/** Unpacks a backup beside the timer's data, which it does not touch. */
export function prepareRestore(userDir: string, backup: Backup): void {
  const waiting = join(userDir, WAITING);
  rmSync(waiting, { recursive: true, force: true });
  mkdirSync(waiting, { recursive: true });
  try {
    backup.unpackInto(join(waiting, 'files'));
    writeFileSync(join(waiting, 'manifest.new'), JSON.stringify(backup.manifest), { flush: true });
    renameSync(join(waiting, 'manifest.new'), join(waiting, MANIFEST));
  } catch (error) {
    rmSync(waiting, { recursive: true, force: true });
    throw error;
  }
}

/**
 * Puts a prepared backup into place, if there is one. Whatever is in its way is moved aside, and never deleted. After a
 * power cut the next call goes on with what is left.
 */
export function finishRestore(userDir: string): void {
  const waiting = join(userDir, WAITING);
  if (!existsSync(join(waiting, MANIFEST))) return;
  const { roots } = readManifest(readFileSync(join(waiting, MANIFEST)));
  let aside: string | undefined;
  for (const root of roots.toSorted()) {
    const from = join(waiting, 'files', root);
    const to = join(userDir, root);
    if (!existsSync(from)) continue;
    if (existsSync(to)) {
      aside ??= mkdtempSync(join(userDir, 'amb-timing-before-restore-'));
      move(to, join(aside, root));
    }
    move(from, to);
  }
  rmSync(waiting, { recursive: true, force: true });
}

function move(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
}
