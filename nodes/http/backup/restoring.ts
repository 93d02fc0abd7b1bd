import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { markAsRestored } from '../../storage/restored-mark';
import { type Backup, readManifest } from './backup';
import { MANIFEST, type Manifest } from './manifest';

/** A backup waits in this folder until no node is running. It is whole once its manifest is there. */
const WAITING = 'amb-timing-restoring';

/** These files hold what was taken from the earlier timer's flow: its lists of drivers, and its settings. */
const FROM_THE_FLOW = ['register.jsonl', 'roster.jsonl', 'settings.jsonl'];

/** A flow that was made anew has a track with another id, and so another folder. The backup's one track moves there. */
function withTrackIn(trackFolder: string, files: string, manifest: Manifest): Manifest {
  const [theirs, another] = manifest.roots.filter((root) => root.startsWith('amb-timing/track-'));
  const ours = `amb-timing/${basename(trackFolder)}`;
  if (theirs === undefined || another !== undefined || theirs === ours || !existsSync(join(files, theirs)))
    return manifest;
  renameSync(join(files, theirs), join(files, ours));
  const roots = manifest.roots.map((root) => (root === theirs ? ours : root));
  // The files have been checked, and from here on only the roots are needed.
  return { ...manifest, roots, files: [] };
}

/** Unpacks a backup beside the timer's data, which it does not touch. */
export function prepareRestore(userDir: string, backup: Backup, trackFolder?: string): void {
  const waiting = join(userDir, WAITING);
  rmSync(waiting, { recursive: true, force: true });
  mkdirSync(waiting, { recursive: true });
  try {
    const files = join(waiting, 'files');
    backup.unpackInto(files);
    for (const { path } of backup.manifest.files)
      if (FROM_THE_FLOW.includes(basename(path))) markAsRestored(dirname(join(files, path)));
    const manifest = trackFolder ? withTrackIn(trackFolder, files, backup.manifest) : backup.manifest;
    writeFileSync(join(waiting, 'manifest.new'), JSON.stringify(manifest), { flush: true });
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
