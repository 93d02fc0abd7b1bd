import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RaceReport } from '../../nodes/contract/race';
import { type FieldOptions, transpondersOf } from './field';
import { type Random, seededRandom } from './random';
import type { SimulatedDecoder } from './simulated-decoder';

const LOOK_MS = 100;
const WARM_UP_LAPS = 2;
const GRID_GAP_MS = 250;

interface Car {
  transponder: number;
  paceMs: number;
  /** When it next crosses the loop. A car in the pits never does. */
  nextMs: number;
  crossingsLeft: number;
}

/** The race whose cars are out, if there is one. A timer that does not answer has none. */
async function raceUnderWay(page: URL): Promise<RaceReport | undefined> {
  try {
    const response = await fetch(new URL('race', page), { signal: AbortSignal.timeout(5000) });
    const race = (await response.json()) as RaceReport;
    return race.state === 'waiting' || race.state === 'running' ? race : undefined;
  } catch {
    return undefined;
  }
}

function sendOut(cars: Car[], atMs: number, crossings: number): void {
  for (const [slot, car] of cars.entries()) {
    car.nextMs = atMs + GRID_GAP_MS * (slot + 1);
    car.crossingsLeft = crossings;
  }
}

function driveUntil(nowMs: number, cars: Car[], decoder: SimulatedDecoder, random: Random): void {
  for (;;) {
    const car = cars.reduce((first, other) => (other.nextMs < first.nextMs ? other : first));
    if (car.nextMs > nowMs) return;
    decoder.pass({ transponder: car.transponder, atMs: car.nextMs });
    const lapMs = Math.round(car.paceMs * (1 + 0.05 * random()));
    car.crossingsLeft--;
    car.nextMs = car.crossingsLeft > 0 ? car.nextMs + lapMs : Infinity;
  }
}

/** Plays a meeting's drivers. They check in with two laps, and then drive in each race that the timer's page lists them in. */
export async function driveMeeting(
  decoder: SimulatedDecoder,
  options: FieldOptions,
  speed: number,
  page: URL,
): Promise<void> {
  const random = seededRandom(options.seed);
  const cars = transpondersOf(options).map((transponder) => {
    const paceMs = options.lapSeconds * 1000 * (1 + 0.2 * random());
    return { transponder, paceMs, nextMs: Infinity, crossingsLeft: 0 };
  });
  await once(decoder, 'client');
  const startMs = performance.now();
  sendOut(cars, 0, WARM_UP_LAPS + 1);

  let drivenRace: number | undefined;
  for (;;) {
    const race = await raceUnderWay(page);
    const nowMs = Math.round((performance.now() - startMs) * speed);
    if (race?.id !== drivenRace) {
      for (const car of cars) car.nextMs = Infinity;
      const listed = race?.rules.drivers ?? [];
      const grid = listed.flatMap((listedCar) => cars.filter(({ transponder }) => String(transponder) === listedCar));
      sendOut(grid, nowMs, Infinity);
      drivenRace = race?.id;
    }
    driveUntil(nowMs, cars, decoder, random);
    await sleep(LOOK_MS);
  }
}
