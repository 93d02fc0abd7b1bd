import { rm } from 'node:fs/promises';
import type * as v from 'valibot';
import type { Hold } from '../base/slip';
import { asProblem, errorCode, Problem } from '../base/texts';
import { DamageList } from './damage';
import { DurableFiles } from './durable-files';
import { type Journal, readLines, type ReadOptions, readRecords } from './journal';

const SYNC_INTERVAL_MS = 1000;
const READY_POLL_MS = 20;
const BRIEF_WAIT_MS = 3000;
/** A healthy SD card can take seconds over a sync, but not this long. */
const STALL_MS = 10_000;
const MAX_WAITING = 50_000;
const MAX_WAITING_CHARS = 32_000_000;

export interface AppendOptions {
  /** The record, and all after it, wait until this is true. */
  isReady?: () => boolean;
  /** This is asked as the record is written, and may give another record to put just before it. */
  preface?: () => object | undefined;
  onStored?: () => void;
}

interface Task extends AppendOptions {
  kind: 'append' | 'supersede' | 'rewrite' | 'remove' | 'mark';
  change?: (lines: Iterable<string>) => Iterable<string>;
  journal?: Journal;
  line?: string;
  /** Its bytes may be in the file. */
  started?: boolean;
  withdrawn?: boolean;
}

function describe(error: unknown, path: string): Problem {
  const code = errorCode(error);
  if (code === 'ENOSPC' || code === 'EDQUOT') return new Problem('disk.full', { path });
  return error instanceof Problem ? error : new Problem('disk.unwritable', { path, code });
}

/**
 * Writes journals in the background, in the order given, in groups of at most one a second. While the disk fails the
 * records wait in memory, and are tried again.
 */
export class JournalWriter {
  /** Why nothing is being stored; null while all is well. */
  problem: Problem | null = null;
  readonly damage = new DamageList();
  private readonly files = new DurableFiles();
  private tasks: Task[] = [];
  private waitingChars = 0;
  private readonly onFailure = new Set<(problem: Problem) => void>();
  private timer: NodeJS.Timeout | undefined;
  private writing: Promise<void> | undefined;
  private lastGroupMs = -Infinity;
  private touches = 0;
  private releaseReplay: (() => void) | undefined;
  private state: 'open' | 'refusing' | 'closed' = 'open';

  /** `lingerMs` gives a record time to be withdrawn before it costs a write. */
  constructor(
    private readonly onChange: (problem: Problem | null) => void,
    private readonly lingerMs = 0,
  ) {}

  get waiting(): number {
    return this.tasks.length;
  }

  /** Returns a function that withdraws the record, and says whether that was in time. Throws if it cannot be taken. */
  append(journal: Journal, record: object, options?: AppendOptions): () => boolean {
    const task = this.add({ kind: 'append', journal, line: JSON.stringify(record), ...options });
    return () => {
      task.withdrawn = !task.started;
      return task.withdrawn;
    };
  }

  /** Stores a snapshot's new state. */
  supersede(journal: Journal, record: object): void {
    const last = this.tasks.at(-1);
    if (last?.kind === 'supersede' && last.journal?.path === journal.path && !this.writing) {
      this.waitingChars -= this.tasks.pop()?.line?.length ?? 0;
    }
    this.add({ kind: 'supersede', journal, line: JSON.stringify(record) });
  }

  /**
   * Changes a file's lines, its header among them, once all that was given before is in it. A rewrite that fails is not
   * tried again, since it needs room for a second copy of the file and would keep every later lap waiting.
   */
  rewrite(journal: Journal, change: (lines: Iterable<string>) => Iterable<string>): Promise<void> {
    return new Promise((resolve, reject) => {
      const onStored = (): void => {
        this.onFailure.delete(giveUp);
        resolve();
      };
      const task = this.add({ kind: 'rewrite', journal, change, onStored });
      const giveUp = (problem: Problem): void => {
        task.withdrawn = true;
        reject(problem);
      };
      this.onFailure.add(giveUp);
      this.hurry();
    });
  }

  /** Syncs what an earlier run may have written and not synced, and thereby finds a disk that cannot be written. */
  touch(journal: Journal): void {
    const onStored = (): void => {
      this.touches--;
      if (this.touches > 0) return;
      this.releaseReplay?.();
      this.releaseReplay = undefined;
    };
    this.add({ kind: 'append', journal, onStored });
    this.touches++;
  }

  /**
   * Keeps a passing replayable that was found in a file, until that file has been synced: a killed run may have left it
   * in the system's cache only. Passings are confirmed in order, so holding the first one holds them all.
   */
  holdUntilTouched(hold: Hold | undefined): void {
    if (this.touches > 0) this.releaseReplay ??= hold?.();
  }

  remove(journal: Journal): void {
    this.add({ kind: 'remove', journal });
  }

  /** Calls back once everything given so far is on disk, however long that takes. */
  whenStored(onStored: () => void): void {
    this.add({ kind: 'mark', onStored });
  }

  /** Writes the next group as soon as it is ready, for a sender that waits for each record before it sends another. */
  hurry(): void {
    this.lastGroupMs = -Infinity;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.schedule(0);
  }

  /** Resolves once everything given so far is on disk, and rejects if the next attempt fails. */
  stored(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.whenStored(() => {
        this.onFailure.delete(reject);
        resolve();
      });
      this.onFailure.add(reject);
    });
  }

  /** Writes at once, for somebody who is waiting to hear that a change is saved. */
  async storedSoon(): Promise<void> {
    try {
      const stored = this.stored();
      this.hurry();
      await stored;
    } catch (error) {
      throw new Problem('session.notSaved', { cause: asProblem(error) });
    }
  }

  /** Waits briefly for the disk and never rejects, for work that goes on even if the disk fails or stalls. */
  storedOrNot(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, BRIEF_WAIT_MS);
      const done = (): void => resolve(clearTimeout(timer));
      this.storedSoon().then(done, done);
    });
  }

  isWaitingFor({ path }: Journal): boolean {
    return this.tasks.some(({ journal, line }) => line !== undefined && journal?.path === path);
  }

  /** A journal's lines as of now, those still waiting included. They can be read more than once. */
  lines({ path }: Journal): Iterable<string> {
    const size = this.files.confirmedSize(path);
    const waiting = this.tasks.flatMap(({ journal, line, withdrawn }) =>
      journal?.path === path && line && !withdrawn ? line : [],
    );
    return {
      *[Symbol.iterator]() {
        yield* readLines(path, size);
        yield* waiting;
      },
    };
  }

  /** A journal's intact records as of now. Any damage among them goes onto the list. */
  records<S extends v.GenericSchema>(journal: Journal, schema: S, options?: ReadOptions): Generator<v.InferOutput<S>> {
    const onDamage = (report: Problem, lines: number): void => {
      this.damage.note(journal, lines);
      options?.onDamage?.(report, lines);
    };
    return readRecords(journal.path, this.lines(journal), schema, { ...options, onDamage });
  }

  /** If `read` throws, takes no more records: files that cannot be read must not be added to. */
  refuseIfUnreadable(read: () => void): void {
    try {
      read();
    } catch (error) {
      this.state = 'refusing';
      this.problem = asProblem(error);
      this.onChange(this.problem);
    }
  }

  get hasRoom(): boolean {
    return this.state === 'open' && this.tasks.length < MAX_WAITING - 10 && this.waitingChars < MAX_WAITING_CHARS;
  }

  get isRefusing(): boolean {
    return this.state === 'refusing';
  }

  /** Writes what waits, ready or not. */
  async close(): Promise<void> {
    if (this.state === 'open') this.state = 'closed';
    await this.startGroup(true);
  }

  /** Takes `close` back. */
  reopen(): void {
    if (this.state === 'closed') this.state = 'open';
    this.schedule(0);
  }

  private add(task: Task): Task {
    if (this.state !== 'open') throw this.problem ?? new Problem('stopping');
    if (this.tasks.length >= MAX_WAITING || this.waitingChars > MAX_WAITING_CHARS)
      throw new Problem('disk.backlogFull');
    this.waitingChars += task.line?.length ?? 0;
    this.tasks.push(task);
    this.schedule(this.lingerMs);
    return task;
  }

  private schedule(minDelayMs: number): void {
    if (this.timer || this.writing || this.state !== 'open' || this.tasks.length === 0) return;
    const delayMs = Math.max(minDelayMs, this.lastGroupMs + SYNC_INTERVAL_MS - performance.now());
    this.timer = setTimeout(() => void this.startGroup(false), delayMs);
  }

  private startGroup(readyOrNot: boolean): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const group = this.writing ? this.writing.then(() => this.writeGroup(readyOrNot)) : this.writeGroup(readyOrNot);
    const writing = group.then(() => {
      if (this.writing !== writing) return;
      this.writing = undefined;
      this.schedule(READY_POLL_MS);
    });
    this.writing = writing;
    return writing;
  }

  private async writeGroup(readyOrNot: boolean): Promise<void> {
    this.tasks = this.tasks.filter((task) => !task.withdrawn);
    this.waitingChars = this.tasks.reduce((chars, task) => chars + (task.line?.length ?? 0), 0);
    const firstUnready = readyOrNot ? -1 : this.tasks.findIndex((task) => task.isReady?.() === false);
    const group = firstUnready < 0 ? [...this.tasks] : this.tasks.slice(0, firstUnready);
    if (group.length > 0) this.lastGroupMs = performance.now();
    else if (this.tasks.length > 0) return;

    while (group[0]) {
      const { kind, journal } = group[0];
      const runLength =
        kind === 'append' ? group.findIndex((task) => task.kind !== kind || task.journal?.path !== journal?.path) : 1;
      const run = group.splice(0, runLength < 0 ? group.length : runLength);
      const path = journal?.path ?? '';
      const stall = setTimeout(() => this.show(new Problem('disk.stalled', { path })), STALL_MS).unref();
      try {
        if (journal) await this.write(kind, journal, run);
      } catch (error) {
        return this.report(describe(error, path));
      } finally {
        clearTimeout(stall);
      }
      if (journal) this.files.confirm(journal.path);
      for (const task of this.tasks.splice(0, run.length)) task.onStored?.();
    }
    this.report(null);
  }

  private write(kind: Task['kind'], journal: Journal, run: Task[]): Promise<void> {
    for (const task of run) task.started = true;
    const lines = run.flatMap(({ withdrawn, line, preface }) => {
      if (withdrawn || line === undefined) return [];
      const before = preface?.();
      return before ? [JSON.stringify(before), line] : line;
    });
    const change = run[0]?.change;
    if (change) return this.files.rewrite(journal.path, change(this.confirmedLines(journal)));
    if (kind === 'remove') return rm(journal.path, { force: true });
    return kind === 'append' ? this.files.append(journal, lines) : this.files.supersede(journal, lines.join());
  }

  private confirmedLines({ path }: Journal): Iterable<string> {
    const size = this.files.confirmedSize(path);
    return { [Symbol.iterator]: () => readLines(path, size) };
  }

  private report(problem: Problem | null): void {
    if (problem) {
      for (const reject of this.onFailure) reject(problem);
      this.onFailure.clear();
    }
    this.show(problem);
  }

  private show(problem: Problem | null): void {
    if (this.state === 'refusing' || problem?.message === this.problem?.message) return;
    this.problem = problem;
    this.onChange(problem);
  }
}
