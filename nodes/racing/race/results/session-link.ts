import { RecentMap } from '../../../base/recent-map';
import type { Lineup, Logbook, RaceSession } from '../../../club/logbook';
import type { VoidLap } from '../../../club/standings/lap';
import type { Trackside } from '../../trackside';
import type { Scoreboard } from '../counting/counter';
import type { Amendment } from '../recording/amendments';
import type { RaceLine } from '../recording/lines';
import { type Race, voidLapKey } from '../recording/race';
import type { RaceFiles } from '../recording/race-files';
import type { RaceControl } from '../running/control';
import { lineupOf } from './lineup';
import type { Results } from './results';

/** A lineup serves for laps this long after it was worked out. No car starts, and drives a lap, in that time. */
const FRESH_US = 1e6;
/** After a start, so many of the last session's races are compared with it. */
const MAX_MENDED = 30;
const MAX_SESSIONS_KEPT = 8;

interface Known {
  race: Race;
  version: number;
  forUs: number;
  lineup: Lineup;
  text: string;
}

/**
 * A race knows who drove and which crossings happened, and its session knows whose times are valid. This gives each the
 * other's present word, whole, so that it makes no difference what has changed, or in which order.
 */
export class SessionLink {
  private known: Known | undefined;
  /** The void laps of the sessions that were last asked for them. */
  private readonly voidLaps = new RecentMap<string, readonly VoidLap[]>(MAX_SESSIONS_KEPT);
  /** The lineup that the last race's sessions have been given, and the store that they were in. */
  private given: { lineup: Lineup; logbook: Logbook } | undefined;

  constructor(
    private readonly files: RaceFiles,
    private readonly control: RaceControl,
    private readonly results: Results,
    private readonly trackside: Trackside,
  ) {}

  /** The last race's lineup, for a lap that ended at this time. */
  lineupAt(timeUs: number): Lineup | undefined {
    const { race } = this.control;
    const { known } = this;
    if (!race || race.isAsReleased) return undefined;
    if (known?.race === race && (known.version === race.version || timeUs < known.forUs + FRESH_US))
      return this.isInRunningSession(race) ? known.lineup : undefined;
    const board = this.control.peek();
    return board && this.isInRunningSession(race) ? this.note(race, board) : undefined;
  }

  /** Call this at each review of the last race. */
  async follow(race: Race, board: Scoreboard): Promise<void> {
    if (race.isAsReleased) return;
    const { given } = this;
    const { logbook } = this.trackside;
    const lineup = this.note(race, board);
    if (!logbook || (given?.lineup === lineup && given.logbook === logbook)) return;
    this.given = { lineup, logbook };
    for (const session of this.sessionsOf(race)) await session.follow(lineup);
    if (given?.logbook !== logbook) await this.mendAfterPowerCut(race);
  }

  /** Call this after a correction. It resolves when the sessions have stored what follows from that. */
  async bringUpToDate(race: Race): Promise<void> {
    const { board } = this.results.standingOf(race);
    const lineup = race === this.control.race ? this.note(race, board) : lineupOf(race, board);
    const sessions = this.sessionsOf(race);
    for (const session of sessions) await session.follow(lineup);
    await this.takeVoidLaps(race);
    await sessions[0]?.saved();
  }

  /** Laps that ended at these times, or at any, have been struck out, doubted or let count. */
  async lapsJudged(sessionFile: string, timesUs: number[] | undefined): Promise<void> {
    const { results, files } = this;
    const isTouched = (race: Race): boolean =>
      timesUs?.some((timeUs) => race.traces.some((trace) => trace.has(timeUs))) ?? false;
    const take = async (race: Race): Promise<void> => {
      if (!race.isAsReleased || isTouched(race)) await this.takeVoidLaps(race, sessionFile);
    };
    this.voidLaps.delete(sessionFile);
    for (const id of files.index.drivenIn(sessionFile)) {
      const result = id === files.lastId ? undefined : await results.resultOf(id);
      const isWithin = (timeUs: number): boolean => !result || (timeUs >= result.fromUs && timeUs <= result.untilUs);
      const isReadable = result !== undefined || id === this.control.race?.id;
      if (isReadable && (timesUs?.some(isWithin) ?? true)) await results.revise(id, take);
    }
  }

  /** Release 3 struck the laps around a false crossing out one by one. */
  async putBack(race: Race, { number }: Amendment): Promise<void> {
    const ids = race.struckLaps.get(number) ?? [];
    for (const session of ids.length > 0 ? this.sessionsOf(race) : []) await session.putBack(ids);
  }

  /** The power may have gone when one file had a correction or a strike, and the other did not yet. */
  private async mendAfterPowerCut({ id }: Race): Promise<void> {
    const { index } = this.files;
    const ids = index.sessionsOf(id).flatMap((file) => index.drivenIn(file));
    const mend = async (race: Race): Promise<void> => (race.isAsReleased ? undefined : this.bringUpToDate(race));
    for (const each of new Set(ids.slice(-MAX_MENDED)))
      if (each === id || (await this.results.resultOf(each))) await this.results.revise(each, mend);
  }

  /** With a `judgedFile`, the race's other sessions are taken to be as they were, which spares reading a finished one. */
  private async takeVoidLaps(race: Race, judgedFile?: string): Promise<void> {
    const files = this.files.index.sessionsOf(race.id).filter((file) => this.trackside.raceSession(file));
    if (files.length === 0) return;
    const wanted = new Map<string, VoidLap>();
    for (const file of files) {
      const known = judgedFile === undefined || judgedFile === file ? undefined : this.voidLaps.get(file);
      const laps = known ?? (await this.trackside.raceSession(file)?.voidLaps()) ?? [];
      this.voidLaps.set(file, laps);
      for (const lap of laps) {
        const trace = race.trace(lap.transponder);
        const inRace = trace && { ...lap, transponder: trace.transponder };
        if (inRace && trace.has(lap.endUs)) wanted.set(voidLapKey(inRace), inRace);
      }
    }
    const lines: RaceLine[] = [];
    for (const [key, lap] of race.voidLaps) if (!wanted.has(key)) lines.push({ lap, isVoid: false });
    for (const [key, lap] of wanted) if (!race.voidLaps.has(key)) lines.push({ lap, isVoid: true });
    if (lines.length > 0) this.results.record(race, ...lines);
  }

  private sessionsOf({ id }: Race): RaceSession[] {
    return this.files.index.sessionsOf(id).flatMap((file) => this.trackside.raceSession(file) ?? []);
  }

  private isInRunningSession(race: Race): boolean {
    const { sessionFile } = this.trackside;
    return !race.isOver || (sessionFile !== undefined && this.files.index.sessionsOf(race.id).includes(sessionFile));
  }

  /** Keeps the very same lineup for as long as it says the same, which spares the session any comparing. */
  private note(race: Race, board: Scoreboard): Lineup {
    const { known } = this;
    const isSameRace = known?.race === race;
    if (isSameRace && known.version === race.version) return known.lineup;
    const fresh = lineupOf(race, board);
    const text = JSON.stringify([...fresh.claims]);
    const lineup = isSameRace && known.text === text ? known.lineup : fresh;
    this.known = { race, version: race.version, forUs: board.nowUs, lineup, text };
    return lineup;
  }
}
