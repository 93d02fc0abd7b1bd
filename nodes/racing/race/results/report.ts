import { lowerMedian } from '../../../base/sorted';
import type {
  Correction,
  Placing,
  Question,
  RaceHead,
  RaceNote,
  RaceState,
  Result,
  Stray,
} from '../../../contract/race';
import type { Scoreboard } from '../counting/counter';
import type { Entrant } from '../counting/field';
import { Race } from '../recording/race';
import { holesOf } from '../counting/holes';
import type { Amendment } from '../recording/lines';
import type { Namer } from '../../trackside';
import { crossingsOfStray } from '../asking/about-the-field';
import type { Score } from '../counting/scoring';

/** A lap of this many usual ones is listed as `doubled`. */
const DOUBLED = { from: 1.7, until: 2.4, amongLaps: 3 };
const JOINED_LAPS_NEEDED = 3;

/** What only the timer that is running a race can tell of it. */
export interface LiveClock {
  seconds: number;
  isCounting: boolean;
  isRough: boolean;
}

function stateOf(race: Race, { zeroUs }: Scoreboard, isCounting: boolean): RaceState {
  if (race.isAbandoned) return 'abandoned';
  if (race.isOver) return 'finished';
  if (isCounting || !race.stages.has('go')) return 'countdown';
  if (race.isPaused) return 'paused';
  return zeroUs === undefined && race.rules.start !== 'grid' ? 'waiting' : 'running';
}

export function correctionOf({ number, kind, transponder, value, insertedUs = [], into }: Amendment): Correction {
  const parts = kind === 'add' && insertedUs.length > 1 ? insertedUs.length + 1 : undefined;
  return { number, kind, transponder, value, ...(parts && { parts }), ...(into && { into }) };
}

export function headOf(race: Race, board: Scoreboard, questions: Question[], live?: LiveClock): RaceHead {
  const { rules, local, name = '', meeting } = race.opening;
  const { scores, flagMs = Infinity } = board;
  const state = stateOf(race, board, live?.isCounting ?? false);
  const joinedUs = scores.flatMap(({ car }) => car.joinedUs);
  const isJoined = joinedUs.length >= JOINED_LAPS_NEEDED;
  const noted = [...race.notes].filter((note) => note !== 'blind' || !race.stages.has('closed'));
  const notes = [...new Set<RaceNote>([...noted, ...holesOf(race, board).map(({ cause }) => cause)])];
  if (isJoined) notes.push('joined');
  if (race.stoppedUs < Infinity) notes.push('stopped');
  const seconds = live?.seconds ?? Math.floor((scores[0]?.totalMs ?? 0) / 1000);
  return {
    id: race.id,
    name,
    ...(meeting && { label: meeting.label }),
    state,
    rules,
    local,
    seconds,
    ...(live?.isRough && { isClockRough: true }),
    flag: state === 'running' && (seconds * 1000 >= flagMs || scores.some(({ finished }) => finished)),
    notes,
    suggestedShortest: isJoined ? Math.floor((0.75 * Math.min(...joinedUs)) / 1e6) : null,
    corrections: race.amendments.map(correctionOf),
    provisional: questions.length > 0,
    questionCount: questions.length,
  };
}

export function placingOf(score: Score, nameOf: Namer): Placing {
  return {
    place: score.place,
    ...nameOf(score),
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

export function resultOf(score: Score, nameOf: Namer): Result {
  const { car, driven, hasStarted } = score;
  const lapsMs = Array.from({ length: driven }, (_, index) => car.lapMs(index));
  const usualMs = driven < DOUBLED.amongLaps ? NaN : (lowerMedian(lapsMs) ?? NaN);
  const isDoubled = (lapMs: number): boolean => lapMs >= DOUBLED.from * usualMs && lapMs <= DOUBLED.until * usualMs;
  return {
    ...placingOf(score, nameOf),
    lapsMs,
    lineMs: hasStarted ? car.lineMs : 0,
    untimed: [...car.untimed].filter((index) => index < driven).map((index) => index + 1),
    doubled: lapsMs.flatMap((lapMs, index) => (isDoubled(lapMs) ? index + 1 : [])),
  };
}

export function strayOf(race: Race, entrant: Entrant, nameOf: Namer): Stray {
  return {
    ...nameOf({ entrant, transponder: entrant.traces[0].transponder }),
    crossings: crossingsOfStray(race, entrant),
  };
}
