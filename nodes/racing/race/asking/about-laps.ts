import { remembered } from '../../../base/remembered';
import { lowerMedian } from '../../../base/sorted';
import type { Car } from '../counting/car';
import { hasFlagFallen, type Scoreboard } from '../counting/counter';
import type { Hole, Race } from '../recording/race';
import { MAX_PARTS } from '../rules';
import { drivenMsOf, runOf, type Score } from '../counting/scoring';
import { type Finding, type LapAnswer, lapOf, toMs } from './finding';
import { type OddLap, oddLapsOf, quickestLapUs, usualLapUs } from './odd-laps';

/** A car that stopped more laps than this before its finish has most likely retired, which is a remark. */
const MAX_MISSED_AT_THE_END = 3;
/** While the race runs, a car is asked about when its finish is overdue by this share of a lap. */
const OVERDUE_LAPS = 0.5;
/** Nobody drives a lap in less than this share of the field's best. */
const IMPOSSIBLE_LAP_SHARE = 0.85;

function oddLapQuestion(score: Score, odd: OddLap, fieldsBestUs: number): Finding {
  const { car, transponder } = score;
  const { index, usualUs } = odd;
  const lapUs = car.lapUs(index);
  const evidence = { transponder, count: index + 1, timeMs: car.lapMs(index), usualMs: toMs(usualUs) };
  if (odd.kind !== 'long') {
    const atUs = car.endsUs[odd.falseEnd] ?? car.firstUs;
    const answer: LapAnswer = { action: 'remove', ...lapOf(score, odd.falseEnd) };
    const mayBeFalse = odd.kind === 'displaced' || lapUs < IMPOSSIBLE_LAP_SHARE * fieldsBestUs;
    return { kind: 'half-lap', ...evidence, atUs, answers: [answer], ifFalse: mayBeFalse ? answer : undefined };
  }
  const likely = Math.min(MAX_PARTS, Math.round(lapUs / usualUs));
  const choices = [likely, likely - 1].filter((parts) => parts >= 2);
  const answers = choices.map((parts): LapAnswer & { parts: number } => ({
    action: 'add',
    ...lapOf(score, index),
    parts,
  }));
  const ifMissed = answers.find(({ parts }) => parts * quickestLapUs(car, usualUs) <= lapUs);
  return { kind: 'long-lap', ...evidence, atUs: car.endsUs[index], answers, ifMissed };
}

/** The median of the other cars' best laps. */
function fieldsBestLapUs(scores: Score[], own: Score): number | undefined {
  const bestsUs = scores.flatMap((score) => (score === own ? [] : (runOf(score).bestMs ?? []))).map((ms) => 1000 * ms);
  return lowerMedian(bestsUs);
}

/** A hole takes crossings from the whole field, and is asked about once for all. */
function hasHole(holes: Hole[], fromUs: number, untilUs: number): boolean {
  return holes.some((hole) => hole.fromUs !== null && hole.fromUs >= fromUs && hole.fromUs < untilUs);
}

/** Between two reviews of a long race only a few cars have crossed. */
const ofCar = remembered<Car, Finding[]>();

export function oddLapQuestions(score: Score, board: Scoreboard, holes: Hole[]): Finding[] {
  const { car, driven, transponder } = score;
  const { paceUs } = board.starts;
  const counts = (odd: OddLap): boolean => (odd.kind === 'long' ? odd.index : odd.falseEnd) < driven;
  const isOfHole = ({ kind, index }: OddLap): boolean =>
    kind === 'long' && hasHole(holes, car.lapStartUs(index), car.lapStartUs(index) + car.lapUs(index));
  const asked = oddLapsOf(car, paceUs).filter((odd) => counts(odd) && !isOfHole(odd));
  if (asked.length === 0) return [];
  const fieldsBestUs = asked.some(({ kind }) => kind === 'short') ? fieldsBestLapUs(board.scores, score) : undefined;
  const state = [transponder, car.endsUs.length, car.earlyReadsUs.size, asked.length, paceUs, fieldsBestUs].join();
  return ofCar(car, state, () => asked.map((odd) => oddLapQuestion(score, odd, fieldsBestUs ?? odd.usualUs)));
}

/** Asks about a car that was on one of its last laps, and was not heard again. */
export function missedFinishQuestions(race: Race, score: Score, board: Scoreboard, holes: Hole[]): Finding[] {
  const { rules } = race;
  const { car, driven, transponder } = score;
  const hasLostClock = holes.some(({ cause }) => cause === 'clock');
  const mayStillCome = race.isUnheard && !race.isOver;
  if (score.finished || race.isUnderRedFlag || hasLostClock || mayStillCome) return [];
  // In a race by laps, a car that has lost some in a hole stops when its driver has counted them all.
  const sinceUs = rules.laps === null ? (car.endsUs[driven - 1] ?? car.firstUs) : -Infinity;
  if (hasHole(holes, sinceUs, race.stopUs)) return [];
  const usualUs = usualLapUs(car, driven, board.starts.paceUs);
  if (usualUs === undefined) return [];

  const usualMs = toMs(usualUs);
  const lastMs = Math.max(car.clockMs[driven - 1] ?? car.lineMs, car.starts.at(-1)?.clockMs ?? 0);
  const hasOwnLaps = rules.start === 'staggered' && rules.laps !== null;
  const flagMs = hasOwnLaps ? Infinity : (board.flagMs ?? (rules.time ?? Infinity) * 1000);
  const lapsToTheFlag = Math.max(1, Math.ceil((flagMs - lastMs) / usualMs));
  const missing = Math.min(lapsToTheFlag, (rules.laps ?? Infinity) - driven);
  const waitedUntilUs = race.isOver ? race.stopUs : board.nowUs;
  const overdueMs = lastMs + (Math.min(missing, MAX_MISSED_AT_THE_END) + OVERDUE_LAPS) * usualMs;
  if (missing < 1 || waitedUntilUs < (car.usAt(overdueMs) ?? Infinity)) return [];

  // After a red flag the total is behind the clock, and a marshal is told the time that the result will show.
  const isTotal = race.redFlags.length > 0 && race.counting.redFlagsCount === 'back';
  const totalMs = isTotal ? drivenMsOf(score) : lastMs;
  // A car that was still on its way at a red flag, and has not restarted, has missed no finish.
  const dueUs = car.usAt(lastMs + missing * usualMs) ?? Infinity;
  const isLeftAtFlag = isTotal && car.starts.every(({ zeroUs, untilUs }) => zeroUs === Infinity || untilUs < dueUs);
  if (isLeftAtFlag && !race.isOver) return [];
  const secondsAfter = (laps: number): number => (totalMs + laps * usualMs) / 1000;
  const evidence = { transponder, count: driven, timeMs: totalMs, usualMs, atUs: car.endsUs[driven - 1] };
  if (missing > MAX_MISSED_AT_THE_END || isLeftAtFlag) {
    const answer = { action: 'count', transponder, laps: driven + missing, seconds: secondsAfter(missing) } as const;
    return hasFlagFallen(race, board) ? [{ kind: 'stopped', ...evidence, answers: [answer] }] : [];
  }
  const answers: LapAnswer[] = [];
  for (let parts = missing; parts >= 1; parts--)
    answers.push({ action: 'cross', transponder, seconds: secondsAfter(parts), parts, ...(isTotal && { isTotal }) });
  // A car whose staggered start was missed stops a lap before its late clock has run out.
  if (rules.start === 'staggered') answers.push({ action: 'first', transponder, laps: 1 });
  return [{ kind: 'missed-finish', ...evidence, answers, ifMissed: answers[0] }];
}

/** A dead transponder looks like a car that stayed away. The answer has the middle car's result, for a marshal to correct. */
export function unheardRemarks(race: Race, { hasStarted, transponder }: Score, board: Scoreboard): Finding[] {
  if (hasStarted || !hasFlagFallen(race, board)) return [];
  const running = board.scores.filter(({ driven }) => driven > 0);
  const middle = running[running.length >> 1];
  const laps = middle?.driven ?? race.rules.laps ?? 1;
  const seconds = middle ? drivenMsOf(middle) / 1000 : (race.rules.time ?? race.opening.shortest * laps);
  return [{ kind: 'unheard', transponder, answers: [{ action: 'count', transponder, laps, seconds }] }];
}
