import { lowerMedian } from '../../../base/sorted';
import type { Who } from '../../../contract/laps';
import type { Correction, Placing, Question, RaceHead, RaceNote, RaceState } from '../../../contract/race';
import { openQuestions } from '../asking/questions';
import type { Scoreboard } from '../counting/counter';
import { crossingsOf, unnamedCarOf } from '../counting/field';
import { holesOf } from '../counting/holes';
import type { Score } from '../counting/scoring';
import type { Amendment } from '../recording/amendments';
import type { Race } from '../recording/race';
import type { Sheet, SheetRow } from '../recording/sheet';

/** A lap of this many usual ones is listed as `doubled`. */
const DOUBLED = { from: 1.7, until: 2.4, amongLaps: 3 };
const JOINED_LAPS_NEEDED = 3;

/** What is said of a race beside its rows. */
export type Verdict = Pick<Sheet, 'seconds' | 'notes' | 'suggestedShortest' | 'questions'>;

/** How a race stands at one moment. */
export interface Standing extends Verdict {
  board: Scoreboard;
}

/** What only the timer that is running a race can tell of it. */
export interface LiveClock {
  state: RaceState;
  seconds: number;
  flag: boolean;
  isRough: boolean;
}

export function standingOn(race: Race, board: Scoreboard): Standing {
  const holes = holesOf(race, board);
  const questions: Question[] = openQuestions(race, board, holes);
  const joinedUs = board.scores.flatMap(({ car }) => car.joinedUs);
  const isJoined = joinedUs.length >= JOINED_LAPS_NEEDED;
  // Release 3 noted a silent decoder until its clock had shown that nothing was missing.
  const noted = [...race.notes].filter((note) => note !== 'blind' || race.takesPassings);
  const notes = [...new Set<RaceNote>([...noted, ...holes.map(({ cause }) => cause)])];
  if (isJoined) notes.push('joined');
  if (race.stoppedUs < Infinity) notes.push('stopped');
  return {
    board,
    questions,
    notes,
    seconds: Math.max(0, Math.floor((board.scores[0]?.totalMs ?? 0) / 1000)),
    suggestedShortest: isJoined ? Math.floor((0.75 * Math.min(...joinedUs)) / 1e6) : null,
  };
}

export function correctionOf(amendment: Amendment): Correction {
  const { number, transponder, value } = amendment;
  const common = { number, transponder, value };
  switch (amendment.kind) {
    case 'add': {
      const parts = amendment.insertedUs.length + 1;
      return { ...common, kind: 'add', ...(parts > 2 && { parts }) };
    }
    case 'merge':
      return { ...common, kind: 'merge', into: amendment.into };
    case 'swap':
      return { ...common, kind: 'driver', into: amendment.into };
    case 'driver': {
      const { driverId = null, card = '' } = amendment.who;
      return { ...common, kind: 'driver', driver: { driverId, transponder: card } };
    }
    default:
      return { ...common, kind: amendment.kind };
  }
}

/** A race that is over has no `live` clock. */
export function headOf(race: Race, local: string, verdict: Verdict, live: LiveClock | undefined): RaceHead {
  const { rules, name = '', meeting } = race.opening;
  const ended = race.phase.name === 'abandoned' ? 'abandoned' : 'finished';
  return {
    id: race.id,
    name,
    ...(meeting && { label: meeting.label }),
    state: live?.state ?? ended,
    rules,
    local,
    seconds: live?.seconds ?? verdict.seconds,
    ...(live?.isRough && { isClockRough: true }),
    ...(live?.state === 'countdown' && race.isUnderRedFlag && { isRestarting: true }),
    flag: live?.flag ?? false,
    notes: verdict.notes,
    suggestedShortest: verdict.suggestedShortest,
    corrections: race.amendments.map(correctionOf),
    provisional: verdict.questions.length > 0,
    questionCount: verdict.questions.length,
  };
}

export function figuresOf(score: Score): Omit<Placing, keyof Who> {
  return {
    place: score.place,
    laps: score.laps,
    totalMs: score.totalMs,
    lastMs: score.lastMs,
    bestMs: score.bestMs,
    lapsDown: score.lapsDown,
    gapMs: score.gapMs,
    gapIsPredicted: score.gapIsPredicted,
    predicted: score.predicted,
    finished: score.finished,
    corrected: score.corrected,
    disqualified: score.disqualified,
    gridSlot: score.gridSlot,
  };
}

function doubledAmong(lapsMs: number[]): number[] {
  const usualMs = lowerMedian(lapsMs);
  if (usualMs === undefined || lapsMs.length < DOUBLED.amongLaps) return [];
  const isDoubled = (lapMs: number): boolean => lapMs >= DOUBLED.from * usualMs && lapMs <= DOUBLED.until * usualMs;
  return lapsMs.flatMap((lapMs, index) => (isDoubled(lapMs) ? index + 1 : []));
}

function rowOf(score: Score): SheetRow {
  const { car, entrant, driven, hasStarted, bestLap } = score;
  const lapsMs = Array.from({ length: driven }, (_, index) => car.lapMs(index));
  return {
    ...unnamedCarOf(entrant, score.transponder),
    listedAs: entrant.seat.listedAs,
    hasStarted,
    bestWholeLapMs: bestLap !== undefined && car.isWholeLap(bestLap) ? score.bestMs : null,
    figures: {
      ...figuresOf(score),
      lapsMs,
      lineMs: hasStarted ? car.lineMs : 0,
      untimed: [...car.untimed].filter((index) => index < driven).map((index) => index + 1),
      doubled: doubledAmong(lapsMs),
    },
  };
}

export function sheetOf(race: Race, { board, ...verdict }: Standing): Sheet {
  const strays = board.strays.map((entrant) => ({
    ...unnamedCarOf(entrant, entrant.traces[0].transponder),
    crossings: crossingsOf(race, entrant),
  }));
  return { ...verdict, rows: board.scores.map(rowOf), strays };
}
