import { lowerMedian } from '../../../base/sorted';
import type { RaceCorrection } from '../../../contract/commands';
import type { Scoreboard } from '../counting/counter';
import { Race } from '../recording/race';
import { MAX_PARTS } from '../rules';
import type { Score } from '../counting/scoring';
import { LATE_LAPS } from '../counting/starts';
import { mergeAnswers } from './about-the-field';
import { type Finding, lapOf, toMs } from './finding';
import { fitsBetter, usualLapUs } from './odd-laps';

const JUMP_START_PENALTY_SECONDS = 10;
/** In a staggered start, a car has left late if it waited this many times the others' interval. */
const LATE_INTERVALS = 2.5;
const SHORTEST_INTERVAL_US = 1.2e6;

function jumpStartQuestions({ car, transponder }: Score): Finding[] {
  const isPunished = car.crossings.amendments.some(({ kind }) => kind === 'seconds' || kind === 'laps');
  return car.starts.flatMap(({ jumpUs, fromUs }): Finding[] => {
    if (jumpUs === undefined || isPunished) return [];
    const answers: RaceCorrection[] = [
      { action: 'penalty', transponder, seconds: JUMP_START_PENALTY_SECONDS },
      { action: 'penalty', transponder, laps: 1 },
    ];
    return [{ kind: 'jump-start', transponder, timeMs: toMs(fromUs - jumpUs), atUs: jumpUs, answers }];
  });
}

/** Asks about a first crossing that looks like a car being carried to its place. */
function earlyFirstQuestions(score: Score, { starts }: Scoreboard): Finding[] {
  const { car, transponder } = score;
  const [start] = car.starts;
  const [field] = starts.ofField;
  const usualUs = usualLapUs(car, Math.min(car.endsUs.length, score.driven), starts.paceUs);
  if (!start || !field || usualUs === undefined || car.crossings.vouchedBy(start.firstUs)) return [];
  const question = { kind: 'early-first', transponder, atUs: start.firstUs } as const;

  if (start.endsLap) {
    const runUs = start.firstUs - start.zeroUs;
    if (!field.isLong || runUs >= field.runUs / 2) return [];
    return [{ ...question, timeMs: toMs(field.runUs - runUs), answers: [{ action: 'remove', ...lapOf(score, 0) }] }];
  }
  const earlyReadUs = car.earlyReadsUs.get(0);
  const endUs = car.endsUs[0];
  if (earlyReadUs === undefined || endUs === undefined || !fitsBetter(endUs - earlyReadUs, car.lapUs(0), usualUs))
    return [];
  return [
    { ...question, timeMs: toMs(earlyReadUs - start.firstUs), answers: [{ action: 'remove', ...lapOf(score, -1) }] },
  ];
}

function firstCrossingAnswers(transponder: string, choices: number[], asCounted: number): RaceCorrection[] {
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
    const missed = Math.max(1, Math.round(lateUs / (usualLapUs(car, score.driven, starts.paceUs) ?? lapUs)));
    const choices = [ifStalled + missed, ifStalled + missed - 1, ifStalled];
    const answers = [
      ...mergeAnswers(race, score.entrant, board),
      ...firstCrossingAnswers(transponder, choices, endsLap ? 1 : 0),
    ];
    const evidence = { count: endsLap ? 1 : 0, timeMs: toMs(firstUs - zeroUs), usualMs: toMs(usualRunUs) };
    return [{ kind: 'late-first', transponder, ...evidence, atUs: firstUs, answers }];
  });
}

/** Asks about each car of a staggered start that left most of a lap after the first, and not in its turn. */
export function missedStartQuestions(race: Race, board: Scoreboard): Finding[] {
  const starters = board.scores.filter(({ hasStarted }) => hasStarted).sort((a, b) => a.car.firstUs - b.car.firstUs);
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
    const answers = [
      ...mergeAnswers(race, score.entrant, board),
      ...firstCrossingAnswers(transponder, [missed, missed - 1], 0),
    ];
    return [
      { kind: 'missed-start', transponder, timeMs: toMs(lateUs), usualMs: toMs(lapUs), atUs: car.firstUs, answers },
    ];
  });
}

export function startQuestions(race: Race, score: Score, board: Scoreboard): Finding[] {
  const early = earlyFirstQuestions(score, board);
  if (race.rules.start === 'staggered') return early;
  return [...jumpStartQuestions(score), ...early, ...lateFirstQuestions(race, score, board)];
}
