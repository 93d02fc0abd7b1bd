import { RecentMap } from '../../../base/recent-map';
import { SerialQueue } from '../../../base/serial-queue';
import { Problem } from '../../../base/texts';
import type { Run } from '../../../contract/meeting';
import { HOLE_CAUSES, type HoleCause, type RaceReport, type RaceSummary } from '../../../contract/race';
import type { Trackside } from '../../trackside';
import { type RoundJudge, stakesOf, withRound } from '../asking/questions';
import { Counter } from '../counting/counter';
import type { Opening, RaceLine } from '../recording/lines';
import type { Race } from '../recording/race';
import type { RaceFiles } from '../recording/race-files';
import type { Sheet, SheetRow, Stake, UnnamedCar } from '../recording/sheet';
import type { RaceControl } from '../running/control';
import { fullNamer, type Namer } from './namer';
import { sheetOf, type Standing, standingOn } from './report';

const MAX_LISTED = 200;
const MAX_CACHED = 500;

export interface ResultRow extends UnnamedCar, Pick<SheetRow, 'listedAs' | 'hasStarted'> {
  place: number | null;
  run: Run;
}

/** A race's result without its laps, which is as much as a meeting or a list needs. */
export interface RaceResult {
  id: number;
  opening: Opening;
  state: 'running' | 'finished' | 'abandoned';
  /** How many results it has had stored. */
  edition: number;
  /** It has questions of its own. Its meeting may make more of its remarks, by their `stakes`. */
  provisional: boolean;
  stakes: Stake[];
  /** What its questions could change. It is undefined if that cannot be foreseen for one of them, as for a stray. */
  questionStakes: Stake[] | undefined;
  holes: HoleCause[];
  rows: ResultRow[];
  /** The times of its crossings lie within these. */
  fromUs: number;
  untilUs: number;
}

function resultRow({ figures, bestWholeLapMs: bestMs, ...row }: SheetRow): ResultRow {
  const { place, laps, totalMs, disqualified } = figures;
  return { ...row, place, run: { laps, totalMs, bestMs, disqualified } };
}

export function isProvisional({ provisional, stakes }: RaceResult, judge: RoundJudge | undefined): boolean {
  return provisional || (judge !== undefined && stakes.some(judge));
}

/** A race that is running has no sheet yet. */
function resultFrom(race: Race, sheet: Sheet | undefined): RaceResult {
  const isFinished = race.phase.name === 'over';
  const unfinished = race.isOver ? 'abandoned' : 'running';
  const counted = isFinished ? sheet : undefined;
  const { questions = [], remarks = [], stakes = [] } = counted ?? {};
  const questionStakes = stakesOf(questions, stakes);
  return {
    id: race.id,
    opening: race.opening,
    state: isFinished ? 'finished' : unfinished,
    edition: race.stored?.number ?? 0,
    provisional: questions.length > 0,
    stakes: stakesOf(remarks, stakes),
    questionStakes: questionStakes.length === questions.length ? questionStakes : undefined,
    holes: HOLE_CAUSES.filter((cause) => counted?.notes.includes(cause)),
    rows: counted?.rows.map(resultRow) ?? [],
    fromUs: race.startUs ?? Infinity,
    untilUs: race.lastUs,
  };
}

/** Owns what came of each race. A result is stored when its race ends, and is worked out again only when that race changes. */
export class Results {
  /** It is told of each race that has begun, ended or got another result. */
  onChange: ((result: RaceResult) => void) | undefined;
  /** It finds the judge of a race's round, which only its meeting has. */
  findJudge: ((race: number, meeting: number) => Promise<RoundJudge | undefined>) | undefined;
  /** Changes take turns, so that each finds an earlier race's file as the one before has left it. */
  private readonly turns = new SerialQueue();
  private readonly cache = new RecentMap<number, RaceResult>(MAX_CACHED);
  /** What `onChange` was last told. */
  private told = '';

  constructor(
    readonly files: RaceFiles,
    private readonly control: RaceControl,
    private readonly trackside: Trackside,
  ) {}

  /** The last race, or one from its file. */
  async open(id: number): Promise<Race> {
    if (this.control.race?.id === id) return this.control.race;
    const race = await this.files.read(id);
    race.supersede();
    return race;
  }

  /** Lets a job change a race, and resolves when that is on disk. */
  revise<T>(id: number, job: (race: Race) => Promise<T>): Promise<T> {
    return this.turns.run(async () => {
      const outcome = await job(await this.open(id));
      await this.files.writer.storedSoon();
      return outcome;
    });
  }

  /** Adds lines to any race, and stores the result that they give it. */
  record(race: Race, ...lines: RaceLine[]): void {
    race.isTouched = true;
    for (const line of lines) this.files.record(race, line);
    if (race === this.control.race) this.control.review();
    else this.take(race, this.standingOf(race));
  }

  /** Works out how any race stands at this moment, and changes nothing. */
  standingOf(race: Race): Standing {
    const board = race === this.control.race ? this.control.peek() : undefined;
    return standingOn(race, board ?? new Counter(race).scoreboard());
  }

  /** Call this whenever a race may have changed. A race of an earlier release has its result stored with its first change. */
  take(race: Race, standing: Standing): void {
    if (race.isOver && !race.isAsReleased && !race.stored?.isUpToDate) {
      const sheet = sheetOf(race, standing);
      const isSame = JSON.stringify(sheet) === JSON.stringify(race.stored?.sheet);
      this.files.record(race, { result: isSame ? 'stands' : sheet });
    }
    const state = `${race.id} ${race.phase.name} ${race.isOver ? race.version : ''}`;
    if (state === this.told) return;
    this.told = state;
    const result = resultFrom(race, race.isOver ? this.sheetOf(race) : undefined);
    this.cache.set(race.id, result);
    this.onChange?.(result);
  }

  /** A result that needs no file to be read. */
  knownResultOf(id: number): RaceResult | undefined {
    return this.cache.get(id);
  }

  /** Resolves to undefined for a race whose file is lost. */
  async resultOf(id: number): Promise<RaceResult | undefined> {
    const known = this.cache.get(id);
    if (known) return known;
    const race = await this.open(id).catch(() => undefined);
    if (!race) return undefined;
    // A correction may have brought a newer result meanwhile.
    const result = this.cache.get(id) ?? resultFrom(race, race.isOver ? this.sheetOf(race) : undefined);
    this.cache.set(id, result);
    return result;
  }

  async judgeOf({ id, opening }: Pick<Race, 'id' | 'opening'>): Promise<RoundJudge | undefined> {
    return opening.meeting && this.findJudge?.(id, opening.meeting.id);
  }

  namerOf(id: number): Promise<Namer> {
    return fullNamer(this.trackside, this.files.index.sessionOf(id));
  }

  /** Resolves to undefined if there is no such race. */
  async report(id: number): Promise<RaceReport | undefined> {
    const race = await this.open(id).catch((error: unknown) => {
      if (error instanceof Problem && error.key === 'race.unknown') return undefined;
      throw error;
    });
    if (!race) return undefined;
    const { nameOf } = await this.namerOf(id);
    const judge = await this.judgeOf(race);
    const sheet = withRound(this.sheetOf(race), judge);
    return {
      ...this.control.headOf(race, sheet),
      session: this.trackside.session(this.files.index.sessionOf(id))?.label ?? null,
      results: sheet.rows.map((row) => ({ ...nameOf(row), ...row.figures })),
      strays: sheet.strays.map((stray) => ({ ...nameOf(stray), crossings: stray.crossings })),
      questions: sheet.questions,
      remarks: sheet.remarks ?? [],
    };
  }

  /** The races of a session, the newest first. */
  async ofSession(sessionFile: string): Promise<RaceSummary[]> {
    const { files, control } = this;
    const { nameOf } = await fullNamer(this.trackside, sessionFile);
    const ids = files.index.drivenIn(sessionFile).filter((id) => files.index.sessionOf(id) === sessionFile);
    const races: RaceSummary[] = [];
    for (const id of ids.slice(-MAX_LISTED).reverse()) {
      const result = await this.resultOf(id);
      if (!result) continue;
      const { name = '', rules, meeting } = result.opening;
      const head = id === control.view?.head.id ? control.view.head : undefined;
      const { state } = head ?? result;
      const judge = result.stakes.length > 0 ? await this.judgeOf(result) : undefined;
      const provisional = head?.provisional ?? isProvisional(result, judge);
      const [first] = result.rows;
      const winner = first?.place ? nameOf(first) : null;
      races.push({
        id,
        name,
        label: meeting?.label,
        state,
        rules,
        local: files.localOf(id, result.opening),
        provisional,
        winner,
        holes: result.holes,
      });
    }
    return races;
  }

  /** The stored result, unless the race has changed since, or its file is damaged. */
  private sheetOf(race: Race): Sheet {
    const { stored, damagedLines } = race;
    if (stored?.isUpToDate && race.isOver && damagedLines === 0) return stored.sheet;
    const sheet = sheetOf(race, this.standingOf(race));
    if (damagedLines > 0) this.files.settleDamage(race.id, !sheet.questions.some(({ cause }) => cause));
    return sheet;
  }
}
