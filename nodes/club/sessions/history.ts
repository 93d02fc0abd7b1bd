import { setImmediate as nextTurn } from 'node:timers/promises';
import { SerialQueue } from '../../base/serial-queue';
import { type Problem, asProblem } from '../../base/texts';
import type { Register } from '../drivers/register';
import { type PastBest, PastBests } from '../standings/past-bests';
import { RecordBook } from '../standings/record-book';
import type { Catalog } from './catalog';
import type { Digest, Digests } from './digests';
import type { Session } from './session-files';

export interface HistoryListener {
  isOpen(session: Session): boolean;
  /** Something here is to be saved. */
  changed(): void;
  warn(problem: Problem): void;
}

/** The records of the finished sessions. They are rebuilt from the digests whenever one of those sessions changes. */
export class History {
  layout = 0;
  past: PastBests;
  /** `rough`: a rebuild is due, but every record is real. `stale`: until the rebuild, a record may be false or missing. */
  state: 'exact' | 'rough' | 'stale' = 'exact';
  private version = 0;
  private readonly work = new SerialQueue();
  private rebuilding: Promise<void> | undefined;
  private closed = false;
  private book: { records: RecordBook; of: string } | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly digests: Digests,
    private readonly register: Register,
    private readonly listener: HistoryListener,
  ) {
    this.past = this.pastBests();
  }

  get records(): RecordBook {
    const of = `${this.version} ${this.register.version}`;
    if (this.book?.of !== of) this.book = { records: new RecordBook(this.past.identified()), of };
    return this.book.records;
  }

  /** Takes up the records as the summary has them. */
  restore(saved: PastBest[]): void {
    this.past = this.pastBests(saved);
    this.version++;
  }

  /** Takes in a session that has been closed. */
  add(session: Session, digest: Digest): void {
    this.past.addSession(this.bestsIn(session, digest, this.layout));
    this.version++;
  }

  resetRecords(): void {
    this.layout++;
    this.restore([]);
    this.listener.changed();
  }

  /** Call this before the change that causes it is written, so that a crash in between leaves the mark. */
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
    let past = this.pastBests();
    await this.eachDigest((session, digest) => {
      const { heading } = digest;
      if (heading && (heading.label === session.label || !this.catalog.find(heading.label)))
        Object.assign(session, heading);
      const latest = Math.max(...digest.rows.map((row) => row.layout));
      if (latest > layout) {
        layout = latest;
        past = this.pastBests();
      }
      past.addSession(this.bestsIn(session, digest, layout));
    });
    if (!this.closed && version !== this.version) return this.rebuild();
    this.rebuilding = undefined;
    if (this.closed) return;
    this.layout = layout;
    this.past = past;
    this.version++;
    this.state = 'exact';
    this.listener.changed();
  }

  private pastBests(saved?: PastBest[]): PastBests {
    return new PastBests((bests) => this.register.identify(bests, bests.correctedIn), saved);
  }

  private bestsIn({ label: session, file }: Session, { rows }: Digest, layout: number): PastBest[] {
    const onLayout = rows.filter((row) => row.layout >= layout && row.laps > 0);
    return onLayout.map(({ who, onLayout: { laps, best, fast } }) => {
      const isCorrected = this.register
        .card(who.card ?? who.transponder)
        .corrections.some((correction) => correction.session === file);
      return {
        ...who,
        laps,
        best: best && { ...best, session },
        fast: fast.map((lap) => ({ ...lap, session })),
        correctedIn: isCorrected ? file : undefined,
      };
    });
  }
}
