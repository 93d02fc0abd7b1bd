import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as v from 'valibot';
import { type Journal, readSnapshot } from '../disk/journal';
import type { JournalWriter } from '../disk/writer';
import { count } from '../shared/messages';
import { forEachSlowly } from '../shared/slowly';
import { type Problem, asProblem } from '../shared/texts';
import { Records, bestLapSchema } from './records';
import type { SessionFiles } from './session-files';

const MAX_LISTED_SESSIONS = 20_000;

const currentSchema = v.object({ label: v.string(), date: v.string(), named: v.boolean() });
export type Current = v.InferOutput<typeof currentSchema>;

const summarySchema = v.object({
  current: v.optional(currentSchema),
  layout: count,
  sessions: v.array(v.string()),
  files: count,
  stale: v.boolean(),
  bests: v.array(bestLapSchema),
});

/**
 * A summary of the sessions before the current one, so that starting up need not read them. It is rebuilt from their
 * files when it is missing, when files have come or gone, and when one of their laps is struck or put back.
 */
export class History {
  current: Current | undefined;
  layout = 0;
  /** Labels, the one opened last at the end. */
  sessions: string[] = [];
  records = new Records();
  /** The records await a rebuild, and cannot be trusted. */
  stale = false;
  private fileCount: number;
  private version = 0;
  private rebuilding: Promise<void> | undefined;
  private closed = false;
  private readonly journal: Journal;

  constructor(
    folder: string,
    private readonly files: SessionFiles,
    private readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.journal = { path: join(folder, 'summary.jsonl'), header: { kind: 'summary' } };
    this.fileCount = files.names().length;
  }

  load(): void {
    const saved = readSnapshot(this.journal, summarySchema, this.warn);
    if (saved) {
      ({ current: this.current, layout: this.layout, sessions: this.sessions } = saved);
      this.records = new Records(saved.bests);
    }
    const filesChanged = this.fileCount !== (saved?.files ?? 0);
    // At once, because the ids of the latest sessions are needed before the first lap.
    if (filesChanged) this.sessions = this.findSessions();
    this.stale = filesChanged || (saved?.stale ?? false);
    this.writer.touch(this.journal);
  }

  /** Closes the current session, whose records are given, and opens another. */
  open(next: Current, closing: Records): void {
    for (const lap of closing.all()) this.records.offer(lap);
    this.current = next;
    if (this.sessions.includes(next.label)) this.list(next.label);
    this.version++;
    this.save();
  }

  /** To be called before a session's first lap is written. */
  addFile(label: string): void {
    if (!this.sessions.includes(label) && !this.files.exists(label)) this.fileCount++;
    this.list(label);
    this.save();
  }

  resetRecords(): void {
    this.layout++;
    this.records = new Records();
    this.version++;
    this.save();
  }

  /** To be called before the change that causes it is written, so that a crash in between leaves the mark. */
  markStale(): void {
    this.stale = true;
    this.version++;
    this.save();
  }

  /** Resolves when the records can be trusted again. */
  refresh(): Promise<void> {
    if (!this.stale) return Promise.resolve();
    return (this.rebuilding ??= this.rebuild().finally(() => (this.rebuilding = undefined)));
  }

  reopen(): void {
    this.closed = false;
    void this.refresh();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.rebuilding;
  }

  private list(label: string): void {
    this.sessions = [...this.sessions.filter((other) => other !== label), label].slice(-MAX_LISTED_SESSIONS);
  }

  private findSessions(): string[] {
    const found = this.files.names().flatMap((name) => this.orWarn(() => this.files.describe(name)) ?? []);
    const knownOrder = new Map(this.sessions.map((label, index) => [label, index]));
    const rank = (label: string): number => knownOrder.get(label) ?? knownOrder.size;
    found.sort((a, b) => rank(a.label) - rank(b.label) || a.writtenMs - b.writtenMs);
    return found.map(({ label }) => label).slice(-MAX_LISTED_SESSIONS);
  }

  private async rebuild(): Promise<void> {
    let { layout } = this;
    let records = new Records();
    const { version } = this;
    for (const label of this.sessions) {
      await nextTurn();
      if (this.closed) return;
      if (version !== this.version) return this.rebuild();
      await forEachSlowly(this.files.entries(label), (entry) => {
        if (entry.layout > layout) [layout, records] = [entry.layout, new Records()];
        if (entry.layout === layout && !entry.struck && label !== this.current?.label) records.offer(entry.lap);
      }).catch((error: unknown) => this.warn(asProblem(error)));
    }
    if (version !== this.version) return this.rebuild();
    [this.layout, this.records, this.stale] = [layout, records, false];
    this.save();
  }

  // A summary that cannot be saved is made again from the session files; the writer reports the disk's state.
  private save(): void {
    const { current, layout, sessions, fileCount: files, stale } = this;
    this.orWarn(() =>
      this.writer.supersede(this.journal, { current, layout, sessions, files, stale, bests: this.records.all() }),
    );
  }

  private orWarn<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (error !== this.writer.problem) this.warn(asProblem(error));
      return undefined;
    }
  }
}
