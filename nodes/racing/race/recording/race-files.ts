import * as v from 'valibot';
import type { Hold } from '../../../base/slip';
import { forEachSlowly } from '../../../base/slowly';
import { asProblem, Problem } from '../../../base/texts';
import { isCutOff, type Journal, unlessUnreadable } from '../../../storage/journal';
import type { JournalWriter } from '../../../storage/writer';
import { shiftLocal } from '../../local-time';
import { NumberedFiles } from '../../numbered-files';
import { type Opening, openingSchema, type RaceLine, raceLineSchema } from './lines';
import { convertLine, marksTornLines, olderLineSchema } from './older-races';
import { Race } from './race';
import { RaceIndex } from './race-index';

/** A power cut takes nothing else that a replay cannot bring back. */
const MARSHALS_LINE = /"(amend|undo|redFlags|stopUs)"/;
const lineSchema = v.union([raceLineSchema, openingSchema, olderLineSchema]);

/** The races' files: one for each, and their index. */
export class RaceFiles {
  readonly index: RaceIndex;
  private readonly files: NumberedFiles;
  /** The races whose files end in a line that a power cut has torn, and do not say so yet. */
  private readonly cutOff = new Set<number>();

  constructor(
    folder: string,
    readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.files = new NumberedFiles(folder, 'race');
    this.index = new RaceIndex(folder, writer);
  }

  get lastId(): number {
    return this.files.lastId;
  }

  /** Returns the last race. */
  load(): Race | undefined {
    this.index.load(this.warn);
    this.files.scan();
    // A race whose file cannot be read must not keep the club from racing.
    const last = unlessUnreadable(() => this.readAtOnce(this.lastId), this.warn);
    if (!last) return undefined;
    this.markIfCutOff(last.id);
    this.writer.touch(this.files.journal(last.id));
    return last;
  }

  create(opening: Opening): Race {
    const race = new Race(this.lastId + 1, opening);
    this.writer.append(this.files.journal(race.id), opening);
    this.files.ids.push(race.id);
    this.index.noteStart(race);
    return race;
  }

  /** A line counts even if it cannot be written. Its passing is then not released, and a restart replays it. */
  record(race: Race, line: RaceLine, hold?: Hold): void {
    race.apply(line);
    const onStored = hold?.();
    try {
      this.markIfCutOff(race.id);
      this.writer.append(this.files.journal(race.id), line, { onStored });
    } catch (error) {
      if (!this.writer.problem) this.warn(asProblem(error));
    }
  }

  async read(id: number): Promise<Race> {
    const found: { race?: Race } = {};
    await forEachSlowly(this.replay(id), (race) => (found.race = race));
    if (!found.race) throw new Problem('race.unknown', { id });
    return found.race;
  }

  /** When a race was started, by the club's clock as it has been corrected since. */
  localOf(id: number, { local }: Pick<Opening, 'local'>): string {
    return shiftLocal(local, this.index.wallShiftMsOf(id));
  }

  journalOf(id: number): Journal {
    return this.files.journal(id);
  }

  /** How many damaged lines were found in the file of a race. */
  damagedLines(id: number): number {
    return this.writer.damage.linesIn(this.files.journal(id));
  }

  /** Notes whether damage in a race's file still needs a marshal. */
  settleDamage(id: number, isSettled: boolean): void {
    this.writer.damage.settle(this.files.journal(id), isSettled);
  }

  private readAtOnce(id: number): Race | undefined {
    let last: Race | undefined;
    for (const race of this.replay(id)) last = race;
    return last;
  }

  /** Yields the race after each of its lines. */
  private *replay(id: number): Generator<Race> {
    const journal = this.files.journal(id);
    const damaged = { lines: 0, cutShort: 0, mayBeTorn: false };
    const onDamagedLine = (line: string): void => {
      damaged.lines++;
      damaged.mayBeTorn = !MARSHALS_LINE.test(line);
      if (damaged.mayBeTorn && !line.endsWith('}')) damaged.cutShort++;
    };
    let race: Race | undefined;
    for (const line of this.writer.records(journal, lineSchema, { onDamage: this.warn, onDamagedLine })) {
      if ('cutOff' in line && damaged.mayBeTorn) damaged.lines--;
      damaged.mayBeTorn = false;
      if ('rules' in line) race ??= new Race(id, line);
      else race?.apply(convertLine(line, race));
      if (race) yield race;
    }
    if (damaged.mayBeTorn && isCutOff(journal.path)) {
      damaged.lines--;
      this.cutOff.add(id);
    }
    if (!race) return;
    race.damagedLines = marksTornLines(race) ? damaged.lines : Math.max(0, damaged.lines - damaged.cutShort);
    this.settleDamage(id, race.damagedLines === 0);
  }

  private markIfCutOff(id: number): void {
    if (this.cutOff.has(id)) this.writer.append(this.files.journal(id), { cutOff: true });
    this.cutOff.delete(id);
  }
}
