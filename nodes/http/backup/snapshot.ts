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

/** Digests are made again from the sessions. The others hold nothing of ours, and may be huge. */
const NEVER_STORED = /^(digests|node_modules|\..*)$/;
const MAX_DEPTH = 4;

/** `roots` are walked on their own, since one node's folder may lie inside another's. */
function* walk(path: string, name: string, leftOut: string[], roots: Set<string>, depth = 0): Generator<Frozen> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    for (const child of depth < MAX_DEPTH ? listFolder(path) : []) {
      const childPath = join(path, child);
      if (!leftOut.includes(child) && !NEVER_STORED.test(child) && !roots.has(childPath))
        yield* walk(childPath, `${name}/${child}`, leftOut, roots, depth + 1);
    }
  } else if (stats?.isFile() && (depth === 0 || path.endsWith('.jsonl'))) {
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
  const ordered = sources.toSorted((a, b) => Number(a.usualPath !== '') - Number(b.usualPath !== ''));
  const roots = new Map<string, string>();
  for (const { path, usualPath } of ordered) {
    const inside = relative(userDir, path).split(sep).join('/');
    roots.set(v.is(pathSchema, inside) ? inside : usualPath, path);
  }
  const paths = new Set(roots.values());
  const files = [...roots].flatMap(([name, path]) => [...walk(path, name, leftOut, paths)]);
  return { roots: [...roots.keys()], files };
}
