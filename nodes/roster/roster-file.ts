import { statSync } from 'node:fs';
import { Problem, asProblem, errorCode } from '../shared/texts';
import { readSmallFile } from '../shared/user-file';
import { parseRoster } from './csv';
import type { Driver } from './driver';
import type { CodePage } from './encoding';

const MAX_FILE_BYTES = 5_000_000;
const MAX_WARNINGS = 5;
const POLL_MS = 2000;

export interface RosterFileListener {
  read(drivers: Driver[]): void;
  broken(problem: Problem): void;
  warn(problem: Problem): void;
}

function signature(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch (error) {
    return errorCode(error);
  }
}

/**
 * Reads the file now and whenever it changes, until the returned function is called. It polls, because a watch is lost
 * when an editor replaces the file, and does not work on a network share.
 */
export function followRosterFile(path: string, codePage: CodePage, listener: RosterFileListener): () => void {
  let seen: string | undefined;
  let timer: NodeJS.Timeout;
  const poll = (): void => {
    timer = setTimeout(poll, POLL_MS);
    const now = signature(path);
    if (now === seen) return;
    seen = now;
    let warnings = 0;
    const warn = (cause: Problem): void => {
      if (warnings++ < MAX_WARNINGS) listener.warn(new Problem('roster.note', { path, cause }));
    };
    try {
      listener.read(parseRoster(readSmallFile(path, MAX_FILE_BYTES), codePage, warn));
    } catch (error) {
      listener.broken(new Problem('roster.broken', { path, cause: asProblem(error) }));
    }
  };
  poll();
  return () => clearTimeout(timer);
}
