import type { VoidLap } from '../../../club/standings/lap';
import type { Race } from '../recording/race';
import type { Car } from './car';

/** The session may have timed a lap by the other transponder on the same car. */
const SAME_LAP_US = 1e6;

function isSameLap(car: Car, index: number, { endUs, lapTimeMs }: VoidLap): boolean {
  const startUs = endUs - lapTimeMs * 1000;
  return Math.abs(car.lapEndUs(index) - endUs) < SAME_LAP_US && Math.abs(car.lapStartUs(index) - startUs) < SAME_LAP_US;
}

/** The index of a car's best lap among those that count. One that its session has struck out or doubts is nobody's best. */
export function bestLapOf(race: Race, car: Car, driven: number): number | undefined {
  const best = car.bests[driven - 1];
  if (best === undefined || race.voidLaps.size === 0) return best;
  const isOwn = ({ transponder }: VoidLap): boolean =>
    car.crossings.traces.some((trace) => trace.transponder === transponder);
  const voidLaps = [...race.voidLaps.values()].filter(isOwn);
  const isValid = (index: number): boolean => !voidLaps.some((lap) => isSameLap(car, index, lap));
  if (isValid(best)) return best;

  const whole = Array.from({ length: driven }, (_, index) => index).filter((index) => car.isWholeLap(index));
  return whole.sort((a, b) => car.lapMs(a) - car.lapMs(b)).find(isValid);
}
