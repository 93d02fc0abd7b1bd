import { MAX_LAP_SECONDS } from '../../base/messages';
import { decimal, readField, whole } from '../../base/settings';
import { oneLine, Problem } from '../../base/texts';
import type { RaceCorrection } from '../../contract/commands';
import type { Question } from '../../contract/race';
import { circulateApart } from './apart';
import type { Scoreboard } from './counter';
import { fieldOf } from './field';
import { Heat } from './heat';
import { holesOf } from './holes';
import { countFirstCrossing, crossByHand, removeLap, splitLap } from './lap-corrections';
import type { Amendment } from './lines';
import { raceClockMs } from './questions/about-holes';
import { crossingOfQuestion } from './questions/asking';
import { openQuestions } from './questions/questions';
import type { Score } from './scoring';
import { Trace } from './trace';

const MAX_AMENDMENTS = 1000;

export type NewAmendment = Omit<Amendment, 'number'>;
type Wanted = Exclude<RaceCorrection, { action: 'undo' }>;

function traceOf(heat: Heat, transponder: string): Trace {
  const trace = heat.trace(transponder);
  if (!trace) throw new Problem('race.notHeard', { transponder: oneLine(transponder, 40), id: heat.id });
  return trace;
}

/** Finds the row of a car by any of its transponders. */
export function findScore(heat: Heat, { scores }: Scoreboard, transponder: string): Score | undefined {
  const trace = heat.trace(transponder);
  return trace && scores.find(({ entrant }) => entrant.traces.includes(trace));
}

function scoreFor(heat: Heat, board: Scoreboard, transponder: string): Score {
  const score = findScore(heat, board, transponder);
  if (!score) throw new Problem('race.noSuchCar', { transponder: oneLine(transponder, 40), id: heat.id });
  return score;
}

function penalty({ transponder }: Score, { seconds, laps }: Wanted & { action: 'penalty' }): NewAmendment {
  if ((seconds === undefined) === (laps === undefined)) throw new Problem('race.usage');
  if (laps !== undefined) return { kind: 'laps', transponder, value: readField('laps', whole(1, 1, 999), laps) };
  return { kind: 'seconds', transponder, value: readField('seconds', decimal(1, 0.001, 3600), seconds) };
}

/** A row's transponder stands for the whole car, and any other for itself. */
function meantBy(heat: Heat, board: Scoreboard, typed: string): { transponder: string; traces: Trace[] } {
  const trace = traceOf(heat, typed);
  const score = findScore(heat, board, typed);
  const car =
    score?.transponder === trace.transponder ? score.entrant : board.strays.find(({ traces }) => traces[0] === trace);
  const traces = car?.traces ?? [trace];
  return { transponder: traces[0].transponder, traces };
}

function merge(heat: Heat, board: Scoreboard, typed: string, typedInto: string): NewAmendment | null {
  const target = scoreFor(heat, board, typedInto);
  if (findScore(heat, board, typed) === target) return null;
  const { transponder, traces } = meantBy(heat, board, typed);
  const into = target.transponder;
  if (circulateApart(heat, traces, target.entrant.traces)) throw new Problem('race.apart', { transponder, into });
  return { kind: 'merge', transponder, value: 0, into };
}

function drop(heat: Heat, board: Scoreboard, typed: string): NewAmendment | null {
  const { transponder } = meantBy(heat, board, typed);
  const isDropped = fieldOf(heat).some(
    ({ traces, admission }) => admission === 'dropped' && traces[0].transponder === transponder,
  );
  return isDropped ? null : { kind: 'drop', transponder, value: 0 };
}

function countBack(heat: Heat, board: Scoreboard): NewAmendment | null {
  if (heat.countedBackUs < Infinity) return null;
  const atUs = holesOf(heat, board)[0]?.fromUs;
  const clockMs = typeof atUs === 'number' ? raceClockMs(heat, board, atUs) : 0;
  if (typeof atUs !== 'number' || clockMs === 0) throw new Problem('race.noHole', { id: heat.id });
  return { kind: 'countback', transponder: '', value: clockMs / 1000, atUs };
}

/** Leaves one question as it is, or all of one car's, or all that are open. */
function leave(
  heat: Heat,
  board: Scoreboard,
  open: Question[],
  wanted: Wanted & { action: 'leave' },
): NewAmendment | null {
  const typed = wanted.transponder;
  const named = typed && (findScore(heat, board, typed)?.transponder ?? traceOf(heat, typed).transponder);
  const left = open.filter(
    ({ id, transponder }) => (wanted.question ?? id) === id && (named ?? transponder) === transponder,
  );
  const [first, second] = left;
  if (!first) return null;
  const transponder = named ?? (second ? '' : (first.transponder ?? ''));
  return { kind: 'leave', transponder, value: left.length, questions: left.map(({ id }) => id) };
}

function unnumbered(heat: Heat, board: Scoreboard, wanted: Wanted): NewAmendment | null {
  const open = openQuestions(heat, board);
  if (wanted.question !== undefined && !open.some(({ id }) => id === wanted.question)) return null;
  switch (wanted.action) {
    case 'abandon':
      return heat.isAbandoned ? null : { kind: 'abandon', transponder: '', value: 0 };
    case 'countback':
      return countBack(heat, board);
    case 'leave':
      return leave(heat, board, open, wanted);
    case 'shortest': {
      const value = readField('shortest', decimal(1, 0.001, MAX_LAP_SECONDS), wanted.seconds);
      return Math.round(value * 1e6) === heat.shortestUs ? null : { kind: 'shortest', transponder: '', value };
    }
    case 'enter': {
      const { transponder } = traceOf(heat, wanted.transponder);
      return findScore(heat, board, transponder) ? null : { kind: 'enter', transponder, value: 0 };
    }
    case 'drop':
      return drop(heat, board, wanted.transponder);
    case 'merge':
      return merge(heat, board, wanted.transponder, wanted.into);
  }

  const score = scoreFor(heat, board, wanted.transponder);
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
      return crossByHand(heat, board, score, wanted);
    case 'first':
      return countFirstCrossing(heat, board, score, wanted.laps, crossingOfQuestion(wanted.question));
  }
}

/** Returns null if the same correction has been made already. */
export function amendmentOf(heat: Heat, board: Scoreboard, wanted: Wanted): Amendment | null {
  const amendment = unnumbered(heat, board, wanted);
  if (!amendment) return null;
  // A race can always be abandoned, or it could never be got rid of.
  if (heat.amendments.length >= MAX_AMENDMENTS && amendment.kind !== 'abandon')
    throw new Problem('race.tooManyCorrections', { max: MAX_AMENDMENTS });
  return { number: heat.lastAmendment + 1, ...amendment };
}
