import { type FileHandle, mkdir, open, readdir, rename, rm, truncate } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type Journal, headerLine, isCutOff, readLines, sizeOf } from './journal';

const MIN_COMPACT_BYTES = 128 * 1024;
const LINES_PER_WRITE = 200;

async function withFile(path: string, flags: string, use: (file: FileHandle) => Promise<void>): Promise<void> {
  const file = await open(path, flags);
  try {
    await use(file);
  } finally {
    await file.close();
  }
}

/** A new name survives a power cut only once its folder is synced. Windows cannot do that, and does not need to. */
async function syncFolder(path: string): Promise<void> {
  await withFile(path, 'r', (folder) => folder.sync()).catch(() => undefined);
}

function withParents(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...withParents(dirname(folder))];
}

/** Several writers can share a folder, and none may remove the copy that another is writing. */
const copiesUnderWay = new Set<string>();

/** A rewrite that was cut short leaves its copy behind, which may be what fills the card. */
async function removeUnfinished(folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  const unfinished = names.filter((name) => name.endsWith('.jsonl.new'));
  const leftOver = unfinished.map((name) => join(folder, name)).filter((path) => !copiesUnderWay.has(path));
  await Promise.allSettled(leftOver.map((path) => rm(path)));
}

const joinLines = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');

async function writeLines(file: FileHandle, lines: Iterable<string>): Promise<void> {
  let piece: string[] = [];
  for (const line of lines) {
    piece.push(line);
    if (piece.length < LINES_PER_WRITE) continue;
    await file.writeFile(joinLines(piece));
    piece = [];
  }
  await file.writeFile(joinLines(piece));
  await file.datasync();
}

/** Writes that are on disk when they resolve, and that can be repeated after failing without doubling a line. */
export class DurableFiles {
  /** For each file whose last write is under way or has failed, this holds its size before that write. */
  private readonly sizesBefore = new Map<string, number>();
  private readonly syncedFolders = new Set<string>();

  /** How much of a file has been confirmed. */
  confirmedSize(path: string): number {
    return this.sizesBefore.get(path) ?? sizeOf(path);
  }

  /** Call this once a write has resolved, in the same turn that takes its lines off the queue. */
  confirm(path: string): void {
    this.sizesBefore.delete(path);
  }

  async append(journal: Journal, lines: string[]): Promise<void> {
    const { path } = journal;
    const size = Math.min(this.confirmedSize(path), sizeOf(path));
    const folder = dirname(path);
    if (!this.syncedFolders.has(folder)) await removeUnfinished(folder);
    if (size === 0 && (await mkdir(folder, { recursive: true })) !== undefined) this.syncedFolders.delete(folder);
    if (sizeOf(path) > size) await truncate(path, size);
    this.sizesBefore.set(path, size);
    await withFile(path, 'a+', async (file) => {
      const lead = size === 0 ? [headerLine(journal)] : [];
      // A torn line is ended, not cut off, so that nothing is ever destroyed.
      if (isCutOff(path)) lead.push('');
      await file.appendFile(joinLines([...lead, ...lines]));
      await file.datasync();
    });
    // An existing folder is synced too, since an earlier run may have been killed before it synced the names.
    if (!this.syncedFolders.has(folder)) await Promise.all(withParents(folder).map(syncFolder));
    else if (size === 0) await syncFolder(folder);
    this.syncedFolders.add(folder);
  }

  /** Appends a snapshot's new state, and now and then starts the file again with only the last two. */
  async supersede(journal: Journal, line: string): Promise<void> {
    const { path } = journal;
    const size = this.confirmedSize(path);
    if (size < Math.max(MIN_COMPACT_BYTES, 3 * Buffer.byteLength(line))) return this.append(journal, [line]);
    let previous = '';
    for (const earlier of readLines(path, size)) previous = earlier;
    // Where there is no room for a second copy of the file, there may still be room for one more line.
    await this.rewrite(path, [headerLine(journal), previous, line]).catch(() => this.append(journal, [line]));
  }

  /** Gives a file new lines. Whenever the power goes, it has either all the old ones or all the new. */
  async rewrite(path: string, lines: Iterable<string>): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    const copy = `${path}.new`;
    copiesUnderWay.add(copy);
    try {
      await withFile(copy, 'w', (file) => writeLines(file, lines));
      await rename(copy, path);
    } catch (error) {
      await rm(copy, { force: true }).catch(() => undefined);
      throw error;
    } finally {
      copiesUnderWay.delete(copy);
    }
    this.confirm(path);
    await syncFolder(dirname(path));
  }
}
