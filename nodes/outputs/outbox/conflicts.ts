import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../../base/texts';
import { type Traces, eraseInJournal, eraseTraces } from '../../storage/erasure';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import { type Upload, uploadSchema } from './queue';

const MAX_LAPS = 100;
const PATIENCE_MS = 300_000;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;

interface Conflict {
  lap: Upload;
  dueAtMs: number;
  untilMs: number;
  retryMs: number;
}

/**
 * Laps that got a 409 which may mean "still working on it". They are tried again beside the queue, not at its head,
 * because other servers answer 409 to every duplicate for ever.
 */
export class Conflicts {
  private readonly laps = new Map<string, Conflict>();
  private readonly file: SnapshotFile<{ laps: Upload[] }>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    onDamage: (report: Problem) => void,
  ) {
    const schema = v.object({ laps: v.array(uploadSchema) });
    this.file = new SnapshotFile(writer, join(folder, 'conflicts.jsonl'), 'outbox-conflicts', schema);
    const saved = this.file.read(onDamage);
    for (const lap of saved?.laps ?? []) this.begin(lap, 0);
  }

  get count(): number {
    return this.laps.size;
  }

  /** The lap whose turn comes first, and how long that is from now. */
  get next(): { lap: Upload; inMs: number } | undefined {
    const [first] = [...this.laps.values()].sort((a, b) => a.dueAtMs - b.dueAtMs);
    return first && { lap: first.lap, inMs: first.dueAtMs - performance.now() };
  }

  has({ id }: Upload): boolean {
    return this.laps.has(id);
  }

  /** Returns false if there is no room for the lap. */
  add(lap: Upload, retryAfterMs: number, onStored: () => void): boolean {
    if (this.laps.size >= MAX_LAPS) return false;
    this.begin(lap, retryAfterMs);
    this.save();
    this.writer.whenStored(onStored);
    return true;
  }

  /** Sets a lap's next try. False if its time is up. */
  postpone({ id }: Upload, retryAfterMs: number): boolean {
    const conflict = this.laps.get(id);
    if (!conflict) return false;
    const now = performance.now();
    conflict.retryMs = Math.min(2 * conflict.retryMs, LAST_RETRY_MS);
    conflict.dueAtMs = now + Math.min(Math.max(conflict.retryMs, retryAfterMs), PATIENCE_MS);
    return now < conflict.untilMs;
  }

  remove({ id }: Upload): void {
    if (this.laps.delete(id)) this.save();
  }

  async forget(traces: Traces): Promise<void> {
    for (const { lap } of this.laps.values()) eraseTraces(lap, traces);
    await eraseInJournal(this.writer, this.file.journal, traces);
  }

  private begin(lap: Upload, retryAfterMs: number): void {
    const now = performance.now();
    const dueAtMs = now + Math.min(Math.max(FIRST_RETRY_MS, retryAfterMs), PATIENCE_MS);
    this.laps.set(lap.id, { lap, dueAtMs, untilMs: now + PATIENCE_MS, retryMs: FIRST_RETRY_MS });
  }

  private save(): void {
    this.file.save({ laps: [...this.laps.values()].map(({ lap }) => lap) });
  }
}
