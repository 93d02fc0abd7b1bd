import { join } from 'node:path';
import * as v from 'valibot';
import type { Problem } from '../../base/texts';
import { type Traces, eraseInJournal } from '../../storage/erasure';
import { type Journal } from '../../storage/journal';
import type { JournalWriter } from '../../storage/writer';
import { type DiskQueue, type Upload, uploadSchema } from './queue';

const MAX_REFUSED = 100_000;
const REQUEUE_BATCH = 5000;

const refusedSchema = v.object({ status: v.number(), lap: uploadSchema });

/** The laps that the server refused for their content, kept until someone has them sent again. */
export class RefusedLaps {
  count = 0;
  private requeueing: Promise<number> | undefined;
  private readonly journal: Journal;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    onDamage: (report: Problem) => void,
  ) {
    this.journal = { path: join(folder, 'refused.jsonl'), header: { kind: 'outbox-refused' } };
    const records = this.read(onDamage);
    while (!records.next().done) this.count++;
  }

  get hasRoom(): boolean {
    return this.count < MAX_REFUSED && !this.requeueing;
  }

  add(lap: Upload, status: number, onStored: () => void): void {
    this.writer.append(this.journal, { status, lap }, { onStored });
    this.count++;
  }

  /** Moves them all to the end of the queue, and resolves to their number. */
  requeue(queue: DiskQueue): Promise<number> {
    this.requeueing ??= this.move(queue).finally(() => {
      this.requeueing = undefined;
    });
    return this.requeueing;
  }

  async forget(traces: Traces): Promise<void> {
    await eraseInJournal(this.writer, this.journal, traces);
  }

  private async move(queue: DiskQueue): Promise<number> {
    let moved = 0;
    for (const { lap } of this.read()) {
      queue.push(lap, () => undefined);
      if (++moved % REQUEUE_BATCH === 0) await this.writer.stored();
    }
    // The writer keeps its order, so the file goes only after the queue has the laps.
    this.writer.remove(this.journal);
    await this.writer.stored();
    this.count = 0;
    return moved;
  }

  private read(onDamage?: (report: Problem) => void): Generator<v.InferOutput<typeof refusedSchema>> {
    return this.writer.records(this.journal, refusedSchema, { onDamage });
  }
}
