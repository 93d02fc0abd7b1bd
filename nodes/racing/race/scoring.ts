import type { Who } from '../../contract/laps';
import type { Placing } from '../../contract/race';
import { type Car, countBelow } from './car';
import type { Heat } from './heat';
import { MAX_RACE_SECONDS } from './settings';

/** A car that has not crossed for this many of its laps is predicted to stay where it is. */
const OVERDUE_LAPS = 3;
/** A race by laps ends when nobody has crossed for this long. */
const DESERTED_US = 3600e6;

export interface Score extends Omit<Placing, keyof Who> {
  car: Car;
  /** The laps that count, before any penalty. */
  driven: number;
}

export interface Scoreboard {
  /** In the order of the result. */
  scores: Score[];
  /** When the flag falls, on each car's clock; undefined while that is not known. */
  flagMs: number | undefined;
  /** On the decoder's clock: after this, no crossing counts. */
  endUs: number;
  allFinished: boolean;
}

/** A car finishes at its first crossing from `flagMs` on, if that comes by `deadlineMs`. */
function limitsOf({ opening: { rules } }: Heat, cars: Car[]): { flagMs: number | undefined; deadlineMs: number } {
  const graceMs = Math.round(rules.grace * 1000);
  const firstToDo = (laps: number): number => Math.min(...cars.map(({ endsMs }) => endsMs[laps - 1] ?? Infinity));
  if (rules.time === null) {
    const flagMs = firstToDo(rules.laps ?? 1);
    return flagMs === Infinity
      ? { flagMs: undefined, deadlineMs: MAX_RACE_SECONDS * 1000 }
      : { flagMs, deadlineMs: flagMs + graceMs };
  }
  const timeMs = Math.round(rules.time * 1000);
  // The leader after the time is whoever first completes one lap more than anybody had when it was up.
  const flagMs =
    rules.finish === 'own'
      ? timeMs
      : firstToDo(1 + Math.max(0, ...cars.map(({ endsMs }) => countBelow(endsMs, timeMs))));
  return flagMs > timeMs + graceMs
    ? { flagMs: undefined, deadlineMs: timeMs + graceMs }
    : { flagMs, deadlineMs: flagMs + graceMs };
}

/** At the mean of its laps but the first, which may be short. */
function predict(
  { opening: { rules } }: Heat,
  car: Car,
  driven: number,
  flagMs: number | undefined,
  nowUs: number,
): Score['predicted'] {
  const [firstMs = 0, lastMs = 0, nowMs] = [car.endsMs[0], car.endsMs[driven - 1], (nowUs - car.zeroUs) / 1000];
  const meanMs =
    driven > 1 ? (lastMs - firstMs) / (driven - 1) : rules.start === 'staggered' || car.lineMs > 0 ? car.lapMs(0) : NaN;
  if (!(meanMs > 0) || driven === 0) return null;
  if (nowMs - lastMs > OVERDUE_LAPS * meanMs) return { laps: driven, totalMs: lastMs };
  const nextMs = Math.max(lastMs + meanMs, nowMs);
  const isByLaps = rules.laps !== null && (flagMs === undefined || rules.start === 'staggered');
  const more = Math.max(
    0,
    isByLaps ? (rules.laps ?? 0) - driven - 1 : Math.ceil(((flagMs ?? (rules.time ?? 0) * 1000) - nextMs) / meanMs),
  );
  return { laps: driven + 1 + more, totalMs: Math.round(nextMs + more * meanMs) };
}

function scoreOf(heat: Heat, car: Car, { flagMs, deadlineMs }: ReturnType<typeof limitsOf>, nowUs: number): Score {
  const { rules } = heat.opening;
  const inTime = Math.min(countBelow(car.endsMs, deadlineMs + 1), countBelow(car.endsUs, heat.stopUs + 1));
  const drivesAllLaps = rules.start === 'staggered' && rules.laps !== null;
  const lastLap = drivesAllLaps ? (rules.laps ?? 0) : countBelow(car.endsMs, flagMs ?? Infinity) + 1;
  const driven = Math.min(inTime, lastLap);
  const finished = lastLap <= inTime;
  const penalty = (wanted: string): number =>
    car.amendments.reduce((sum, { kind, value }) => sum + (kind === wanted ? value : 0), 0);
  const penalised = ({ laps, totalMs }: NonNullable<Score['predicted']>): NonNullable<Score['predicted']> => ({
    laps: Math.max(0, laps - penalty('laps')),
    totalMs: totalMs + Math.round(penalty('seconds') * 1000),
  });
  const actual = { laps: driven, totalMs: car.endsMs[driven - 1] ?? car.lineMs };
  const predicted = heat.isOver ? null : finished ? actual : predict(heat, car, driven, flagMs, nowUs);
  return {
    car,
    driven,
    finished,
    ...penalised(actual),
    predicted: predicted && penalised(predicted),
    lastMs: driven > 0 ? car.lapMs(driven - 1) : null,
    bestMs: driven > 0 ? car.lapMs(car.bests[driven - 1] ?? 0) : null,
    place: car.amendments.some(({ kind }) => kind === 'disqualify') ? null : 0,
    lapsDown: 0,
    gapMs: 0,
    corrected: car.amendments.length > 0,
  };
}

/** More laps first, then less time. Exact ties share the place. */
function rank(heat: Heat, scores: Score[]): void {
  const isStaggered = heat.opening.rules.start === 'staggered';
  const measure = (score: Score): Pick<Score, 'laps' | 'totalMs'> => (isStaggered && score.predicted) || score;
  const compare = (a: Score, b: Score): number =>
    Number(a.place === null) - Number(b.place === null) ||
    measure(b).laps - measure(a).laps ||
    measure(a).totalMs - measure(b).totalMs;
  scores.sort(
    (a, b) => compare(a, b) || a.car.firstUs - b.car.firstUs || (a.car.transponder < b.car.transponder ? -1 : 1),
  );
  const [leader] = scores;
  for (const [index, score] of scores.entries()) {
    if (!leader || score.place === null) break;
    const ahead = scores[index - 1];
    score.place = ahead && compare(ahead, score) === 0 ? ahead.place : index + 1;
    score.lapsDown = measure(leader).laps - measure(score).laps;
    score.gapMs = measure(score).totalMs - measure(leader).totalMs;
    if (heat.isOver || isStaggered || score.corrected || leader.corrected || score.lapsDown === 0) continue;
    // A car that has yet to cross is not a lap down: it is measured against where the leader was when it last did.
    const { endsMs, lineMs } = leader.car;
    const isOverdue = (score.predicted?.laps ?? Infinity) === score.laps && !score.finished;
    score.lapsDown = isOverdue
      ? score.lapsDown
      : Math.max(0, score.lapsDown - 1, Math.min(leader.driven, countBelow(endsMs, score.totalMs)) - score.driven);
    score.gapMs = Math.max(0, score.totalMs - (endsMs[score.driven - 1] ?? lineMs));
  }
}

/** The standings that a race's crossings and corrections come to. `nowUs` bears on the predictions alone. */
export function scoreboardOf(heat: Heat, nowUs = heat.lastUs): Scoreboard {
  const {
    zeroUs,
    opening: { rules },
  } = heat;
  if (zeroUs === undefined) return { scores: [], flagMs: undefined, endUs: heat.stopUs, allFinished: false };
  const all = [...heat.cars.values()].filter(({ firstUs }) => firstUs <= heat.stopUs && firstUs < Infinity);
  // A car that first crosses when it is all but over is out for the next heat.
  const closesMs = rules.time === null ? (limitsOf(heat, all).flagMs ?? Infinity) : rules.time * 1000;
  const cars = all.filter(({ firstUs }) => firstUs - zeroUs <= closesMs * 1000 + 999 || rules.laps === 1);
  const limits = limitsOf(heat, cars);
  const scores = cars.map((car) => scoreOf(heat, car, limits, nowUs));
  rank(heat, scores);

  const lastZeroUs = Math.max(zeroUs, ...cars.map((car) => car.zeroUs || 0));
  const desertedUs =
    rules.time === null && limits.flagMs === undefined ? Math.max(zeroUs, heat.lastUs) + DESERTED_US : Infinity;
  const endUs = Math.min(heat.stopUs, desertedUs, lastZeroUs + limits.deadlineMs * 1000);
  // In a race of one lap, a car is not known until it has finished.
  const isFieldKnown =
    rules.laps !== 1 ||
    rules.start === 'staggered' ||
    scores.length === rules.drivers.length ||
    cars.some(({ lineMs }) => lineMs > 0);
  const allFinished =
    isFieldKnown &&
    scores.length > 0 &&
    scores.every(({ finished, place }) => finished || (place === null && scores.some((other) => other.finished)));
  return { scores, flagMs: limits.flagMs, endUs, allFinished };
}
