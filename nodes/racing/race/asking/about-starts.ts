import { lowerMedian } from '../../../base/sorted';
import type { RaceCorrection } from '../../../contract/commands';
import type { Scoreboard } from '../counting/counter';
import { Race } from '../recording/race';
import { MAX_PARTS } from '../rules';
import type { Score } from '../counting/scoring';
import { LATE_LAPS } from '../counting/starts';
import { mergeAnswers } from './about-the-field';
import { type Finding, type LapAnswer, lapOf, toMs } from './finding';
import { fitsBetter, quickestLapUs, usualLapUs } from './odd-laps';

const JUMP_START_PENALTY_SECONDS = 10;
/** In a staggered start, a car has left late if it waited this many times the others' interval. */
const LATE_INTERVALS = 2.5;
const SHORTEST_INTERVAL_US = 1.2e6;

function jumpStartQuestions({ counting }: Race, { car, transponder }: Score): Finding[] {
  // Release 3 took any penalty for the answer, and did not store which it was.
  const hasPenalty = car.crossings.amendments.some(({ kind }) => kind === 'seconds' || kind === 'laps');
  const isPunished = hasPenalty && counting.asks === 'everything';
  return car.starts.flatMap(({ jumpUs, fromUs }): Finding[] => {
    if (jumpUs === undefined || isPunished) return [];
    const answers: RaceCorrection[] = [
      { action: 'penalty', transponder, seconds: JUMP_START_PENALTY_SECONDS },
      { action: 'penalty', transponder, laps: 1 },
    ];
    return [{ kind: 'jump-start', transponder, timeMs: toMs(fromUs - jumpUs), atUs: jumpUs, answers, isUrgent: true }];
  });
}

/** Asks about a first crossing that looks like a car being carried to its place. */
function earlyFirstQuestions(score: Score, { starts }: Scoreboard): Finding[] {
  const { car, transponder } = score;
  const [start] = car.starts;
  const [field] = starts.ofField;
  const usualUs = usualLapUs(car, Math.min(car.endsUs.length, score.driven), starts.paceUs);
  if (!start || !field || usualUs === undefined || car.crossings.vouchedBy(start.firstUs)) return [];
  const question = (earlyUs: number, index: number): Finding[] => {
    const ifFalse: LapAnswer = { action: 'remove', ...lapOf(score, index) };
    return [
      { kind: 'early-first', transponder, atUs: start.firstUs, timeMs: toMs(earlyUs), answers: [ifFalse], ifFalse },
    ];
  };

  if (start.endsLap) {
    const runUs = start.firstUs - start.zeroUs;
    if (!field.isLong || runUs >= field.runUs / 2) return [];
    return question(field.runUs - runUs, 0);
  }
  const earlyReadUs = car.earlyReadsUs.get(0);
  const endUs = car.endsUs[0];
  if (earlyReadUs === undefined || endUs === undefined || !fitsBetter(endUs - earlyReadUs, car.lapUs(0), usualUs))
    return [];
  return question(earlyReadUs - start.firstUs, -1);
}

function firstCrossingAnswers(
  transponder: string,
  choices: number[],
  asCounted: number,
): (LapAnswer & { action: 'first' })[] {
  const others = [...new Set(choices)].filter((laps) => laps !== asCounted && laps <= MAX_PARTS);
  return others.map((laps) => ({ action: 'first', transponder, laps }));
}

/** Asks about a car that first crossed most of a lap after the others, from a grid or a gate. */
function lateFirstQuestions(race: Race, score: Score, board: Scoreboard): Finding[] {
  const { car, transponder } = score;
  const { starts } = board;
  const lapUs = starts.lapUsOf(car.crossings);
  return car.starts.flatMap(({ firstUs, zeroUs, endsLap }, part): Finding[] => {
    const field = starts.ofField[part];
    if (!field || lapUs === undefined || firstUs > board.endUs || firstUs === Infinity) return [];
    if (car.crossings.vouchedBy(firstUs) || (score.finished && firstUs > (car.endsUs[score.driven - 1] ?? 0)))
      return [];
    const usualRunUs = race.rules.first === 'line' ? field.earliestRunUs : Math.min(field.runUs, lapUs);
    const lateUs = firstUs - zeroUs - usualRunUs;
    if (lateUs < LATE_LAPS * lapUs) return [];

    const ifStalled = field.endsLap ? 1 : 0;
    const usualUs = usualLapUs(car, score.driven, starts.paceUs) ?? lapUs;
    const missed = Math.max(1, Math.round(lateUs / usualUs));
    const choices = [ifStalled + missed, ifStalled + missed - 1, ifStalled];
    const count = endsLap ? 1 : 0;
    const mergers = mergeAnswers(race, score.entrant, board);
    const firsts = firstCrossingAnswers(transponder, choices, count);
    // The car reached the line no sooner than the quickest did, and then needed its laps.
    const mostLaps = ifStalled + (firstUs - zeroUs - field.earliestRunUs) / quickestLapUs(car, usualUs);
    const ifMissed = firsts.find(({ laps }) => laps > count && laps <= mostLaps);
    const ifFalse = firsts.findLast(({ laps }) => laps < count);
    const evidence = { transponder, count, timeMs: toMs(firstUs - zeroUs), usualMs: toMs(usualRunUs), atUs: firstUs };
    const answers = [...mergers, ...firsts];
    return [{ kind: 'late-first', ...evidence, answers, ifMissed, ifFalse, isUrgent: mergers.length > 0 }];
  });
}

/** Asks about each car of a staggered start that left most of a lap after the first, and not in its turn. */
export function missedStartQuestions(race: Race, board: Scoreboard): Finding[] {
  // A car that had not left when a red flag fell is not late, though release 3 asked about it.
  const starters = board.scores
    .filter(
      ({ hasStarted, byHand, car }) =>
        hasStarted && !byHand && (car.firstUs === car.starts[0]?.firstUs || race.counting.asks === 'everything'),
    )
    .sort((a, b) => a.car.firstUs - b.car.firstUs);
  const firstsUs = starters.map(({ car }) => car.firstUs);
  const intervalsUs = firstsUs.slice(1).map((timeUs, index) => timeUs - (firstsUs[index] ?? timeUs));
  const usualIntervalUs = intervalsUs.length > 1 ? (lowerMedian(intervalsUs) ?? 0) : 0;
  const longIntervalUs = LATE_INTERVALS * Math.max(SHORTEST_INTERVAL_US, usualIntervalUs);

  let hasGapOpened = false;
  let lastSlot = 0;
  return starters.flatMap((score, index): Finding[] => {
    const { car, transponder, gridSlot } = score;
    const lapUs = board.starts.lapUsOf(car.crossings);
    const lateUs = car.firstUs - (firstsUs[0] ?? 0);
    const isOutOfTurn = gridSlot !== null && gridSlot < lastSlot;
    lastSlot = Math.max(lastSlot, gridSlot ?? 0);
    if (lapUs === undefined || lateUs < LATE_LAPS * lapUs) return [];
    hasGapOpened ||= (intervalsUs[index - 1] ?? 0) > longIntervalUs;
    if ((!hasGapOpened && !isOutOfTurn) || score.disqualified || car.crossings.vouchedBy(car.firstUs)) return [];

    const missed = Math.max(1, Math.round(lateUs / (usualLapUs(car, score.driven, board.starts.paceUs) ?? lapUs)));
    const mergers = mergeAnswers(race, score.entrant, board);
    const firsts = firstCrossingAnswers(transponder, [missed, missed - 1], 0);
    const evidence = { transponder, timeMs: toMs(lateUs), usualMs: toMs(lapUs), atUs: car.firstUs };
    const answers = [...mergers, ...firsts];
    return [{ kind: 'missed-start', ...evidence, answers, ifMissed: firsts[0], isUrgent: mergers.length > 0 }];
  });
}

export function startQuestions(race: Race, score: Score, board: Scoreboard): Finding[] {
  if (score.byHand) return jumpStartQuestions(race, score);
  const early = earlyFirstQuestions(score, board);
  if (race.rules.start === 'staggered') return early;
  return [...jumpStartQuestions(race, score), ...early, ...lateFirstQuestions(race, score, board)];
}
