import { join } from 'node:path';
import * as v from 'valibot';
import { count } from '../../base/messages';
import { Problem, asProblem } from '../../base/texts';
import { listFolder } from '../../base/user-file';
import { type Traces, eraseInJournal, eraseTraces } from '../../storage/erasure';
import { type Journal } from '../../storage/journal';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';

/** Laps per file, and so the most that is ever in memory. Part of the format: a lap's number gives its file. */
const SEGMENT = 500;
const MAX_BACKLOG = 1_000_000;
const CURSOR_INTERVAL_MS = 5000;

/** Only the id is needed, so a flow may rename every other field before the outbox. */
export const uploadSchema = v.looseObject({
  id: v.pipe(v.string(), v.nonEmpty(), v.maxLength(400), v.regex(/^[!-~]+$/)),
});
export type Upload = v.InferOutput<typeof uploadSchema>;

const queuedLapSchema = v.object({ n: count, lap: uploadSchema });
type QueuedLap = v.InferOutput<typeof queuedLapSchema>;

const segmentOf = (n: number): number => Math.floor(n / SEGMENT);

/** A first-in, first-out queue of laps on disk. */
export class DiskQueue {
  /** The number of the first lap that is not done, and the number that the next new one gets. */
  private head: number;
  private tail: number;
  /** The front of the queue, up to the end of its file at most. */
  private front: QueuedLap[] = [];
  private readonly unwritten = new Map<number, { withdraw: () => boolean; release: () => void }>();
  private readonly cursor: SnapshotFile<{ head: number }>;
  private cursorTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly writer: JournalWriter,
    private readonly warn: (report: Problem) => void,
  ) {
    this.cursor = new SnapshotFile(writer, join(folder, 'cursor.jsonl'), 'outbox-cursor', v.object({ head: count }));
    const saved = this.cursor.read(warn)?.head ?? 0;
    const segments = listFolder(folder).flatMap(
      (name) => /^queue-(\d{10})\.jsonl$/.exec(name)?.slice(1).map(Number) ?? [],
    );
    const live = segments.filter((segment) => segment >= segmentOf(saved));
    const first = live[0];
    const last = live.at(-1);
    this.head = saved;
    this.tail = saved;
    if (first !== undefined && last !== undefined) {
      this.head = Math.max(saved, first * SEGMENT);
      this.tail = Math.max(this.head, last * SEGMENT, ...this.read(last).map(({ n }) => n + 1));
      writer.touch(this.segment(last));
    }
    for (const segment of segments) if (segment < segmentOf(saved)) writer.remove(this.segment(segment));
  }

  get length(): number {
    return this.tail - this.head;
  }

  /** `release` is called once the lap is on disk, or done. */
  push(lap: Upload, release: () => void): void {
    if (this.length >= MAX_BACKLOG) throw new Problem('outbox.full', { limit: MAX_BACKLOG });
    const entry = { n: this.tail, lap };
    const onStored = (): void => {
      if (this.unwritten.delete(entry.n)) release();
    };
    this.unwritten.set(entry.n, {
      withdraw: this.writer.append(this.segment(segmentOf(entry.n)), entry, { onStored }),
      release,
    });
    const followsFront = this.length === 0 || this.front.at(-1)?.n === entry.n - 1;
    if (followsFront && segmentOf(entry.n) === segmentOf(this.head)) this.front.push(entry);
    this.tail++;
  }

  peek(): Upload | undefined {
    while (this.front.length === 0 && this.length > 0) {
      const segment = segmentOf(this.head);
      this.front = this.read(segment).filter(({ n }) => n >= this.head && n < this.tail);
      // Numbers are missing where a lap was sent before it had to be written, or where a line is damaged.
      this.advance(this.front[0]?.n ?? Math.min(this.tail, (segment + 1) * SEGMENT));
    }
    return this.front[0]?.lap;
  }

  /** Forgets the first lap. If it was not on disk yet, returns its `release`, which is now the caller's to call. */
  shift(): (() => void) | undefined {
    const entry = this.front.shift();
    if (!entry) return undefined;
    const unwritten = this.unwritten.get(entry.n);
    this.unwritten.delete(entry.n);
    // With a healthy server most laps are sent before they are written, and cost the SD card nothing.
    const neverWritten = unwritten?.withdraw() ?? false;
    this.advance(this.front[0]?.n ?? entry.n + 1);
    if (!neverWritten) this.cursorTimer ??= setTimeout(() => this.saveCursor(), CURSOR_INTERVAL_MS);
    return unwritten?.release;
  }

  async forget(traces: Traces): Promise<void> {
    for (const { lap } of this.front) eraseTraces(lap, traces);
    // A file that has just been finished may be waiting to be removed.
    await this.writer.storedSoon();
    for (let segment = segmentOf(this.head); segment <= segmentOf(this.tail); segment++)
      await eraseInJournal(this.writer, this.segment(segment), traces);
    // The front of the queue may have been read from disk again meanwhile.
    for (const { lap } of this.front) eraseTraces(lap, traces);
  }

  close(): void {
    if (this.cursorTimer) this.saveCursor();
  }

  private saveCursor(): void {
    clearTimeout(this.cursorTimer);
    this.cursorTimer = undefined;
    this.tidy(() => this.cursor.save({ head: this.head }));
  }

  /** Tidying that fails only means that some laps are sent again after a restart. */
  private tidy(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.warn(asProblem(error));
    }
  }

  private advance(head: number): void {
    const finished = this.segment(segmentOf(this.head));
    const leavesSegment = segmentOf(head) > segmentOf(this.head);
    this.head = head;
    if (leavesSegment) this.tidy(() => this.writer.remove(finished));
  }

  private read(segment: number): QueuedLap[] {
    const journal = this.segment(segment);
    const entries = this.writer.records(journal, queuedLapSchema, { onDamage: this.warn });
    return [...entries].filter(({ n }) => segmentOf(n) === segment);
  }

  private segment(index: number): Journal {
    return {
      path: join(this.folder, `queue-${String(index).padStart(10, '0')}.jsonl`),
      header: { kind: 'outbox-queue' },
    };
  }
}
