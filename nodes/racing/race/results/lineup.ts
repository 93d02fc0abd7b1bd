import type { Claim, Lineup } from '../../../club/logbook';
import type { Assignment } from '../../../contract/drivers';
import type { Scoreboard } from '../counting/counter';
import { driversOf } from '../counting/field';
import type { Score } from '../counting/scoring';
import type { Race } from '../recording/race';
import type { Trace } from '../recording/trace';

/** A second transponder on the car is read within this time of the one that was counted. */
const SAME_CAR_US = 1e6;

/** When a car's race ended. It is null while that is still to come. */
function endOf(race: Race, { endUs }: Scoreboard, { car, finished, driven, byHand }: Score): number | null {
  const lastUs = race.phase.name === 'abandoned' ? race.lastBeforeAbandoningUs : race.lastUs;
  if (finished && !byHand) return Math.min(lastUs, car.lapEndUs(driven - 1)) + SAME_CAR_US;
  return race.isOver ? Math.min(endUs, lastUs) : null;
}

/** The car's driver, as an assignment of one of its transponders. */
function driverWith({ opening, rules }: Race, { transponder }: Trace, { entrant }: Score): Assignment | undefined {
  const lines = driversOf(entrant);
  const line = lines.find(({ who }) => who?.driverId) ?? lines[0];
  if (!line?.who) return undefined;
  const card = line.who.card ?? line.car;
  // A meeting may have entered a driver in another class than their transponder's.
  const className = opening.meeting && line.who.class && rules.class ? rules.class : line.who.class;
  return { ...line.who, class: className, transponder, card: card === transponder ? undefined : card };
}

/** What a race has to tell its session: who drove which laps, and which crossings never happened. */
export function lineupOf(race: Race, board: Scoreboard): Lineup {
  const claims = new Map<string, Claim>();
  const epoch = race.clock?.epoch ?? 0;
  for (const score of board.scores) {
    const { car, entrant } = score;
    const hasStarted = score.hasStarted && car.firstUs < Infinity;
    const falseUs = car.crossings.removals.map(({ atUs }) => atUs);
    if (!hasStarted && falseUs.length === 0) continue;
    const laps = hasStarted
      ? { fromUs: car.firstUs + SAME_CAR_US, untilUs: endOf(race, board, score) }
      : { fromUs: 0, untilUs: 0 };
    for (const trace of entrant.traces)
      if (trace.crossingsUs.length > 0)
        claims.set(trace.transponder, { epoch, ...laps, who: driverWith(race, trace, score), falseUs });
  }
  return { race: race.id, claims };
}
