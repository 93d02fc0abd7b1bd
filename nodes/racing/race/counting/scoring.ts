import { countBelow } from '../../../base/sorted';
import type { Who } from '../../../contract/laps';
import type { Run } from '../../../contract/meeting';
import type { Placing } from '../../../contract/race';
import { bestLapOf } from './best-lap';
import { Car } from './car';
import type { Entrant } from './field';
import type { Finish } from './finish';
import { Race } from '../recording/race';
import { type Amendment, ofKinds } from '../recording/amendments';

/** A car that has not crossed for this many of its laps is predicted to stay where it is. */
const OVERDUE_LAPS = 3;

/** A car in a race, with the laps that its crossings come to. */
export interface Competitor {
  entrant: Entrant;
  car: Car;
  /** The transponder that it was listed with, or else the first that it was heard with. */
  transponder: string;
}

export interface Score extends Competitor, Omit<Placing, keyof Who> {
  /** The laps that count, before any penalty. */
  driven: number;
  hasStarted: boolean;
  /** The laps and the time that a marshal has given it. `driven` are then those of the laps that the loop has timed. */
  byHand: Distance | undefined;
  /** The index of its best lap. */
  bestLap: number | undefined;
}

export type Distance = Pick<Placing, 'laps' | 'totalMs'>;

/** The mean of a car's laps but the first, which may be short. */
function meanLapMs(car: Car, driven: number): number | undefined {
  const [firstMs] = car.endsMs;
  const lastMs = car.endsMs[driven - 1];
  if (firstMs === undefined || lastMs === undefined) return undefined;
  if (driven === 1) return car.isFromGrid(0) ? undefined : car.lapMs(0);
  return (lastMs - firstMs) / (driven - 1);
}

function predict(race: Race, car: Car, driven: number, { flagMs }: Finish, nowUs: number): Distance | null {
  const { rules } = race;
  const meanMs = meanLapMs(car, driven);
  if (!meanMs) return null;
  const totalMs = car.endsMs[driven - 1] ?? 0;
  // After a restart the car goes on from the grid, and the time since its last crossing before the flag is not counted.
  const lastMs = Math.max(car.clockMs[driven - 1] ?? 0, car.starts.at(-1)?.clockMs ?? 0);
  const isRestarting = car.starts.at(-1)?.zeroUs === Infinity;
  const runningUs = Math.min(nowUs, car.starts.at(-1)?.untilUs ?? nowUs) - (car.clockZeroUs ?? nowUs);
  const nowMs = isRestarting || race.isUnderRedFlag ? lastMs : runningUs / 1000;
  if (nowMs - lastMs > OVERDUE_LAPS * meanMs) return { laps: driven, totalMs };

  const nextMs = Math.max(lastMs + meanMs, nowMs);
  const isByLaps = rules.laps !== null && (flagMs === undefined || rules.start === 'staggered');
  const endMs = flagMs ?? (rules.time ?? 0) * 1000;
  const lapsAfterNext = isByLaps ? (rules.laps ?? 0) - driven - 1 : Math.ceil((endMs - nextMs) / meanMs);
  const more = Math.max(0, lapsAfterNext);
  return { laps: driven + 1 + more, totalMs: Math.round(totalMs + nextMs - lastMs + more * meanMs) };
}

function penalised({ laps, totalMs }: Distance, amendments: Amendment[]): Distance {
  const sumOf = (wanted: Amendment['kind']): number =>
    amendments.reduce((sum, { kind, value }) => sum + (kind === wanted ? value : 0), 0);
  return { laps: Math.max(0, laps - sumOf('laps')), totalMs: totalMs + Math.round(sumOf('seconds') * 1000) };
}

/** Works out one car's figures. `lastStartUs` is the latest first crossing that still counts. `rank` gives the places. */
export function scoreOf(race: Race, competitor: Competitor, finish: Finish, lastStartUs: number, nowUs: number): Score {
  const { rules } = race;
  const { entrant, car, transponder } = competitor;
  const { amendments } = car.crossings;
  const counted = ofKinds(amendments, 'count').at(-1);
  const byHand = counted && { laps: counted.value, totalMs: counted.totalMs };
  const wasHeard = car.firstUs < Infinity && car.firstUs <= lastStartUs;
  const beforeDeadline = countBelow(car.clockMs, finish.deadlineMs + 1);
  const inTime = wasHeard ? Math.min(beforeDeadline, countBelow(car.endsUs, race.stopUs + 1)) : 0;
  const drivesAllLaps = rules.start === 'staggered' && rules.laps !== null && race.countedBackUs === Infinity;
  const lastLap = drivesAllLaps ? (rules.laps ?? 0) : countBelow(car.clockMs, finish.flagMs ?? Infinity) + 1;
  // A count by hand keeps the timed laps that fit into it.
  const fitting = byHand ? Math.min(byHand.laps - 1, countBelow(car.endsMs, byHand.totalMs)) : Infinity;
  const driven = Math.min(inTime, lastLap, fitting);
  const finished = byHand !== undefined || lastLap <= inTime;
  const hasStarted = byHand !== undefined || wasHeard;

  const timed = { laps: driven, totalMs: car.endsMs[driven - 1] ?? (wasHeard ? car.lineMs : 0) };
  const actual = byHand ?? timed;
  const { laps, totalMs } = penalised(actual, amendments);
  let predicted: Distance | null = null;
  if (!race.isOver) predicted = finished ? actual : predict(race, car, driven, finish, nowUs);
  const bestLap = bestLapOf(race, car, driven);
  return {
    entrant,
    car,
    transponder,
    driven,
    hasStarted,
    byHand,
    finished,
    laps,
    totalMs,
    predicted: predicted && penalised(predicted, amendments),
    lastMs: driven > 0 ? car.lapMs(driven - 1) : null,
    bestLap,
    bestMs: bestLap === undefined ? null : car.lapMs(bestLap),
    disqualified: amendments.some(({ kind }) => kind === 'disqualify'),
    gridSlot: entrant.gridSlot,
    place: null,
    lapsDown: 0,
    gapMs: 0,
    gapIsPredicted: false,
    corrected: amendments.some(({ kind }) => kind !== 'leave') || entrant.seat.line !== entrant.traces[0].line,
  };
}

/** A car's result as a meeting takes it. The way from the grid to the line is no best lap there. */
export function runOf({ car, laps, totalMs, bestLap, bestMs, disqualified }: Score): Run {
  return { laps, totalMs, bestMs: bestLap !== undefined && car.isWholeLap(bestLap) ? bestMs : null, disqualified };
}

/** A car's total before its penalties. */
export function drivenMsOf({ car, driven, byHand }: Score): number {
  return byHand?.totalMs ?? car.endsMs[driven - 1] ?? car.lineMs;
}
