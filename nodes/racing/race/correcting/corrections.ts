import { MAX_LAP_SECONDS } from '../../../base/messages';
import { decimal, readField, whole } from '../../../base/settings';
import { oneLine, Problem } from '../../../base/texts';
import type { RaceCorrection } from '../../../contract/commands';
import type { Question } from '../../../contract/race';
import { circulateApart } from '../counting/apart';
import type { Scoreboard } from '../counting/counter';
import { fieldOf } from '../counting/field';
import { Race } from '../recording/race';
import { holesOf } from '../counting/holes';
import { countFirstCrossing, crossByHand, removeLap, splitLap } from './lap-corrections';
import { changeDriver, isOfSameEntry, type RaceNames } from './driver-corrections';
import type { Amendment, NewAmendment } from '../recording/amendments';
import { canCountBackTo, raceClockMs } from '../asking/about-holes';
import { crossingOfQuestion } from '../asking/finding';
import { openQuestions } from '../asking/questions';
import type { Score } from '../counting/scoring';
import { Trace } from '../recording/trace';

const MAX_AMENDMENTS = 1000;

type Wanted = Exclude<RaceCorrection, { action: 'undo' }>;

function traceOf(race: Race, transponder: string): Trace {
  const trace = race.trace(transponder);
  if (!trace) throw new Problem('race.notHeard', { transponder: oneLine(transponder, 40), id: race.id });
  return trace;
}

/** Finds the row of a car by any of its transponders. */
export function findScore(race: Race, { scores }: Scoreboard, transponder: string): Score | undefined {
  const trace = race.trace(transponder);
  return trace && scores.find(({ entrant }) => entrant.traces.includes(trace));
}

function scoreFor(race: Race, board: Scoreboard, transponder: string): Score {
  const score = findScore(race, board, transponder);
  if (!score) throw new Problem('race.noSuchCar', { transponder: oneLine(transponder, 40), id: race.id });
  return score;
}

function penalty({ transponder }: Score, { seconds, laps }: Wanted & { action: 'penalty' }): NewAmendment {
  if ((seconds === undefined) === (laps === undefined)) throw new Problem('race.usage');
  if (laps !== undefined) return { kind: 'laps', transponder, value: readField('laps', whole(1, 1, 999), laps) };
  return { kind: 'seconds', transponder, value: readField('seconds', decimal(1, 0.001, 3600), seconds) };
}

/** A row's transponder stands for the whole car, and any other for itself. */
function meantBy(race: Race, board: Scoreboard, typed: string): { transponder: string; traces: Trace[] } {
  const trace = traceOf(race, typed);
  const score = findScore(race, board, typed);
  const car =
    score?.transponder === trace.transponder ? score.entrant : board.strays.find(({ traces }) => traces[0] === trace);
  const traces = car?.traces ?? [trace];
  return { transponder: traces[0].transponder, traces };
}

function merge(
  race: Race,
  board: Scoreboard,
  wanted: Wanted & { action: 'merge' },
  raceNames: RaceNames,
): NewAmendment | null {
  const { transponder: typed, into: typedInto } = wanted;
  const target = scoreFor(race, board, typedInto);
  if (findScore(race, board, typed) === target) return null;
  const { transponder, traces } = meantBy(race, board, typed);
  const into = target.transponder;
  if (circulateApart(race, traces, target.entrant.traces)) throw new Problem('race.apart', { transponder, into });
  const wasTheirs = isOfSameEntry(race, transponder, target.entrant, raceNames) || undefined;
  return { kind: 'merge', transponder, value: 0, into, wasTheirs };
}

function drop(race: Race, board: Scoreboard, typed: string): NewAmendment | null {
  const { transponder } = meantBy(race, board, typed);
  const isDropped = fieldOf(race).some(
    ({ traces, admission }) => admission === 'dropped' && traces[0].transponder === transponder,
  );
  return isDropped ? null : { kind: 'drop', transponder, value: 0 };
}

function countBack(race: Race, board: Scoreboard): NewAmendment | null {
  if (race.countedBackUs < Infinity) return null;
  const atUs = holesOf(race, board)[0]?.fromUs;
  if (typeof atUs !== 'number' || !canCountBackTo(board, atUs)) throw new Problem('race.noHole', { id: race.id });
  return { kind: 'countback', transponder: '', value: raceClockMs(race, board, atUs) / 1000, atUs };
}

/** Leaves one question as it is, or all of one car's, or all that are open. */
function leave(
  race: Race,
  board: Scoreboard,
  open: Question[],
  wanted: Wanted & { action: 'leave' },
): NewAmendment | null {
  const typed = wanted.transponder;
  const named = typed && (findScore(race, board, typed)?.transponder ?? traceOf(race, typed).transponder);
  const left = open.filter(
    ({ id, transponder }) => (wanted.question ?? id) === id && (named ?? transponder) === transponder,
  );
  const [first, second] = left;
  if (!first) return null;
  const transponder = named ?? (second ? '' : (first.transponder ?? ''));
  return { kind: 'leave', transponder, value: left.length, questions: left.map(({ id }) => id) };
}

function unnumbered(race: Race, board: Scoreboard, wanted: Wanted, raceNames: RaceNames): NewAmendment | null {
  const open = openQuestions(race, board, holesOf(race, board));
  if (wanted.question !== undefined && !open.some(({ id }) => id === wanted.question)) return null;
  switch (wanted.action) {
    case 'abandon':
      return race.phase.name === 'abandoned' ? null : { kind: 'abandon', transponder: '', value: 0 };
    case 'countback':
      return countBack(race, board);
    case 'leave':
      return leave(race, board, open, wanted);
    case 'shortest': {
      const value = readField('shortest', decimal(1, 0.001, MAX_LAP_SECONDS), wanted.seconds);
      return Math.round(value * 1e6) === race.shortestUs ? null : { kind: 'shortest', transponder: '', value };
    }
    case 'enter': {
      const { transponder } = traceOf(race, wanted.transponder);
      return findScore(race, board, transponder) ? null : { kind: 'enter', transponder, value: 0 };
    }
    case 'drop':
      return drop(race, board, wanted.transponder);
    case 'merge':
      return merge(race, board, wanted, raceNames);
    case 'driver': {
      const stray = board.strays.find(({ traces }) => traces.includes(traceOf(race, wanted.transponder)));
      return changeDriver(race, stray ?? scoreFor(race, board, wanted.transponder).entrant, wanted, raceNames);
    }
  }

  const score = scoreFor(race, board, wanted.transponder);
  switch (wanted.action) {
    case 'penalty':
      return penalty(score, wanted);
    case 'disqualify':
      return score.disqualified ? null : { kind: 'disqualify', transponder: score.transponder, value: 0 };
    case 'add':
      return splitLap(score, wanted);
    case 'remove':
      return removeLap(score, wanted);
    case 'cross':
      return crossByHand(race, board, score, wanted);
    case 'first':
      return countFirstCrossing(race, board, score, wanted.laps, crossingOfQuestion(wanted.question));
  }
}

/** Returns null if the same correction has been made already. */
export function amendmentOf(race: Race, board: Scoreboard, wanted: Wanted, raceNames: RaceNames): Amendment | null {
  const amendment = unnumbered(race, board, wanted, raceNames);
  if (!amendment) return null;
  // A race can always be abandoned, or it could never be got rid of.
  if (race.amendments.length >= MAX_AMENDMENTS && amendment.kind !== 'abandon')
    throw new Problem('race.tooManyCorrections', { max: MAX_AMENDMENTS });
  return { number: race.lastAmendment + 1, ...amendment };
}
