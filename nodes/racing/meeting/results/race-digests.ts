import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { unlessUnreadable } from '../../../storage/journal';
import { SnapshotFile } from '../../../storage/snapshot-file';
import type { RaceFiles } from '../../race/recording/race-files';
import type { RaceResult } from '../../race/results/results';

const resultForm = v.object({
  id: v.number(),
  opening: v.object({}),
  rows: v.array(v.object({})),
  fromUs: v.number(),
  untilUs: v.number(),
});
const digestSchema = v.object({
  races: v.array(v.object({ stamp: v.string(), result: v.custom<RaceResult>((result) => v.is(resultForm, result)) })),
});
type Digest = v.InferOutput<typeof digestSchema>;

/**
 * Keeps the results of a finished meeting's races in one file, so that its places need no crossing to be read. It is only a
 * cache: a result is used for as long as its race's file has not changed, and is in no backup.
 */
export class RaceDigests {
  constructor(
    private readonly folder: string,
    private readonly races: RaceFiles,
  ) {}

  read(meeting: number): RaceResult[] {
    const file = this.fileOf(meeting);
    const digest = unlessUnreadable(
      () => file.read(),
      () => undefined,
    );
    this.races.writer.damage.settle(file.journal, true);
    return digest?.races.flatMap(({ stamp, result }) => (stamp === this.stampOf(result.id) ? result : [])) ?? [];
  }

  /** `results` must be as they stand at this moment. A damaged race is left out, so that its damage is found each time. */
  write(meeting: number, results: RaceResult[]): void {
    const races = results.flatMap((result) => {
      const stamp = this.stampOf(result.id);
      const isWhole =
        result.state !== 'running' && this.races.damagedLines(result.id) === 0 && v.is(resultForm, result);
      return stamp && isWhole && Number.isFinite(result.fromUs + result.untilUs) ? { stamp, result } : [];
    });
    if (races.length > 0 && this.races.writer.hasRoom)
      this.fileOf(meeting)
        .replace({ races })
        .catch(() => undefined);
  }

  /** It is undefined for a file that is lost, or is still to be written to. */
  private stampOf(race: number): string | undefined {
    const journal = this.races.journalOf(race);
    if (this.races.writer.isWaitingFor(journal)) return undefined;
    try {
      const { size, mtimeMs } = statSync(journal.path);
      return `${size} ${mtimeMs}`;
    } catch {
      return undefined;
    }
  }

  private fileOf(meeting: number): SnapshotFile<Digest> {
    return new SnapshotFile(
      this.races.writer,
      join(this.folder, 'digests', `meeting-${meeting}.jsonl`),
      'race-digest',
      digestSchema,
    );
  }
}
