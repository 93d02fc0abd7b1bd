import { existsSync, readFileSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const recordSyncs = ['--require', join(__dirname, 'record-syncs.cjs')];

/** No sync ends until the returned function is called. */
export function stallDisk(logFile) {
  writeFileSync(`${logFile}.stall`, '');
  return () => rmSync(`${logFile}.stall`, { force: true });
}

export function syncEvents(logFile) {
  const lines = existsSync(logFile) ? readFileSync(logFile, 'utf8').split('\n') : [];
  return lines.filter((line) => line.endsWith('}')).map((line) => JSON.parse(line));
}

/** Discards what was not synced below a folder: new names vanish, and tails are lost, torn or zeroed. Returns the bytes. */
export function cutPower(folder, logFile, random) {
  const [sizes, names] = [new Map(), new Map()];
  for (const event of syncEvents(logFile)) {
    if (event.names) names.set(event.path, event.names);
    else sizes.set(event.path, event.sizeOf ? (sizes.get(event.sizeOf) ?? 0) : event.size);
  }
  let discarded = 0;
  const visit = (parent) => {
    for (const name of readdirSync(parent)) {
      const path = join(parent, name);
      const stats = statSync(path);
      const synced = sizes.get(path) === null ? stats.size : (sizes.get(path) ?? 0);
      if (!names.get(parent)?.includes(name)) {
        rmSync(path, { recursive: true });
        discarded += stats.size;
      } else if (stats.isDirectory()) visit(path);
      else if (stats.size > synced) {
        truncateSync(path, random() < 0.5 ? synced : synced + Math.floor(random() * (stats.size - synced)));
        if (random() < 0.5) truncateSync(path, stats.size);
        discarded += stats.size - synced;
      }
    }
  };
  if (existsSync(folder)) visit(folder);
  return discarded;
}
