import { createHash } from 'node:crypto';
import { giveWay } from '../../base/slowly';
import { SerialQueue } from '../../base/serial-queue';
import { asProblem, type Problem } from '../../base/texts';
import { Throttle } from '../../base/throttle';
import type { Who } from '../../contract/laps';
import type { SeasonClass, SeasonReport, SeasonRound, SeasonSummary } from '../../contract/season';
import type { MeetingArchive, MeetingPlaces } from '../meeting/results/archive';
import type { Names } from '../names';
import { describeRound, gather, type GatheredClass, standingScores, type StandingScore } from './outcomes';
import { allRoundsOf, type Round, withoutEmptyEnd } from './rounds';
import type { Season } from './season';
import type { SeasonFiles } from './season-files';
import { namedClasses, type StoredTable } from './stored-table';
import { tableOf } from './table';

export const MAX_ROUNDS = 100;
const REVIEW_MS = 500;

export interface SeasonListener {
  /** A class's table has changed. */
  table?(table: SeasonClass & { season: number; name: string }): void;
  changed(): void;
  warn(problem: Problem): void;
}

const summaryOf = ({ id, name, hasEnded }: Season): SeasonSummary => ({
  id,
  name,
  state: hasEnded ? 'ended' : 'running',
});
const roundsWith = (scores: StandingScore[]): Set<string> => new Set(scores.map(({ round }) => round));
const markOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('base64url');

/** Works out the seasons' tables from the meetings' results, and tells when that of the last has changed. */
export class Secretary {
  /** Commands and reports take turns, so that each finds the season as the one before has left it. */
  readonly turns = new SerialQueue();
  /** It changes whenever the last season's report has. It is blank for a club that has no season. */
  revision = '';
  private known: { version: string; report: SeasonReport } | undefined;
  /** What each class's table was when it was last put out. It is undefined until the first review. */
  private told: Map<string, string> | undefined;
  /** A season that is not the last can no longer change, so its file is read once for the list. */
  private readonly earlier = new Map<number, SeasonSummary | undefined>();
  private hadRegister = false;
  private reviewed = '';
  private reviews: Throttle | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    readonly files: SeasonFiles,
    readonly archive: MeetingArchive,
    readonly names: Names,
    private listener: SeasonListener,
  ) {}

  get running(): Season | undefined {
    return this.files.last?.hasEnded ? undefined : this.files.last;
  }

  attach(listener: SeasonListener): void {
    this.listener = listener;
    this.reviews?.close();
    this.reviews = new Throttle(REVIEW_MS, () => {
      this.turns.run(() => this.review()).catch((error: unknown) => this.listener.warn(asProblem(error)));
    });
    if (!this.files.last) this.told ??= new Map();
    this.check();
  }

  close(): void {
    this.reviews?.close();
  }

  /** To be called whenever a meeting, a name or the season may have changed. It costs next to nothing. */
  check(): void {
    if (this.versionOf(this.files.last) !== this.reviewed) this.reviews?.request();
  }

  /** With no id it is the running season, or else the last. */
  report(id?: number): Promise<SeasonReport | undefined> {
    return this.turns.run(() => {
      const season = id === undefined ? this.files.last : this.files.open(id);
      return season && this.reportOn(season);
    });
  }

  list(): SeasonSummary[] {
    const { files, earlier } = this;
    return files.ids.toReversed().flatMap((id) => {
      if (id === files.last?.id) {
        earlier.delete(id);
        return summaryOf(files.last);
      }
      const season = earlier.has(id) ? undefined : files.open(id);
      if (!earlier.has(id)) earlier.set(id, season && summaryOf(season));
      return earlier.get(id) ?? [];
    });
  }

  async allRoundsOf(season: Season, scores: StandingScore[]): Promise<Round[]> {
    const { archive } = this;
    const listed = new Set((await archive.list()).map(({ id }) => id));
    const wasRaced = (id: number): boolean => listed.has(id) || archive.isLost(id);
    return allRoundsOf(season, { lastId: archive.lastId, wasRaced }, roundsWith(scores)).slice(0, MAX_ROUNDS);
  }

  async roundsOf(season: Season, scores = standingScores(season.scores, this.names)): Promise<Round[]> {
    return withoutEmptyEnd(await this.allRoundsOf(season, scores), roundsWith(scores));
  }

  /** Puts out the tables that have changed. Call it in turn. What stood when the timer started was told by the run before. */
  async review(): Promise<void> {
    // While a deploy has taken amb-session away, the tables would go out with no names.
    const hasRegister = this.names.version !== undefined;
    if (this.hadRegister && !hasRegister) return;
    this.hadRegister = hasRegister;
    const season = this.files.last;
    this.reviewed = this.versionOf(season);
    const report = season && (await this.reportOn(season));
    const told = new Map<string, string>();
    for (const own of report?.classes ?? []) {
      const mark = markOf([report?.id, own]);
      told.set(own.class, mark);
      if (this.told && this.told.get(own.class) !== mark) this.put(season, own);
      await giveWay();
    }
    for (const gone of this.told?.keys() ?? []) if (!told.has(gone)) this.put(season, { class: gone, table: [] });
    this.told = told;
    this.revision = report ? markOf([{ ...report, classes: [] }, ...told]).slice(0, 8) : '';
    this.listener.changed();
  }

  /** A change must not be taken for what stood at the start. */
  async noteHowItStands(): Promise<void> {
    if (!this.told) await this.review();
  }

  /** Call it in turn. */
  async reportOn(season: Season): Promise<SeasonReport> {
    const version = this.versionOf(season);
    if (this.known?.version === version) return this.known.report;
    const scores = standingScores(season.scores, this.names);
    const rounds = await this.roundsOf(season, scores);
    const places = new Map<number, MeetingPlaces>();
    for (const { meeting } of rounds) {
      const found = meeting === null ? undefined : await this.archive.placesOf(meeting);
      if (meeting !== null && found) places.set(meeting, found);
    }
    const frame = {
      ...summaryOf(season),
      plan: season.plan,
      isFull: rounds.length >= MAX_ROUNDS,
      isDamaged: season.isDamaged || rounds.some(({ meeting }) => meeting !== null && !places.get(meeting)?.isWhole),
      rounds: rounds.map((round, index) => describeRound(round, index, places)),
    };
    const report = await this.withTables(season, frame, gather(rounds, places, scores, this.names));
    this.known = { version, report };
    return report;
  }

  /** An ended season keeps its stored table until something that it rests on is corrected. A loss is no correction. */
  private async withTables(
    season: Season,
    frame: Omit<SeasonReport, 'classes'>,
    classes: GatheredClass[],
  ): Promise<SeasonReport> {
    const file = season.hasEnded ? this.files.tableOf(season) : undefined;
    const stored = file?.read();
    const outcomes = classes.map(({ drivers, isRunByTimer }) => [isRunByTimer, ...drivers]);
    const basis = file ? markOf([season.plan, outcomes]) : '';
    const isKnown = ({ meeting }: SeasonRound): boolean =>
      meeting === null || frame.rounds.some((round) => round.meeting === meeting);
    const isAsStored = stored?.basis === basis;
    if (stored && !isAsStored && (frame.isDamaged || !stored.frame.rounds.every(isKnown)))
      return { ...frame, ...stored.frame, isDamaged: true, classes: namedClasses(stored, this.names) };

    const tables: StoredTable['classes'] = [];
    const named: SeasonClass[] = [];
    for (const [index, own] of classes.entries()) {
      await giveWay();
      const rows = (isAsStored && stored.classes[index]?.rows) || tableOf(season.plan, own);
      const whoIs = (person: string): Who => own.people.get(person) as Who;
      const withCar = rows.map((row) => {
        const { transponder, driverId } = whoIs(row.person);
        return { ...row, transponder, driverId: driverId ?? undefined };
      });
      tables.push({ class: own.name, rows: withCar });
      const table = rows.map(({ person, place, points, wins, rounds, tie }) => {
        return { ...whoIs(person), place, points, wins, rounds, tie };
      });
      named.push({ class: own.name, table });
    }
    const { name, plan, rounds } = frame;
    if (!isAsStored) file?.saveIfPossible({ basis, frame: { name, plan, rounds }, classes: tables });
    return { ...frame, classes: named };
  }

  private put(season: Season | undefined, own: SeasonClass): void {
    // The flow may change what it is given.
    this.listener.table?.({ season: season?.id ?? 0, name: season?.name ?? '', ...structuredClone(own) });
  }

  private versionOf(season: Season | undefined): string {
    return season ? `${season.id} ${season.version} ${this.archive.version}` : '';
  }
}
