import type { PlannedRace, RaceLabel, Run } from '../../../contract/meeting';
import type { Started } from '../recording/lines';
import { Meeting } from '../recording/meeting';
import { MAX_ROUNDS } from '../planning/plan';
import type { RaceResult, ResultOf, ResultRow } from '../results/result-book';

/** One race on a meeting's programme. */
export interface MeetingRace {
  key: string;
  classId: number;
  label: RaceLabel;
  state: PlannedRace['state'];
  /** These are the numbers of its entries, in the order of the grid. */
  grid: number[];
  /** The start that counts, and what came of it. */
  run?: { started: Started; result: RaceResult };
}

export const heatKey = (classId: number, round: number, heat: number): string => `c${classId}-r${round}-h${heat}`;
export const legKey = (classId: number, final: number, leg: number): string => `c${classId}-f${final}-l${leg}`;

/** All rounds go before all finals, and each round or leg before the next. */
export const stageOf = ({ label }: MeetingRace): number =>
  label.stage === 'round' ? label.round : MAX_ROUNDS + label.leg;

/** Answers what has become of a meeting's races. */
export class Proceedings {
  constructor(
    private readonly meeting: Meeting,
    private readonly resultOf: ResultOf,
  ) {}

  /** A race that was abandoned, or that a power cut kept from starting, is still to be run. */
  runOf(key: string): MeetingRace['run'] {
    for (const started of this.meeting.decisions.starts.get(key)?.toReversed() ?? []) {
      const result = this.resultOf(started.race);
      const isThisRace = result?.meeting?.id === this.meeting.id && result.meeting.key === key;
      if (isThisRace && result.state !== 'abandoned') return { started, result };
    }
    return undefined;
  }

  stateOf(key: string): MeetingRace['state'] {
    const run = this.runOf(key);
    if (run) return run.result.state === 'finished' ? 'finished' : 'running';
    return this.meeting.decisions.skipped.has(key) ? 'skipped' : 'waiting';
  }

  /** The highest number that the pattern finds in the key of a race that has been run. */
  highestStarted(pattern: RegExp): number {
    const numbers = [...this.meeting.decisions.starts.keys()].map((key) =>
      pattern.test(key) && this.runOf(key) ? Number(pattern.exec(key)?.[1]) : 0,
    );
    return Math.max(0, ...numbers);
  }

  /** Puts the cars that a marshal has moved into their slots. */
  withSlotMoves(key: string, order: number[]): number[] {
    const grid = [...order];
    for (const move of this.meeting.decisions.slotMoves) {
      if (move.key !== key || !grid.includes(move.entry)) continue;
      grid.splice(move.slot - 1, 0, ...grid.splice(grid.indexOf(move.entry), 1));
    }
    return grid;
  }
}

export const runOfRow = ({ laps, totalMs, bestMs, disqualified }: ResultRow): Run => ({
  laps,
  totalMs,
  bestMs,
  disqualified,
});

/** The rows of the listed cars that crossed, by their entries. */
export function listedRows({ started, result }: NonNullable<MeetingRace['run']>): Map<number, ResultRow> {
  const rows = new Map<number, ResultRow>();
  for (const [entry, listed] of started.grid) {
    const row = result.rows.find(({ transponders }) => transponders[0] === listed);
    if (row?.hasStarted) rows.set(entry, row);
  }
  return rows;
}
