import { countBelow } from '../../../base/sorted';
import type { Rules } from '../../../contract/race';
import type { Race } from '../recording/race';
import type { Car } from './car';
import type { PartEndMs, Start } from './starts';

// Counting each car to its last crossing before a red flag would put one that was just behind a whole lap down. So each
// part ends as if the chequered flag had fallen at the leader's last crossing but one. docs/races.md gives the rule.

const STOPPED_LAPS = 1.5;

/** One car, as far as its parts have been counted back. */
class Tally {
  readonly starts: Start[];
  /** The laps that count before the present part. */
  laps = 0;
  private part = 0;

  /** `car` has been counted up to each flag. */
  constructor(private readonly car: Car) {
    this.starts = [...car.starts];
  }

  get start(): Start {
    return this.starts[this.part] as Start;
  }

  /** The index of its first lap in the present part. */
  private get from(): number {
    return this.part === 0 ? 0 : countBelow(this.car.endsUs, this.start.fromUs);
  }

  /** `car` was counted with a clock that went on from each flag. This is how far earlier parts have put that clock back. */
  private get rewoundMs(): number {
    return (this.car.starts[this.part]?.clockMs ?? 0) - this.start.clockMs;
  }

  /** How many laps of this part it had ended before a time on its clock. */
  lapsBefore(clockMs: number): number {
    const { car } = this;
    const until = Math.min(
      countBelow(car.endsUs, this.start.untilUs + 1),
      countBelow(car.clockMs, clockMs + this.rewoundMs),
    );
    return Math.max(0, until - this.from);
  }

  /** Its clock after so many laps of this part. */
  clockAfter(laps: number): number {
    return laps === 0 ? this.start.clockMs : (this.car.clockMs[this.from + laps - 1] ?? 0) - this.rewoundMs;
  }

  /** A car with a clock of its own goes on from the crossing that it is counted to, and so drives the whole time. */
  endPart(endMs: PartEndMs, hasOwnClock: boolean): void {
    const laps = endMs === null ? 0 : Math.min(this.lapsBefore(Infinity), this.lapsBefore(endMs) + 1);
    const clockMs = this.clockAfter(laps);
    this.laps += laps;
    this.starts[this.part] = { ...this.start, endMs };
    this.part++;
    if (hasOwnClock && this.part < this.starts.length) this.starts[this.part] = { ...this.start, clockMs };
  }
}

/**
 * The least that any car's own clock showed at the flag. One that left over a lap after all others, or had stopped
 * in an earlier part, does not cost them their laps.
 */
function timeThatAllHadMs(tallies: Tally[], paceUs = Infinity): number {
  const away = tallies.map(({ start }) => start).filter(({ zeroUs }) => zeroUs < Infinity);
  const shownMs = away.map(({ clockMs, zeroUs, untilUs }) => clockMs + (untilUs - zeroUs) / 1000).sort((a, b) => b - a);
  let [leastMs = Infinity] = shownMs;
  for (const ms of shownMs) if (1000 * (leastMs - ms) <= paceUs) leastMs = ms;
  return leastMs;
}

/** How far a car had come by some time. */
interface Progress {
  tally: Tally;
  inPart: number;
  laps: number;
  lastMs: number;
}

/** The cars that were running at a time on their clocks, the leader first. One that has stopped leads nobody on the road. */
function runningAt(tallies: Tally[], clockMs: number, paceUs = Infinity): Progress[] {
  const driven = tallies.map((tally) => {
    const inPart = tally.lapsBefore(clockMs + 1);
    return { tally, inPart, laps: tally.laps + inPart, lastMs: tally.clockAfter(inPart) };
  });
  const sinceMs = Math.max(...driven.map(({ lastMs }) => lastMs)) - (STOPPED_LAPS * paceUs) / 1000;
  const running = driven.filter(({ inPart, lastMs }) => inPart > 0 && lastMs >= sinceMs);
  return running.sort((a, b) => b.laps - a.laps || a.lastMs - b.lastMs);
}

function hasAnyFinished({ time, laps: raceLaps, finish }: Rules, running: Progress[]): boolean {
  if (time === null) return running.some(({ laps }) => laps >= (raceLaps ?? 0));
  const mayHaveFinished = finish === 'own' ? running : running.slice(0, 1);
  return mayHaveFinished.some(({ lastMs }) => lastMs >= 1000 * time);
}

/** The lead may have changed on the last lap, so it is the earliest such crossing among the cars that have ended that lap. */
function lastCrossingButOne(running: Progress[]): PartEndMs {
  const lap = (running[0]?.laps ?? 0) - 1;
  const onThatLap = running.filter(({ laps }) => laps > lap).map(({ tally }) => tally);
  if (onThatLap.length === 0 || onThatLap.some(({ laps }) => laps >= lap)) return null;
  return Math.min(...onThatLap.map((tally) => tally.clockAfter(lap - tally.laps)));
}

/** Gives the cars' starts with the end of each part that a red flag has stopped. `cars` have been counted up to each flag. */
export function countBack(
  race: Race,
  cars: Car[],
  paceUs: number | undefined,
): { starts: Start[][]; partEndsMs: PartEndMs[] } {
  const hasOwnClocks = race.rules.start === 'staggered';
  const tallies = cars.map((car) => new Tally(car));
  const partEndsMs = race.parts.slice(0, race.redFlags.length).map(({ untilUs }) => {
    const latestMs = hasOwnClocks ? timeThatAllHadMs(tallies, paceUs) : Infinity;
    // A marshal may have ended the race at a hole before this flag, which counts back by itself.
    const allLapsCount =
      untilUs >= race.countedBackUs || hasAnyFinished(race.rules, runningAt(tallies, Infinity, paceUs));
    const endMs = allLapsCount ? Infinity : lastCrossingButOne(runningAt(tallies, latestMs, paceUs));
    for (const tally of tallies) tally.endPart(endMs, hasOwnClocks);
    return endMs;
  });
  return { starts: tallies.map(({ starts }) => starts), partEndsMs };
}
