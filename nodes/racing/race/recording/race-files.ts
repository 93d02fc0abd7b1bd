import { join } from 'node:path';
import * as v from 'valibot';
import { count } from '../../../base/messages';
import { RecentMap } from '../../../base/recent-map';
import { forEachSlowly } from '../../../base/slowly';
import { Problem } from '../../../base/texts';
import { listFolder } from '../../../base/user-file';
import { isCutOff, type Journal, unlessUnreadable } from '../../../storage/journal';
import type { AppendOptions, JournalWriter } from '../../../storage/writer';
import { Race } from './race';
import { type Opening, openingSchema, type RaceLine, raceLineSchema } from './lines';

const MAX_INDEXED = 50_000;
/** A power cut takes nothing else that a replay cannot bring back. */
const MARSHALS_LINE = /"(amend|undo|redFlags|stopUs)"/;
const indexSchema = v.object({ race: count, session: v.string() });
const lineSchema = v.union([raceLineSchema, openingSchema]);

/** The folder of races: a file for each, and an index that says which session's file each belongs to. */
export class RaceFiles {
  lastId = 0;
  private readonly sessions = new RecentMap<number, string>(MAX_INDEXED);
  private readonly index: Journal;
  /** The races whose files end in a line that a power cut has torn, and do not say so yet. */
  private readonly cutOff = new Set<number>();

  constructor(
    private readonly folder: string,
    private readonly writer: JournalWriter,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.index = { path: join(folder, 'index.jsonl'), header: { kind: 'race-index' } };
  }

  /** Returns the last race. */
  load(): Race | undefined {
    for (const { race, session } of this.writer.records(this.index, indexSchema, { onDamage: this.warn }))
      this.sessions.set(race, session);
    this.lastId = listFolder(this.folder).reduce(
      (last, name) => Math.max(last, Number(/^race-(\d+)\.jsonl$/.exec(name)?.[1] ?? 0)),
      0,
    );
    // A race whose file cannot be read must not keep the club from racing.
    const last = unlessUnreadable(() => this.readAtOnce(this.lastId), this.warn);
    if (!last) return undefined;
    this.markIfCutOff(last.id);
    this.writer.touch(this.journal(last.id));
    return last;
  }

  private readAtOnce(id: number): Race | undefined {
    let last: Race | undefined;
    for (const race of this.replay(id)) last = race;
    return last;
  }

  sessionOf(id: number): string | undefined {
    return this.sessions.get(id);
  }

  idsOf(sessionFile: string): number[] {
    return [...this.sessions].flatMap(([id, file]) => (file === sessionFile ? id : [])).sort((a, b) => a - b);
  }

  create(opening: Opening): Race {
    this.writer.append(this.journal(this.lastId + 1), opening);
    return new Race(++this.lastId, opening);
  }

  bind(race: number, session: string | undefined): void {
    if (session === undefined || session === this.sessions.get(race)) return;
    this.sessions.set(race, session);
    if (this.writer.hasRoom) this.writer.append(this.index, { race, session });
  }

  append({ id }: Race, line: RaceLine, options?: AppendOptions): void {
    this.markIfCutOff(id);
    this.writer.append(this.journal(id), line, options);
  }

  /** How many damaged lines were found in the file of a race. */
  damagedLines(id: number): number {
    return this.writer.damage.linesIn(this.journal(id));
  }

  /** Notes whether damage in a race's file still needs a marshal. */
  settleDamage(id: number, isSettled: boolean): void {
    this.writer.damage.settle(this.journal(id), isSettled);
  }

  async read(id: number): Promise<Race> {
    const found: { race?: Race } = {};
    await forEachSlowly(this.replay(id), (race) => (found.race = race));
    if (!found.race) throw new Problem('race.unknown', { id });
    return found.race;
  }

  /** Yields the race after each of its lines. */
  private *replay(id: number): Generator<Race> {
    const journal = this.journal(id);
    let race: Race | undefined;
    let damagedLines = 0;
    let mayBeTorn = false;
    const onDamagedLine = (line: string): void => {
      damagedLines++;
      mayBeTorn = !MARSHALS_LINE.test(line);
    };
    for (const line of this.writer.records(journal, lineSchema, { onDamage: this.warn, onDamagedLine })) {
      if ('cutOff' in line && mayBeTorn) damagedLines--;
      mayBeTorn = false;
      if ('rules' in line) race ??= new Race(id, line);
      else race?.apply(line);
      if (race) yield race;
    }
    if (mayBeTorn && isCutOff(journal.path)) {
      damagedLines--;
      this.cutOff.add(id);
    }
    if (race) race.damagedLines = damagedLines;
    this.settleDamage(id, damagedLines === 0);
  }

  private markIfCutOff(id: number): void {
    if (this.cutOff.has(id)) this.writer.append(this.journal(id), { cutOff: true });
    this.cutOff.delete(id);
  }

  private journal(id: number): Journal {
    return { path: join(this.folder, `race-${String(id).padStart(6, '0')}.jsonl`), header: { kind: 'race' } };
  }
}
