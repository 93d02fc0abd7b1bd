import type { Plan, PlannedRace, RaceLabel, Run } from '../../../contract/meeting';
import { Meeting } from '../recording/meeting';
import { type Scoring, scoringOf } from '../recording/older-meetings';
import { MAX_LEGS } from '../planning/plan';
import type { RaceResult, ResultRow } from '../../race/results/results';
import type { EntryList } from './entry-list';
import { compareRuns } from './scoring';

/** What a programme has to know of races. */
export interface KnownRaces {
  resultOf(race: number): RaceResult | undefined;
  /** Who drove a car, as `Names.personOf` puts it. */
  personIn(race: number, row: ResultRow): string;
}

/** One race on a meeting's programme. */
export interface MeetingRace {
  key: string;
  classId: number;
  label: RaceLabel;
  /** A race of a lower stage goes first. That of a heat is its round. */
  stage: number;
  state: PlannedRace['state'];
  /** These are the numbers of its entries, in the order of the grid. */
  grid: number[];
  /** The start that counts, and what came of it. */
  run?: RaceRun;
  /** A final has those who have risen into it, or else the places that are still open and those who race for them. */
  risers?: number[];
  openPlaces?: number;
  contenders?: number[];
}

export interface RaceRun {
  /** The start list. An entry is on it twice if two have become one since. */
  listed: { entry: number; transponder: string }[];
  grid: number[];
  result: RaceResult;
}

export const heatKey = (classId: number, round: number, heat: number): string => `c${classId}-r${round}-h${heat}`;
export const legKey = (classId: number, final: number, leg: number): string => `c${classId}-f${final}-l${leg}`;

/** This leaves room below it for all rounds, and for the legs of as many finals as a meeting has entries. */
const A_FINAL_STAGE = 10_000;

/** Each leg goes before the next. With bump-ups, all legs of a final go before the one that its drivers rise into. */
export function stageOfLeg({ bump }: Plan, final: number, leg: number): number {
  return A_FINAL_STAGE + leg - (bump ? MAX_LEGS * (final - 1) : 0);
}

/** Answers what has become of a meeting's races. */
export class Proceedings {
  readonly scoring: Scoring;

  constructor(
    private readonly meeting: Meeting,
    private readonly list: EntryList,
    private readonly races: KnownRaces,
  ) {
    this.scoring = scoringOf(meeting.edits);
  }

  /** A race that was abandoned, or that a power cut kept from starting, is still to be run. */
  runOf(key: string): MeetingRace['run'] {
    for (const started of this.meeting.decisions.starts.get(key)?.toReversed() ?? []) {
      const result = this.races.resultOf(started.race);
      const startedAs = result?.opening.meeting;
      const isThisRace = startedAs?.id === this.meeting.id && startedAs.key === key;
      if (!result || !isThisRace || result.state === 'abandoned') continue;
      const listed = started.grid.map(([entry, transponder]) => ({ entry: this.list.numberOf(entry), transponder }));
      return { listed, grid: [...new Set(listed.map(({ entry }) => entry))], result };
    }
    return undefined;
  }

  hasSkipped(pattern: RegExp): boolean {
    return [...this.meeting.decisions.skipped].some((key) => pattern.test(key));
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
      const entry = this.list.numberOf(move.entry);
      if (move.key !== key || !grid.includes(entry)) continue;
      grid.splice(move.slot - 1, 0, ...grid.splice(grid.indexOf(entry), 1));
    }
    return grid;
  }

  /** The runs of those who were on a race's start list. Of two runs by one entry, the better counts. */
  listedRuns({ listed, result }: RaceRun): Map<number, Run> {
    const runs = new Map<number, Run>();
    for (const { entry, transponder } of listed) {
      const row = result.rows.find(({ listedAs }) => listedAs === transponder);
      if (row?.hasStarted && (!runs.has(entry) || compareRuns(row.run, runs.get(entry)) < 0)) runs.set(entry, row.run);
    }
    return runs;
  }

  /** The runs that any of these entries drove in a race without being on its list, as a marshal has said. */
  unlistedRuns({ result }: RaceRun, entries: number[]): Map<number, Run> {
    const runs = new Map<number, Run>();
    for (const row of result.rows.filter(({ hasStarted, listedAs }) => hasStarted && listedAs === null)) {
      const person = this.races.personIn(result.id, row);
      const entry = entries.find((each) => this.list.personOf(each) === person);
      if (entry !== undefined && !runs.has(entry)) runs.set(entry, row.run);
    }
    return runs;
  }
}
