import { MAX_LAP_SECONDS } from '../../../base/messages';
import { decimal, readField, whole } from '../../../base/settings';
import { oneLine, Problem } from '../../../base/texts';
import type { RaceCorrection } from '../../../contract/commands';
import { circulateApart } from '../counting/apart';
import { Counter, type Scoreboard } from '../counting/counter';
import { fieldOf } from '../counting/field';
import { Race } from '../recording/race';
import { holesOf } from '../counting/holes';
import { amendLaps, countByHand } from './lap-corrections';
import { changeDriver, isOfSameEntry, type RaceNames } from './driver-corrections';
import type { Amendment, NewAmendment } from '../recording/amendments';
import { raceClockMs } from '../counting/race-clock';
import { canCountBackTo } from '../asking/about-holes';
import { firstFindingOf, type Matter } from '../asking/matters';
import { amendmentsFor } from '../asking/weighing';
import type { Score } from '../counting/scoring';
import { Trace } from '../recording/trace';

const MAX_AMENDMENTS = 1000;

type Wanted = Exclude<RaceCorrection, { action: 'undo' }>;

/** How a race stands when it is corrected. `questionIds` are those of its matters that are more than remarks. */
export interface Situation {
  board: Scoreboard;
  matters: Matter[];
  questionIds: string[];
  raceNames: RaceNames;
}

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

function penalty({ transponder }: Score, { seconds, laps, question }: Wanted & { action: 'penalty' }): NewAmendment {
  if ((seconds === undefined) === (laps === undefined)) throw new Problem('race.usage');
  const common = { transponder, ...(question !== undefined && { questions: [question] }) };
  if (laps !== undefined) return { kind: 'laps', ...common, value: readField('laps', whole(1, 1, 999), laps) };
  return { kind: 'seconds', ...common, value: readField('seconds', decimal(1, 0.001, 3600), seconds) };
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

/** Leaves one question or remark as it is, or all of one car's, or all questions. */
function leave(
  race: Race,
  { board, matters, questionIds }: Situation,
  wanted: Wanted & { action: 'leave' },
): NewAmendment | null {
  const typed = wanted.transponder;
  const named = typed && (findScore(race, board, typed)?.transponder ?? traceOf(race, typed).transponder);
  const isMeant = ({ id, findings: [first] }: Matter): boolean => {
    if (named !== undefined && named !== first.transponder) return false;
    return wanted.question === undefined ? named !== undefined || questionIds.includes(id) : wanted.question === id;
  };
  const left = matters.filter(isMeant);
  const [first, second] = left;
  if (!first) return null;
  const transponder = named ?? (second ? '' : (first.findings[0].transponder ?? ''));
  const questions = left.flatMap(({ findings }) => findings.map(({ id }) => id));
  return { kind: 'leave', transponder, value: left.length, questions };
}

/** Counts every crossing that the loop may have missed of one car. */
function allMissed(race: Race, { board, matters }: Situation, typed: string): NewAmendment[] {
  const score = scoreFor(race, board, typed);
  const own = matters
    .flatMap(({ findings }) => findings)
    .filter(({ transponder }) => transponder === score.transponder);
  const answers = own.flatMap(({ ifMissed }) => ifMissed ?? []);
  if (answers.length === 0) throw new Problem('race.nothingMissed', { transponder: score.transponder });
  const amendments = amendmentsFor(race, board, score, answers);
  const earlier = amendments.filter(({ kind }) => kind !== 'cross');
  // With the laps that it was missed on before, a car may turn out to have finished already.
  const hasFinished = findScore(
    race,
    new Counter(race.withAmendments(earlier), board.parks).scoreboard(),
    typed,
  )?.finished;
  const finish = own.find(({ kind }) => kind === 'missed-finish')?.ifMissed;
  const needed = answers.filter((answer) => answer !== finish || !hasFinished);
  return needed.flatMap((answer) => amendLaps(race, board, score, answer) ?? []);
}

function unnumbered(
  race: Race,
  situation: Situation,
  wanted: Exclude<Wanted, { action: 'missed' }>,
): NewAmendment | null {
  const { board, raceNames } = situation;
  switch (wanted.action) {
    case 'abandon':
      return race.phase.name === 'abandoned' ? null : { kind: 'abandon', transponder: '', value: 0 };
    case 'countback':
      return countBack(race, board);
    case 'leave':
      return leave(race, situation, wanted);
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
    case 'count':
      return countByHand(race, board, score, wanted);
    case 'add':
    case 'remove':
    case 'cross':
    case 'first':
      return amendLaps(race, board, score, wanted);
  }
}

/** An answer for all of a car's odd laps is refused if those are no longer the ones that the marshal saw. */
function isOpen({ matters }: Situation, question: string, action: Wanted['action']): boolean {
  const own = matters.find(({ findings }) => findings.some(({ id }) => id === firstFindingOf(question)));
  const isForAll = action === 'leave' || action === 'missed';
  if (own && isForAll && own.id !== question) throw new Problem('race.lapChanged');
  return own !== undefined;
}

/** Returns none if the same correction has been made already. */
export function amendmentsOf(race: Race, situation: Situation, wanted: Wanted): Amendment[] {
  if (wanted.question !== undefined && !isOpen(situation, wanted.question, wanted.action)) return [];
  const made =
    wanted.action === 'missed' ? allMissed(race, situation, wanted.transponder) : [unnumbered(race, situation, wanted)];
  const amendments = made.filter((each) => each !== null);
  // A race can always be abandoned, or it could never be got rid of.
  if (
    amendments.length > 0 &&
    race.amendments.length + amendments.length > MAX_AMENDMENTS &&
    wanted.action !== 'abandon'
  )
    throw new Problem('race.tooManyCorrections', { max: MAX_AMENDMENTS });
  return amendments.map((amendment, index) => ({ number: race.lastAmendment + 1 + index, ...amendment }));
}
