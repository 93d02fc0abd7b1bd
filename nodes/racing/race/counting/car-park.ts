import type { Race } from '../recording/race';
import type { Trace } from '../recording/trace';
import { Car } from './car';
import type { Crossings } from './crossings';
import type { Start } from './starts';

/** While this stays the same, the laps that a car has been counted stay true. */
function signatureOf({ shortestUs }: Race, { traces, amendments }: Crossings, starts: Start[]): string {
  let signature = String(shortestUs);
  for (const { transponder, reorderings } of traces) signature += ` ${transponder} ${reorderings}`;
  for (const { number } of amendments) signature += ` #${number}`;
  for (const { zeroUs, clockMs, firstUs, untilUs, endsLap, jumpUs, endMs } of starts)
    signature += ` ${zeroUs} ${clockMs} ${firstUs} ${untilUs} ${endsLap} ${jumpUs} ${endMs}`;
  return signature;
}

/** The cars of one scoreboard. The next takes their laps over, so that one more crossing costs the same in any race. */
export class CarPark {
  private readonly cars = new Map<Trace | undefined, { signature: string; car: Car }>();

  /** `earlier` is asked for the same car, and is left as it is. */
  count(race: Race, crossings: Crossings, starts: Start[], earlier: CarPark | undefined): Car {
    const signature = signatureOf(race, crossings, starts);
    const known = earlier?.cars.get(crossings.traces[0]);
    const canGoOn = known?.signature === signature && known.car.catchUp();
    const car = canGoOn ? known.car : new Car(crossings, starts, race.shortestUs);
    this.cars.set(crossings.traces[0], { signature, car });
    return car;
  }
}
