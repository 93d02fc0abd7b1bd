import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { count } from '../../base/messages';
import { SerialQueue } from '../../base/serial-queue';
import { sizeOf } from '../../storage/journal';
import type { JournalWriter } from '../../storage/writer';
import { sessionAssignmentSchema } from '../standings/lap';
import { bestsSchema } from '../standings/record-book';
import { LoadedSession } from './loaded-session';
import { type Session, type SessionFiles, sessionSchema } from './session-files';

const rowSchema = v.object({
  who: sessionAssignmentSchema,
  layout: count,
  onLayout: bestsSchema,
  laps: count,
  doubted: count,
  bestMs: v.nullable(count),
  /** The median of the driver in that class, over all their transponders. */
  medianMs: v.nullable(v.number()),
});
const digestSchema = v.object({ heading: v.optional(v.omit(sessionSchema, ['file'])), rows: v.array(rowSchema) });
export type Digest = v.InferOutput<typeof digestSchema>;

/** Its rows are in the order in which their best laps were driven. */
export function digestOf({ standings, heading }: LoadedSession): Digest {
  const medians = new Map(
    standings.byDriver().flatMap(({ runners, figures }) => runners.map((runner) => [runner, figures.medianMs])),
  );
  const runners = standings.runners().sort((a, b) => a.order.onLayout - b.order.onLayout || 0);
  const rows = runners.map((runner) => {
    const { assignment: who, layout, onLayout, total } = runner;
    const { laps, doubted, bestMs } = total.figures;
    return { who, layout, onLayout, laps, doubted, bestMs, medianMs: medians.get(runner) ?? null };
  });
  return { heading, rows };
}

/**
 * Each finished session in a line, so that records and seasons need not read every lap. They are a cache, which is never
 * synced: one that does not name its session file's present size is made again.
 */
export class Digests {
  private readonly folder: string;
  private readonly saves = new SerialQueue();

  constructor(
    storeFolder: string,
    private readonly files: SessionFiles,
    private readonly writer: JournalWriter,
  ) {
    this.folder = join(storeFolder, 'digests');
  }

  async of(session: Session): Promise<Digest> {
    const journal = this.files.journal(session);
    const cached = await readFile(join(this.folder, session.file), 'utf8')
      .then((text): unknown => JSON.parse(text))
      .catch(() => null);
    const size = this.writer.isWaitingFor(journal) ? undefined : sizeOf(journal.path);
    if (v.is(v.object({ size: count, digest: digestSchema }), cached) && cached.size === size) return cached.digest;
    const digest = digestOf(await LoadedSession.readSlowly(this.files, session));
    if (size) await this.save(session, size, digest);
    return digest;
  }

  remove({ file }: Session): Promise<void> {
    return rm(join(this.folder, file), { force: true });
  }

  /** Keeps the digest of a session that is being closed, once its last lap is on disk. */
  keep(session: Session, digest: Digest): void {
    if (!this.writer.hasRoom) return;
    const { path } = this.files.journal(session);
    this.writer.whenStored(() => {
      this.saves.run(() => this.save(session, sizeOf(path), digest)).catch(() => undefined);
    });
  }

  /** Resolves when no digest is being written. */
  idle(): Promise<void> {
    return this.saves.idle();
  }

  private async save({ file }: Session, size: number, digest: Digest): Promise<void> {
    // A digest that cannot be written is worked out again when it is next needed.
    await mkdir(this.folder).catch(() => undefined);
    await writeFile(join(this.folder, file), `${JSON.stringify({ size, digest })}\n`).catch(() => undefined);
  }
}
