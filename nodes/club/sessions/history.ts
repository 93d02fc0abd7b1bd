import { setImmediate as nextTurn } from 'node:timers/promises';
import { SerialQueue } from '../../base/serial-queue';
import { type Problem, asProblem } from '../../base/texts';
import type { Driving } from '../standings/lap';
import { type Holding, RecordBook } from '../standings/record-book';
import type { Catalog } from './catalog';
import type { Digest, Digests } from './digests';
import type { Session } from './session-files';

const MAX_UNNAMED = 10_000;

export interface HistoryListener {
  isOpen(session: Session): boolean;
  /** Something here is to be saved. */
  changed(): void;
  warn(problem: Problem): void;
}

/** Whether these laps would take a name or a class that is given later. */
export const isUnnamed = (who: Driving): boolean => (who.driver === null && !who.anonymous) || who.class === undefined;

/** The records of the finished sessions. They are rebuilt from the digests whenever one of those sessions changes. */
export class History {
  layout = 0;
  records = new RecordBook();
  /** The transponders that have laps with no name. */
  unnamed = new Set<string>();
  /** `rough`: a rebuild is due, but every record is real. `stale`: until the rebuild, a record may be false or missing. */
  state: 'exact' | 'rough' | 'stale' = 'exact';
  private version = 0;
  private readonly work = new SerialQueue();
  private rebuilding: Promise<void> | undefined;
  private closed = false;

  constructor(
    private readonly catalog: Catalog,
    private readonly digests: Digests,
    private readonly listener: HistoryListener,
  ) {}

  /** Takes in a session that has been closed. */
  add(session: Session, digest: Digest): void {
    this.records.offerSession(holdingsIn(session, digest, this.layout));
    noteUnnamed(this.unnamed, digest);
    this.version++;
  }

  resetRecords(): void {
    this.layout++;
    this.records = new RecordBook();
    this.version++;
    this.listener.changed();
  }

  /** To be called before the change that causes it is written, so that a crash in between leaves the mark. */
  outdate(state: 'rough' | 'stale'): void {
    this.version++;
    if (this.state === state || this.state === 'stale') return;
    this.state = state;
    this.listener.changed();
  }

  /** Resolves when the records are exact again. */
  refresh(): Promise<void> {
    if (this.state === 'exact') return Promise.resolve();
    this.rebuilding ??= this.work.run(() => this.rebuild());
    return this.rebuilding;
  }

  /** Goes through the finished sessions, oldest first, after any such work before it. */
  visit(each: (session: Session, digest: Digest) => void | Promise<void>): Promise<void> {
    return this.work.run(() => this.eachDigest(each));
  }

  /** Does a job during which no finished session is read for the records. */
  exclusively(job: () => Promise<void>): Promise<void> {
    return this.work.run(job);
  }

  /** Resolves when no work is under way. */
  idle(): Promise<void> {
    return this.work.idle();
  }

  reopen(): void {
    this.closed = false;
    void this.refresh();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.work.idle();
  }

  private async eachDigest(each: (session: Session, digest: Digest) => void | Promise<void>): Promise<void> {
    for (const session of [...this.catalog.all]) {
      await nextTurn();
      if (this.closed) return;
      if (this.listener.isOpen(session)) continue;
      const digest = await this.digests.of(session).catch((error: unknown) => this.listener.warn(asProblem(error)));
      if (digest) await each(session, digest);
    }
  }

  private async rebuild(): Promise<void> {
    const { version } = this;
    let { layout } = this;
    let records = new RecordBook();
    const unnamed = new Set<string>();
    await this.eachDigest((session, digest) => {
      const { heading } = digest;
      if (heading && (heading.label === session.label || !this.catalog.find(heading.label)))
        Object.assign(session, heading);
      const latest = Math.max(...digest.rows.map((row) => row.layout));
      if (latest > layout) {
        layout = latest;
        records = new RecordBook();
      }
      records.offerSession(holdingsIn(session, digest, layout));
      noteUnnamed(unnamed, digest);
    });
    if (!this.closed && version !== this.version) return this.rebuild();
    this.rebuilding = undefined;
    if (this.closed) return;
    this.layout = layout;
    this.records = records;
    this.unnamed = unnamed;
    this.state = 'exact';
    this.listener.changed();
  }
}

function holdingsIn({ label: session }: Session, { rows }: Digest, layout: number): Holding[] {
  return rows
    .filter((row) => row.layout >= layout && row.laps > 0)
    .map(({ who, onLayout: { laps, best, fast } }) => ({
      ...who,
      laps,
      best: best && { ...best, session },
      fast: fast.map((lap) => ({ ...lap, session })),
    }));
}

function noteUnnamed(unnamed: Set<string>, { rows }: Digest): void {
  for (const { who } of rows) if (isUnnamed(who) && unnamed.size < MAX_UNNAMED) unnamed.add(who.transponder);
}
