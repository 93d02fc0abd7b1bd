import { join } from 'node:path';
import type { Problem } from '../../base/texts';
import { unlessUnreadable } from '../../storage/journal';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import { NumberedFiles } from '../numbered-files';
import { Season, type SeasonLine, seasonLineSchema } from './season';
import { type StoredTable, storedTableSchema } from './stored-table';

/** A file for each season's decisions, and one for its table once it has ended. */
export class SeasonFiles {
  /** The running season, or the last. */
  last: Season | undefined;
  private readonly files: NumberedFiles;
  private readonly folder: string;

  constructor(
    racesFolder: string,
    readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.folder = join(racesFolder, 'seasons');
    this.files = new NumberedFiles(this.folder, 'season');
  }

  get ids(): number[] {
    return this.files.ids;
  }

  load(): void {
    this.files.scan();
    this.findLast();
  }

  /** A season whose start has been undone has never been. */
  findLast(): void {
    this.last = undefined;
    for (const id of this.ids.toReversed()) this.last ??= this.open(id);
  }

  /** One that cannot be read is reported, and must not keep the club from racing. */
  open(id: number): Season | undefined {
    if (id === this.last?.id) return this.last;
    if (!this.ids.includes(id)) return undefined;
    const season = new Season(id);
    const onDamage = (problem: Problem): void => {
      season.isDamaged = true;
      this.warn(problem);
    };
    unlessUnreadable(() => {
      for (const line of this.writer.records(this.files.journal(id), seasonLineSchema, { onDamage }))
        season.apply(line);
    }, this.warn);
    if (season.hasEnded) this.writer.damage.settle(this.files.journal(id));
    return season.edits.length > 0 ? season : undefined;
  }

  /** Throws, and changes nothing, if the writer cannot take the line. With no season, it begins one. */
  append(known: Season | undefined, line: SeasonLine): Season {
    const season = known ?? new Season(this.files.lastId + 1);
    this.writer.append(this.files.journal(season.id), line);
    season.apply(line);
    if (!known) this.ids.push(season.id);
    if (!known) this.last = season;
    return season;
  }

  tableOf({ id }: Season): SnapshotFile<StoredTable> {
    return new SnapshotFile(
      this.writer,
      join(this.folder, `table-${String(id).padStart(6, '0')}.jsonl`),
      'season-table',
      storedTableSchema,
    );
  }
}
