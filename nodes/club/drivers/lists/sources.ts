import { statSync } from 'node:fs';
import { Problem, asProblem, errorCode } from '../../../base/texts';
import { readSmallFile } from '../../../base/user-file';
import type { ListRow } from '../../../contract/drivers';
import { parseRoster } from './csv';
import type { CodePage } from './encoding';
import { collectRows } from './list-row';

export const MAX_ROSTER_BYTES = 5_000_000;
export const MAX_NOTES = 50;
const MAX_LOGGED = 5;
const POLL_MS = 2000;

export interface SourceSettings {
  roster: ListRow[];
  rosterFile: string;
  rosterEncoding: CodePage;
}

export interface SourcesListener {
  /** A list has been read. This throws if the register cannot take it. */
  take(source: 'dialog' | 'file', rows: ListRow[]): void;
  changed(): void;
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

/** A note that only says how the list was taken. */
const isHarmless = ({ params: { cause } }: Problem): boolean =>
  typeof cause === 'object' && ['roster.passedOver', 'roster.willBorrow'].includes(cause.key);

/** Feeds the register from the dialog's list and from the file, and keeps what there is to say of them. */
export class RosterSources {
  /** Why the file is not used. It holds the file's path. */
  problem: Problem | null = null;
  private listNotes: Problem[] = [];
  private fileNotes: Problem[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly listener: SourcesListener) {}

  /** The notes that cost a row come first. */
  get notes(): Problem[] {
    return [...this.listNotes, ...this.fileNotes].sort((a, b) => Number(isHarmless(a)) - Number(isHarmless(b)));
  }

  get hasLostRows(): boolean {
    return !this.notes.every(isHarmless);
  }

  /** Polls the file, because a watch is lost when an editor replaces it, and does not work on a network share. */
  follow({ roster: rows, rosterFile: path, rosterEncoding }: SourceSettings): void {
    this.stop();
    this.problem = null;
    this.listNotes = [];
    this.fileNotes = [];
    const note = (cause: Problem): void => void this.listNotes.push(new Problem('roster.inList', { cause }));
    this.listener.take(
      'dialog',
      collectRows(
        rows.map((row, index) => [index + 1, row]),
        note,
      ),
    );
    this.listNotes = this.listNotes.slice(0, MAX_NOTES);
    for (const each of this.listNotes.slice(0, MAX_LOGGED)) this.listener.warn(each);
    let seen: string | undefined;
    const poll = (): void => {
      this.timer = setTimeout(poll, POLL_MS);
      const now = signature(path);
      if (now !== seen) this.read(path, rosterEncoding);
      seen = now;
    };
    if (path !== '') return poll();
    this.listener.take('file', []);
    this.listener.changed();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private read(path: string, codePage: CodePage): void {
    const notes: Problem[] = [];
    try {
      const note = (problem: Problem): void => {
        if (notes.length < MAX_NOTES) notes.push(problem);
      };
      this.listener.take('file', parseRoster(readSmallFile(path, MAX_ROSTER_BYTES), codePage, note));
      this.problem = null;
      this.fileNotes = notes;
      for (const cause of notes.slice(0, MAX_LOGGED)) this.listener.warn(new Problem('roster.note', { path, cause }));
    } catch (error) {
      this.problem = new Problem('roster.broken', { path, cause: asProblem(error) });
      this.fileNotes = [asProblem(error)];
      this.listener.warn(this.problem);
    }
    this.listener.changed();
  }
}
