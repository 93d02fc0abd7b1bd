import { readFileSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import * as v from 'valibot';
import { listFolder } from '../../base/user-file';
import type { StoredFiles } from '../../track/stored-files';
import { pathSchema } from './manifest';

/** These only grow, so their size now is enough to read them later. All others are small, and are read now. */
const GROWING = /(^|\/)(sessions\/[^/]+|(queue|race)-\d+\.jsonl|refused\.jsonl)$/;

export interface Frozen {
  /** The file's name in the archive. */
  name: string;
  path: string;
  size: number;
  inode: number;
  content?: Buffer;
}

function* walk(path: string, name: string, leftOut: string[]): Generator<Frozen> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    for (const child of listFolder(path))
      if (!leftOut.includes(child) && (child === 'sessions' || child.endsWith('.jsonl')))
        yield* walk(join(path, child), `${name}/${child}`, leftOut);
  } else if (stats?.isFile()) {
    yield {
      name,
      path,
      size: stats.size,
      inode: stats.ino,
      content: GROWING.test(name) ? undefined : readFileSync(path),
    };
  }
}

/** The files as they stand in this one turn. That is what a power cut now would leave, which every node can go on from. */
export function takeSnapshot(
  sources: StoredFiles[],
  userDir: string,
  leftOut: string[],
): { roots: string[]; files: Frozen[] } {
  // The checkpoint first: it must not be newer than the laps.
  const ordered = sources.toSorted((a, b) => Number(Boolean(a.writer)) - Number(Boolean(b.writer)));
  const roots = new Map<string, string>();
  for (const { path, usualPath } of ordered) {
    const inside = relative(userDir, path).split(sep).join('/');
    roots.set(v.is(pathSchema, inside) ? inside : usualPath, path);
  }
  return { roots: [...roots.keys()], files: [...roots].flatMap(([name, path]) => [...walk(path, name, leftOut)]) };
}
