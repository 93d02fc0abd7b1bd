import { countBelow } from '../../../base/sorted';
import type { Rules } from '../../../contract/race';
import { Car } from './car';
import { Race } from '../recording/race';
import { MAX_RACE_SECONDS } from '../settings';

/** Where a race ends, on each car's clock. */
export interface Finish {
  /** A car finishes at its first crossing from here on. It is undefined while the flag has not fallen. */
  flagMs: number | undefined;
  /** A later crossing does not count. */
  deadlineMs: number;
}

/** When the first of the cars had so many laps. */
function firstToDo(laps: number, cars: Car[]): number {
  return Math.min(...cars.map(({ clockMs }) => clockMs[laps - 1] ?? Infinity));
}

export function finishOf(rules: Rules, cars: Car[]): Finish {
  const graceMs = Math.round(rules.grace * 1000);
  if (rules.time === null) {
    const flagMs = firstToDo(rules.laps ?? 1, cars);
    if (flagMs === Infinity) return { flagMs: undefined, deadlineMs: MAX_RACE_SECONDS * 1000 };
    return { flagMs, deadlineMs: flagMs + graceMs };
  }

  const timeMs = Math.round(rules.time * 1000);
  if (rules.finish === 'own') return { flagMs: timeMs, deadlineMs: timeMs + graceMs };
  // The leader after the time is whoever first completes one lap more than anybody had when it was up.
  const mostLaps = Math.max(0, ...cars.map(({ clockMs }) => countBelow(clockMs, timeMs)));
  const flagMs = firstToDo(mostLaps + 1, cars);
  if (flagMs > timeMs + graceMs) return { flagMs: undefined, deadlineMs: timeMs + graceMs };
  return { flagMs, deadlineMs: flagMs + graceMs };
}

/** Cars that are restarted when the time is up have the whole grace for their last lap. */
export function withGraceAfterRestart({ rules, redFlags, counting }: Race, finish: Finish, cars: Car[]): Finish {
  if (redFlags.length === 0 || counting.redFlagsCount !== 'back') return finish;
  const restartMs = Math.max(...cars.map(({ starts }) => starts.at(-1)?.clockMs ?? 0));
  return { ...finish, deadlineMs: Math.max(finish.deadlineMs, restartMs + Math.round(rules.grace * 1000)) };
}

/**
 * Ends a race before a hole, as if the flag had fallen at the leader's last crossing but one. Counting each car to its last
 * crossing instead would put one that was just behind a whole lap down.
 */
export function countedBack(race: Race, cars: Car[], { flagMs = Infinity, deadlineMs }: Finish): Finish {
  const untilUs = race.countedBackUs;
  const clocksMs = cars.map(({ clockMs, endsUs }) => clockMs.slice(0, countBelow(endsUs, untilUs + 1)));
  const [leadersMs = []] = clocksMs.toSorted((a, b) => b.length - a.length || (a.at(-1) ?? 0) - (b.at(-1) ?? 0));
  // In a staggered race, the clock of the car that left last had the least time.
  const lastZeroUs = Math.max(...cars.map(({ clockZeroUs = -Infinity }) => clockZeroUs).filter((us) => us < untilUs));
  const latestMs = race.rules.start === 'staggered' ? (untilUs - lastZeroUs) / 1000 : Infinity;
  const backMs = leadersMs.filter((clockMs) => clockMs <= latestMs).at(-2) ?? 0;
  return { flagMs: Math.min(flagMs, backMs), deadlineMs };
}

/**
 * A car that nobody listed or entered, and that first crosses later than this, is out for the next race. That is half
 * time, but not before some car has driven a whole lap, since in a short race the field may not have crossed by then.
 */
export function latestFirstCrossingUs(race: Race, cars: Car[], zeroUs: number): number {
  const { rules } = race;
  if (rules.laps === 1) return Infinity;
  const usAt = (clockMs: number): number => {
    let timeUs = zeroUs + clockMs * 1000;
    for (const { atUs, restartUs } of race.redFlags) if (atUs < timeUs) timeUs += (restartUs ?? Infinity) - atUs;
    return timeUs;
  };
  const endMs = rules.time === null ? firstToDo(rules.laps ?? 1, cars) : rules.time * 1000;
  const endUs = usAt(endMs) + 999;
  if (race.counting.admitsUntil === 'the-end') return endUs;

  const halfMs = rules.time === null ? firstToDo(Math.ceil((rules.laps ?? 1) / 2), cars) : endMs / 2;
  const wholeLapUs = Math.min(...cars.map((car) => car.endsUs[car.isFromGrid(0) ? 1 : 0] ?? Infinity));
  return Math.min(endUs, Math.max(usAt(halfMs), wholeLapUs));
}
