import { readFileSync, readdirSync, statSync } from 'node:fs';
import { Problem, errorCode } from './texts';

/** Reads a file that the user supplied. A device or a pipe is refused, since reading one may never end. */
export function readSmallFile(path: string, maxBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Problem('file.notAFile');
    if (stats.size > maxBytes) throw new Problem('file.tooLarge', { megabytes: maxBytes / 1e6 });
    return readFileSync(path);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw errorCode(error) === 'ENOENT'
      ? new Problem('file.missing')
      : new Problem('file.unreadable', { code: errorCode(error) });
  }
}

/** The names in a folder, sorted; none if it cannot be read. */
export function listFolder(path: string): string[] {
  try {
    return readdirSync(path).sort();
  } catch {
    return [];
  }
}
