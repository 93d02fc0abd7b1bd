import { lowerMedian } from '../../../base/sorted';
import { Car } from '../counting/car';

// Finds the laps that may hide a missed crossing or a false one. docs/figures.md has the real races that this rests on.

/** From this many usual laps, a lap may be two. Under the other share of one, it may be none. */
const LONG_LAPS = 1.6;
const SHORT_LAPS = 0.75;
/** Two laps in one take at least 1.9 of the car's best. */
const UNSEEN_LAP_SHARE = 0.95;
/** A lap is measured against this many of the car's laps around it, since the pace changes in a long race. */
const STRETCH = 20;
const LAPS_TO_KNOW_A_CAR = 3;
/** A car that is slower than this many of the field's laps, but has shown the field's pace, is being missed. */
const SUSPECT_PACE = { usual: 1.7, best: 1.3 };

/** `index` is the odd lap. A false crossing is the end of the lap `falseEnd`, where -1 is lap 0. A displaced one has a read just after it. */
export type OddLap = { index: number; usualUs: number } & (
  { kind: 'long' } | { kind: 'short' | 'displaced'; falseEnd: number }
);

/** The laps of a long race that are far enough back are judged once. */
const settled = new WeakMap<Car, { until: number; laps: OddLap[] }>();

/** A car's usual lap, among those before the given index. */
export function usualLapUs(car: Car, until: number, fieldUs: number | undefined): number | undefined {
  const lapsUs: number[] = [];
  for (let index = Math.max(0, until - STRETCH); index < until; index++)
    if (!car.isFromGrid(index)) lapsUs.push(car.lapUs(index));
  const ownUs = lowerMedian(lapsUs);
  if (fieldUs === undefined || ownUs === undefined) return ownUs ?? fieldUs;
  if (lapsUs.length < LAPS_TO_KNOW_A_CAR) return fieldUs;

  const atPace = lapsUs.filter((lapUs) => lapUs > SHORT_LAPS * fieldUs && lapUs < SUSPECT_PACE.best * fieldUs);
  const isSuspect = ownUs > SUSPECT_PACE.usual * fieldUs || ownUs < SHORT_LAPS * fieldUs;
  return isSuspect ? (lowerMedian(atPace) ?? ownUs) : ownUs;
}

/** The quickest lap that a car can have driven unseen. That is a little under its best, and never above its usual lap. */
export function quickestLapUs(car: Car, usualUs: number): number {
  const best = car.bests.at(-1);
  const bestUs = best !== undefined && car.isWholeLap(best) ? car.lapUs(best) : Infinity;
  return UNSEEN_LAP_SHARE * Math.min(bestUs, usualUs);
}

/** Whether a time is much nearer to the usual lap than another is. */
export function fitsBetter(timeUs: number, otherUs: number, usualUs: number): boolean {
  return Math.abs(timeUs - usualUs) < Math.abs(otherUs - usualUs) / 2;
}

/** Of the two crossings around a short lap, the false one is that whose removal leaves the more usual laps. */
function falseEndOf(car: Car, index: number, usualUs: number): number {
  const startUs = car.lapStartUs(index);
  const nextUs = car.earlyReadsUs.get(index + 1) ?? car.endsUs[index + 1];
  const misfit = (lapUs: number): number => Math.abs(lapUs - usualUs);
  const withoutEnd = nextUs === undefined ? (1 - SHORT_LAPS) * usualUs : misfit(nextUs - startUs);
  if (index === 0) return car.endsUs.length > 1 && misfit(car.lapUs(1)) < withoutEnd ? -1 : 0;
  if (car.isOpeningLap(index)) return index;
  return misfit(car.lapUs(index - 1) + car.lapUs(index)) < withoutEnd ? index - 1 : index;
}

function judge(car: Car, index: number, usualUs: number): OddLap | undefined {
  if (car.isFromGrid(index)) return undefined;
  const lapUs = car.lapUs(index);
  if (lapUs >= LONG_LAPS * usualUs) return { kind: 'long', index, usualUs };
  if (car.untimed.has(index)) return undefined;
  if (lapUs < SHORT_LAPS * usualUs) return { kind: 'short', index, usualUs, falseEnd: falseEndOf(car, index, usualUs) };

  // A false crossing shortly before the true one takes its place, and leaves the true one as a read that came too soon.
  const earlyReadUs = car.earlyReadsUs.get(index + 1);
  const isDisplaced = earlyReadUs !== undefined && fitsBetter(earlyReadUs - car.lapStartUs(index), lapUs, usualUs);
  return isDisplaced ? { kind: 'displaced', index, usualUs, falseEnd: index } : undefined;
}

function judgeStretch(car: Car, from: number, fieldUs: number | undefined): OddLap[] {
  const until = Math.min(from + STRETCH, car.endsUs.length);
  const usualUs = usualLapUs(car, until, fieldUs);
  const found: OddLap[] = [];
  for (let index = from; index < until && usualUs !== undefined; index++) {
    const odd = judge(car, index, usualUs);
    if (odd) found.push(odd);
  }
  return found;
}

export function oddLapsOf(car: Car, fieldUs: number | undefined): OddLap[] {
  const known = settled.get(car) ?? { until: 0, laps: [] };
  settled.set(car, known);
  while (known.until + STRETCH + 1 < car.endsUs.length) {
    known.laps.push(...judgeStretch(car, known.until, fieldUs));
    known.until += STRETCH;
  }
  const latest = [known.until, known.until + STRETCH].filter((from) => from < car.endsUs.length);
  return [...known.laps, ...latest.flatMap((from) => judgeStretch(car, from, fieldUs))];
}
