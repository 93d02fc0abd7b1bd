import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SerialQueue } from '../../base/serial-queue';
import { asProblem, type Problem } from '../../base/texts';
import { Throttle } from '../../base/throttle';
import type { Who } from '../../contract/laps';
import type { SeasonClass, SeasonReport, SeasonSummary } from '../../contract/season';
import type { MeetingArchive, MeetingPlaces } from '../meeting/results/archive';
import type { Names } from '../names';
import { describeRound, gather, type GatheredClass, standingScores, type StandingScore } from './outcomes';
import { type Round, roundsOf } from './rounds';
import type { Season } from './season';
import type { SeasonFiles } from './season-files';
import { tableOf, type TableRow } from './table';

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
    return this.files.ids
      .toReversed()
      .flatMap((id) => this.files.open(id) ?? [])
      .map(summaryOf);
  }

  async roundsOf(
    season: Season,
    scores: StandingScore[] = standingScores(season.scores, this.names),
  ): Promise<Round[]> {
    const meetings = (await this.archive.list()).map(({ id }) => id).toReversed();
    return roundsOf(season, meetings, new Set(scores.map(({ round }) => round))).slice(0, MAX_ROUNDS);
  }

  /** Puts out the tables that have changed. Call it in turn. What stood when the timer started was told by the run before. */
  async review(): Promise<void> {
    const season = this.files.last;
    this.reviewed = this.versionOf(season);
    const report = season && (await this.reportOn(season));
    const told = new Map<string, string>();
    for (const own of report?.classes ?? []) {
      const mark = markOf([report?.id, own]);
      told.set(own.class, mark);
      if (this.told && this.told.get(own.class) !== mark) this.put(season, own);
      await nextTurn();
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
    const classes = gather(rounds, places, scores, this.names);
    const tables = await this.tablesOf(season, classes);
    const report: SeasonReport = {
      ...summaryOf(season),
      plan: season.plan,
      isFull: rounds.length >= MAX_ROUNDS,
      rounds: rounds.map((round, index) => describeRound(round, index, places)),
      classes: classes.map(({ name, people }, index) => ({
        class: name,
        table: (tables[index] ?? []).map(({ person, ...standing }) => ({
          ...(people.get(person) as Who),
          ...standing,
        })),
      })),
    };
    this.known = { version, report };
    return report;
  }

  /** An ended season keeps its stored tables until something that they rest on is corrected. */
  private async tablesOf(season: Season, classes: GatheredClass[]): Promise<TableRow[][]> {
    const file = season.hasEnded ? this.files.tablesOf(season) : undefined;
    const basis = file
      ? markOf([season.plan, classes.map(({ drivers, isRunByTimer }) => [isRunByTimer, ...drivers])])
      : '';
    const stored = file?.read();
    if (stored?.basis === basis) return stored.tables;
    const tables: TableRow[][] = [];
    for (const own of classes) {
      await nextTurn();
      tables.push(tableOf(season.plan, own));
    }
    file?.saveIfPossible({ basis, tables });
    return tables;
  }

  private put(season: Season | undefined, own: SeasonClass): void {
    // The flow may change what it is given.
    this.listener.table?.({ season: season?.id ?? 0, name: season?.name ?? '', ...structuredClone(own) });
  }

  private versionOf(season: Season | undefined): string {
    return season ? `${season.id} ${season.version} ${this.archive.version}` : '';
  }
}
