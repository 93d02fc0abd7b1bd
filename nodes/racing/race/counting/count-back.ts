import { countBelow } from '../../../base/sorted';
import type { Race } from '../recording/race';
import type { Car } from './car';
import type { PartEndMs, Start } from './starts';

// Counting each car to its last crossing before a red flag would put one that was just behind a whole lap down. So each
// part ends as if the chequered flag had fallen at the leader's last crossing but one. docs/races.md gives the rule.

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

  /** By how much an earlier count-back has put its clock back. */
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

function partEndOf(tallies: Tally[], latestMs: number): PartEndMs {
  const driven = tallies.map((tally) => ({ tally, laps: tally.lapsBefore(latestMs + 1) }));
  // A car that has not come round since the restart leads nobody on the road, whatever it had before.
  const [leader] = driven
    .filter(({ laps }) => laps > 0)
    .sort(
      (a, b) =>
        b.tally.laps + b.laps - (a.tally.laps + a.laps) || a.tally.clockAfter(a.laps) - b.tally.clockAfter(b.laps),
    );
  return leader && leader.laps >= 2 ? leader.tally.clockAfter(leader.laps - 1) : null;
}

/** Gives the cars' starts with the end of each part that a red flag has stopped. `cars` have been counted up to each flag. */
export function countBack(
  race: Race,
  cars: Car[],
  paceUs: number | undefined,
): { starts: Start[][]; partEndsMs: PartEndMs[] } {
  const hasOwnClocks = race.rules.start === 'staggered';
  const tallies = cars.map((car) => new Tally(car));
  const partEndsMs = race.parts.slice(0, race.redFlags.length).map(() => {
    const endMs = partEndOf(tallies, hasOwnClocks ? timeThatAllHadMs(tallies, paceUs) : Infinity);
    for (const tally of tallies) tally.endPart(endMs, hasOwnClocks);
    return endMs;
  });
  return { starts: tallies.map(({ starts }) => starts), partEndsMs };
}
