import { lowerMedian } from '../../../base/sorted';
import type { Who } from '../../../contract/laps';
import type { Correction, Placing, RaceHead, RaceNote, RaceState, RedFlagNote } from '../../../contract/race';
import { type Matter, mattersOf } from '../asking/matters';
import { askedIn } from '../asking/questions';
import type { Scoreboard } from '../counting/counter';
import { crossingsOf, unnamedCarOf } from '../counting/field';
import { holesOf } from '../counting/holes';
import { raceClockMs } from '../counting/race-clock';
import { drivenMsOf, runOf, type Score } from '../counting/scoring';
import { type Amendment, inForce } from '../recording/amendments';
import type { Race } from '../recording/race';
import type { Sheet, SheetRow } from '../recording/sheet';

/** A lap of this many usual ones is listed as `doubled`. */
const DOUBLED = { from: 1.7, until: 2.4, amongLaps: 3 };
const JOINED_LAPS_NEEDED = 3;

/** What is said of a race beside its rows. */
export type Verdict = Omit<Sheet, 'rows' | 'strays'>;

/** How a race stands at one moment. */
export interface Standing extends Verdict {
  board: Scoreboard;
  matters: Matter[];
}

/** What only the timer that is running a race can tell of it. */
export interface LiveClock {
  state: RaceState;
  seconds: number;
  flag: boolean;
  isRough: boolean;
}

function redFlagsOf(race: Race, board: Scoreboard): RedFlagNote[] {
  return race.redFlags.map(({ atUs }, part) => {
    const atMs = raceClockMs(race, board, atUs);
    // A race of release 3 has no ends of parts, and counts up to each flag.
    const [endMs = Infinity] = board.partEndsMs.slice(part);
    return { atMs, countedToMs: endMs === Infinity ? atMs : endMs };
  });
}

export function standingOn(race: Race, board: Scoreboard): Standing {
  const holes = holesOf(race, board);
  const matters = mattersOf(race, board, holes);
  const joinedUs = board.scores.flatMap(({ car }) => car.joinedUs);
  const isJoined = joinedUs.length >= JOINED_LAPS_NEEDED;
  // Release 3 noted a silent decoder until its clock had shown that nothing was missing.
  const noted = [...race.notes].filter((note) => note !== 'blind' || race.takesPassings);
  const notes = [...new Set<RaceNote>([...noted, ...holes.map(({ cause }) => cause)])];
  if (isJoined) notes.push('joined');
  if (race.stoppedUs < Infinity) notes.push('stopped');
  return {
    board,
    matters,
    ...askedIn(race, matters),
    ...(race.redFlags.length > 0 && { redFlags: redFlagsOf(race, board) }),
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
    case 'count':
      return { ...common, kind: 'count', seconds: amendment.totalMs / 1000 };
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
    corrections: inForce(race.amendments).map(correctionOf),
    ...(verdict.redFlags && { redFlags: verdict.redFlags }),
    provisional: verdict.questions.length > 0,
    questionCount: verdict.questions.length,
    remarkCount: verdict.remarks?.length ?? 0,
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

/** The laps that a count by hand has beyond the timed ones. They share the rest of its time. */
function lapsByHandMs(score: Score): number[] {
  const { car, driven } = score;
  const count = (score.byHand?.laps ?? driven) - driven;
  const restMs = drivenMsOf(score) - (car.endsMs[driven - 1] ?? car.lineMs);
  const endMs = (laps: number): number => Math.floor((restMs * laps) / count);
  return Array.from({ length: count }, (_, index) => endMs(index + 1) - endMs(index));
}

function rowOf(score: Score): SheetRow {
  const { car, entrant, driven, hasStarted } = score;
  const timedMs = Array.from({ length: driven }, (_, index) => car.lapMs(index));
  const lapsMs = [...timedMs, ...lapsByHandMs(score)];
  return {
    ...unnamedCarOf(entrant, score.transponder),
    listedAs: entrant.seat.listedAs,
    hasStarted,
    bestWholeLapMs: runOf(score).bestMs,
    figures: {
      ...figuresOf(score),
      lapsMs,
      lineMs: hasStarted ? car.lineMs : 0,
      untimed: lapsMs.flatMap((_, index) => (index >= driven || car.untimed.has(index) ? index + 1 : [])),
      doubled: doubledAmong(lapsMs),
    },
  };
}

export function sheetOf(race: Race, standing: Standing): Sheet {
  const { board, seconds, notes, suggestedShortest, questions, remarks, stakes, redFlags } = standing;
  const strays = board.strays.map((entrant) => ({
    ...unnamedCarOf(entrant, entrant.traces[0].transponder),
    crossings: crossingsOf(race, entrant),
  }));
  return {
    seconds,
    notes,
    suggestedShortest,
    questions,
    remarks,
    stakes,
    redFlags,
    rows: board.scores.map(rowOf),
    strays,
  };
}
