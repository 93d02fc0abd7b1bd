import { type Text, asStatus } from '../../base/texts';
import type { DateSource } from '../../club/sessions/club-clock';
import { LoadedSession } from '../../club/sessions/loaded-session';
import type { Logbook } from '../../club/sessions/logbook';
import type { Session } from '../../club/sessions/session-files';
import { type Driving, driverKey } from '../../club/standings/lap';
import { RunningMedian } from '../../club/standings/median';
import type { BestLap } from '../../club/standings/record-book';
import type { RecentLap, Runner, StintFigures } from '../../club/standings/runner';
import { Standings } from '../../club/standings/standings';
import type { Figures, Who } from '../../contract/laps';
import type { Speaker } from '../../contract/live';
import type { DecoderHealth, UploadHealth } from '../../track/neighbours';

const WEAK_SHARE = 0.5;
const MAX_WEAK = 20;
const MIN_LAPS_FOR_SIGNAL = 3;
const NO_STANDINGS = new Standings();

export type Translate = (message: Text) => string;

/** Rows with the same `driverKey` are one driver in one class, whose figures over all of them are `driverFigures`. */
type RunnerRow = Who & Figures & { driverKey: string; driverFigures: Figures };
/** The transponder's latest driver. Those who handed it over are `earlier`. */
export type BoardRow = RunnerRow & { earlier: RunnerRow[] };
export type DriverReport = BoardRow & { personalBestMs: number | null; recent: RecentLap[]; stints: StintFigures[] };
type RecordRow = BestLap & { driverKey: string };

export interface Health {
  ok: boolean;
  decoder: DecoderHealth;
  store: { ok: boolean; cause: string | null; waiting: number } & Logbook['store']['counters'];
  upload: UploadHealth | null;
  speaker: Speaker<string> | null;
  rosterOk: boolean;
  rosterNotes: string[];
  weakTransponders: (Who & { strength: number; fieldStrength: number })[];
  parked: Who[];
  /** Set while laps are being joined because the shortest lap is too long. */
  advice: { shortestLap: number; suggested: number } | null;
  date: { now: string; local: string; source: DateSource };
}

export function whoOf({ transponder, driver, class: className }: Driving): Who {
  return { transponder, driver, class: className ?? null };
}

/** What the routes say of a logbook. */
export class Reports {
  constructor(readonly logbook: Logbook) {}

  /** The standings of the session that is being shown. */
  current(): Standings {
    const { sessions } = this.logbook.store;
    return sessions.current === sessions.open.session ? sessions.open.standings : NO_STANDINGS;
  }

  async standings(session: Session): Promise<Standings> {
    const { sessions } = this.logbook.store;
    return session === sessions.open.session
      ? sessions.open.standings
      : (await LoadedSession.readSlowly(sessions.files, session)).standings;
  }

  board(standings: Standings): BoardRow[] {
    const row = rowMaker(standings);
    return standings.byTransponder().map(row);
  }

  driver(standings: Standings, transponder: string): DriverReport | undefined {
    const runner = standings.runnersOf(transponder).findLast(({ recent }) => recent.length > 0);
    if (!runner) return undefined;
    return {
      ...rowMaker(standings)(runner),
      personalBestMs: this.personalBestMs(runner),
      recent: runner.recent,
      stints: runner.stints,
    };
  }

  /** Each transponder's best lap. The best laps that other drivers, or classes, have done with it are its `others`. */
  records(): (RecordRow & { others: RecordRow[] })[] {
    const rows = new Map<string, RecordRow & { others: RecordRow[] }>();
    for (const lap of this.logbook.store.records.all()) {
      const row = rows.get(lap.transponder);
      if (row) row.others.push(lap);
      else rows.set(lap.transponder, { ...lap, others: [] });
    }
    return [...rows.values()];
  }

  personalBestMs({ who }: Runner): number | null {
    return this.logbook.store.records.personal(who)?.lapTimeMs ?? null;
  }

  parked(): Who[] {
    const { neighbours, roster } = this.logbook;
    return neighbours.parked.map((transponder) => whoOf({ transponder, from: 0, ...roster.identify(transponder) }));
  }

  health(translate: Translate): Health {
    const { store, neighbours, sources } = this.logbook;
    const { problem, waiting } = store.writer;
    const { clock } = store.sessions;
    const { decoder, upload, speaker, advice } = neighbours;
    // The short form of the cause, because anyone may read this and the long one holds paths.
    const cause = problem && translate(asStatus(problem));
    return {
      ok: decoder.heard && !decoder.cause && !neighbours.decoderCause && !problem,
      decoder,
      store: { ok: !problem, cause, waiting, ...store.counters },
      upload,
      speaker: speaker && { ...speaker, cause: speaker.cause && translate(asStatus(speaker.cause)) },
      rosterOk: !sources.problem,
      rosterNotes: sources.notes.map(translate),
      weakTransponders: weakTransponders(this.current()),
      parked: this.parked(),
      advice,
      date: { now: new Date(clock.now()).toISOString(), local: clock.local(), source: clock.source },
    };
  }
}

function rowMaker(standings: Standings): (runner: Runner) => BoardRow {
  const drivers = new Map(standings.byDriver().map(({ key, figures }) => [key, figures]));
  const row = ({ who, total: { figures } }: Runner): RunnerRow => {
    const key = driverKey(who);
    return { ...whoOf(who), ...figures, driverKey: key, driverFigures: drivers.get(key) ?? figures };
  };
  return (runner) => {
    const earlier = standings.runnersOf(runner.who.transponder).filter(({ who }) => who.from < runner.who.from);
    return { ...row(runner), earlier: earlier.map(row) };
  };
}

export function weakTransponders(standings: Standings): Health['weakTransponders'] {
  const signals = standings
    .byTransponder()
    .flatMap(({ who, strength, total }) =>
      strength !== null && total.laps >= MIN_LAPS_FOR_SIGNAL ? { ...whoOf(who), strength: Math.round(strength) } : [],
    );
  const median = new RunningMedian();
  for (const { strength } of signals) median.add(strength);
  const fieldStrength = Math.round(median.value);
  return signals
    .filter(({ strength }) => strength < fieldStrength * WEAK_SHARE)
    .slice(-MAX_WEAK)
    .map((signal) => ({ ...signal, fieldStrength }));
}
