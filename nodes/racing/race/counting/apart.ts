import { distanceTo } from '../../../base/sorted';
import { Race } from '../recording/race';
import { SAME_CROSSING_US, Trace } from '../recording/trace';

// Tells two transponders on one car, or one after the other, from two cars.

/** Two transponders on one car are read within this time of each other. */
const SAME_CAR_US = 1e6;
/** Of two cars on one track, each crosses within half a lap of the other. */
const NEAR_LAPS = 0.6;
/** One such crossing may be a transponder that was carried over the loop. */
const CROSSINGS_NEEDED = 2;

const verdicts = new WeakMap<Trace, WeakMap<Trace, { seen: string; areApart: boolean }>>();

/** Whether a transponder keeps crossing near the other in time, but not with it. */
function crossesAlone(own: Trace, other: Trace, fromUs: number, paceUs: number): boolean {
  let found = 0;
  let lastUs = -Infinity;
  for (const timeUs of own.crossingsUs) {
    if (timeUs < fromUs || timeUs - lastUs < SAME_CROSSING_US) continue;
    lastUs = timeUs;
    const distanceUs = distanceTo(other.crossingsUs, timeUs);
    if (distanceUs > SAME_CAR_US && distanceUs < NEAR_LAPS * paceUs) found++;
    if (found === CROSSINGS_NEEDED) return true;
  }
  return false;
}

function areApart({ shortestUs, startUs }: Race, a: Trace, b: Trace): boolean {
  if (startUs === undefined) return false;
  const seen = [a.crossingsUs.length, b.crossingsUs.length, shortestUs, startUs].join();
  const ofA = verdicts.get(a) ?? new WeakMap<Trace, { seen: string; areApart: boolean }>();
  const known = ofA.get(b);
  if (known?.seen === seen) return known.areApart;

  const paceUs = Math.min(a.paceUs(shortestUs) ?? Infinity, b.paceUs(shortestUs) ?? Infinity);
  const verdict = paceUs < Infinity && crossesAlone(a, b, startUs, paceUs) && crossesAlone(b, a, startUs, paceUs);
  ofA.set(b, { seen, areApart: verdict });
  verdicts.set(a, ofA);
  return verdict;
}

/** Whether any of some transponders circulates apart from any of the others, so that their laps must not be added up. */
export function circulateApart(race: Race, some: Trace[], others: Trace[]): boolean {
  return some.some((a) => others.some((b) => areApart(race, a, b)));
}
