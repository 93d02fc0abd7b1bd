import type { DecoderHealth, UploadHealth } from '../session/health';
import type { BestLap } from '../session/records';
import type { Track } from '../session/track';
import { type Text, asStatus } from '../shared/texts';
import type { Board } from './board';
import { RunningMedian } from './median';
import type { RecentLap, Runner, StintFigures } from './runner';
import type { Figures } from './statistics';

/** The live view holds the fastest this many, and the most recent this many. */
const VIEW_ROWS = 50;
const WEAK_SHARE = 0.5;
const MAX_WEAK = 20;
const MIN_LAPS_FOR_SIGNAL = 3;

export type Translate = (message: Text) => string;

interface Who {
  transponder: string;
  driver: string | null;
  class: string | null;
}

export type BoardRow = Who & Figures;
export type DriverReport = BoardRow & { personalBestMs: number | null; recent: RecentLap[]; stints: StintFigures[] };

export interface Health {
  ok: boolean;
  decoder: DecoderHealth;
  store: { ok: boolean; cause: string | null; waiting: number } & Track['store']['counters'];
  upload: UploadHealth | null;
  rosterOk: boolean;
  weakTransponders: (Who & { strength: number; fieldStrength: number })[];
}

export interface View {
  title: string;
  session: string;
  trackRecord: (Who & BestLap) | null;
  board: (BoardRow & { onTrack: boolean; personalBestMs: number | null; last: RecentLap | null })[];
  latest: (Who & RecentLap & { personalBestMs: number | null })[];
  health: Health;
}

/** Puts figures and names together. Names are looked up now, so one given later applies to laps already driven. */
export class Reports {
  constructor(
    private readonly track: Track,
    private readonly translate: Translate,
  ) {}

  who(transponder: string): Who {
    const { driver, class: className } = this.track.roster.identify(transponder);
    return { transponder, driver, class: className };
  }

  board(board: Board): BoardRow[] {
    return board.ranking().map((runner) => this.row(runner));
  }

  driver(runner: Runner): DriverReport {
    return {
      ...this.row(runner),
      personalBestMs: this.personalBestMs(runner.transponder),
      recent: runner.recent,
      stints: runner.stints,
    };
  }

  records(): (Who & BestLap)[] {
    return this.track.store.personalBests().map((lap) => ({ ...lap, ...this.who(lap.transponder) }));
  }

  health(): Health {
    const { store, neighbours, rosterProblem } = this.track;
    const weakTransponders = this.weakTransponders(store.sessions.current.board);
    const { problem, waiting } = store.writer;
    const { decoder, upload } = neighbours;
    // The short form of the cause, because anyone may read this and the long one holds paths.
    const cause = problem && this.translate(asStatus(problem));
    return {
      ok: decoder.heard && !problem,
      decoder,
      store: { ok: !problem, cause, waiting, ...store.counters },
      upload,
      rosterOk: !rosterProblem,
      weakTransponders,
    };
  }

  /** Everything that the dashboard shows live, bounded in size. */
  view(): View {
    const { store, title } = this.track;
    const { label, board } = store.sessions.current;
    const recent = new Set([...board.runners.values()].slice(-VIEW_ROWS));
    const shown = board.ranking().filter((runner, rank) => rank < VIEW_ROWS || recent.has(runner));
    const { trackRecord } = store;
    return {
      title,
      session: label,
      trackRecord: trackRecord ? { ...trackRecord, ...this.who(trackRecord.transponder) } : null,
      board: shown.map((runner) => ({
        ...this.row(runner),
        onTrack: runner.isOnTrack,
        personalBestMs: this.personalBestMs(runner.transponder),
        last: runner.recent.findLast((lap) => !lap.struck) ?? null,
      })),
      latest: board.latest.map(({ transponder, lap }) => ({
        ...this.who(transponder),
        ...lap,
        personalBestMs: this.personalBestMs(transponder),
      })),
      health: this.health(),
    };
  }

  private row({ transponder, total }: Runner): BoardRow {
    return { ...this.who(transponder), ...total.figures };
  }

  private personalBestMs(transponder: string): number | null {
    return this.track.store.personalBest(transponder)?.lapTimeMs ?? null;
  }

  private weakTransponders(board: Board): Health['weakTransponders'] {
    const signals = [...board.runners.values()].flatMap(({ transponder, strength, total }) =>
      strength !== null && total.laps >= MIN_LAPS_FOR_SIGNAL ? { transponder, strength: Math.round(strength) } : [],
    );
    const median = new RunningMedian();
    for (const { strength } of signals) median.add(strength);
    const fieldStrength = Math.round(median.value);
    return signals
      .filter(({ strength }) => strength < fieldStrength * WEAK_SHARE)
      .slice(-MAX_WEAK)
      .map(({ transponder, strength }) => ({ ...this.who(transponder), strength, fieldStrength }));
  }
}
