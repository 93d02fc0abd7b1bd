import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { JournalWriter } from './writer';

// A backup holds no flow. This mark tells a node that its folder comes from another timer, whose flow may have said more.

const pathIn = (folder: string): string => join(folder, 'restored');

export const markAsRestored = (folder: string): void => writeFileSync(pathIn(folder), '', { flush: true });
export const isRestored = (folder: string): boolean => existsSync(pathIn(folder));

/** The writer keeps its order, so the mark goes only when what was saved before is on disk. */
export function unmark(folder: string, writer: JournalWriter): void {
  if (writer.hasRoom) writer.remove({ path: pathIn(folder), header: { kind: 'restored' } });
}
