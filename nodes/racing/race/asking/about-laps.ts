import type { RaceCorrection } from '../../../contract/commands';
import type { Scoreboard } from '../counting/counter';
import type { Hole, Race } from '../recording/race';
import { MAX_PARTS } from '../rules';
import type { Score } from '../counting/scoring';
import { type Finding, lapOf, toMs } from './finding';
import { type OddLap, oddLapsOf, usualLapUs } from './odd-laps';

/** A car that stopped more laps than this before its finish has retired, and nobody is asked. */
const MAX_MISSED_AT_THE_END = 3;
/** While the race runs, a car is asked about when its finish is overdue by this share of a lap. */
const OVERDUE_LAPS = 0.5;

function oddLapQuestion(score: Score, odd: OddLap): Finding {
  const { car, transponder } = score;
  const { index, usualUs } = odd;
  const evidence = { transponder, count: index + 1, timeMs: car.lapMs(index), usualMs: toMs(usualUs) };
  if (odd.kind === 'short') {
    const atUs = car.endsUs[odd.falseEnd] ?? car.firstUs;
    return { kind: 'half-lap', ...evidence, atUs, answers: [{ action: 'remove', ...lapOf(score, odd.falseEnd) }] };
  }
  const likely = Math.min(MAX_PARTS, Math.round(car.lapUs(index) / usualUs));
  const choices = [likely, likely - 1].filter((parts) => parts >= 2);
  const answers = choices.map((parts): RaceCorrection => ({ action: 'add', ...lapOf(score, index), parts }));
  return { kind: 'long-lap', ...evidence, atUs: car.endsUs[index], answers };
}

/** A hole takes crossings from the whole field, and is asked about once for all. */
function hasHole(holes: Hole[], fromUs: number, untilUs: number): boolean {
  return holes.some((hole) => hole.fromUs !== null && hole.fromUs >= fromUs && hole.fromUs < untilUs);
}

export function oddLapQuestions(score: Score, { starts }: Scoreboard, holes: Hole[]): Finding[] {
  const { car, driven } = score;
  const counts = (odd: OddLap): boolean => (odd.kind === 'short' ? odd.falseEnd : odd.index) < driven;
  const isOfHole = ({ kind, index }: OddLap): boolean =>
    kind === 'long' && hasHole(holes, car.lapStartUs(index), car.lapStartUs(index) + car.lapUs(index));
  const asked = oddLapsOf(car, starts.paceUs).filter((odd) => counts(odd) && !isOfHole(odd));
  return asked.map((odd) => oddLapQuestion(score, odd));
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
  if (missing > MAX_MISSED_AT_THE_END || missing < 1) return [];

  const waitedUntilUs = race.isOver ? race.stopUs : board.nowUs;
  if (waitedUntilUs < (car.usAt(lastMs + (missing + OVERDUE_LAPS) * usualMs) ?? Infinity)) return [];
  const answers: RaceCorrection[] = [];
  for (let parts = missing; parts >= 1; parts--)
    answers.push({ action: 'cross', transponder, seconds: (lastMs + parts * usualMs) / 1000, parts });
  // A car whose staggered start was missed stops a lap before its late clock has run out.
  if (rules.start === 'staggered') answers.push({ action: 'first', transponder, laps: 1 });
  const atUs = car.endsUs[driven - 1];
  return [{ kind: 'missed-finish', transponder, count: driven, timeMs: lastMs, usualMs, atUs, answers }];
}
