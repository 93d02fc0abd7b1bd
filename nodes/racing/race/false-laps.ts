import type { RaceSession } from '../../club/logbook';
import { Heat } from './heat';
import type { Amendment, RaceLine } from './lines';
import { SAME_CROSSING_US } from './trace';

/** The lap that began at a false crossing has reached the session by the car's third crossing after it. */
const CROSSINGS_WAITED = 3;

interface Watched {
  heat: Heat;
  amendment: Amendment;
  transponders: string[];
  crossingsSince: number;
}

/** Strikes the laps on both sides of a removed crossing from the session too, and so from the board and the records. */
export class FalseLaps {
  /** These crossings were removed while the lap after them was still being driven. */
  private watched: Watched[] = [];

  constructor(
    private readonly sessionOf: (heat: Heat) => RaceSession | undefined,
    private readonly record: (heat: Heat, line: RaceLine) => void,
  ) {}

  async strike(heat: Heat, amendment: Amendment, transponders: string[]): Promise<void> {
    const watched = { heat, amendment, transponders, crossingsSince: 0 };
    watched.crossingsSince = crossingsSince(watched);
    if (watched.crossingsSince < CROSSINGS_WAITED) this.watched.push(watched);
    await this.strikeNow(watched);
  }

  async putBack(heat: Heat, { number }: Amendment): Promise<void> {
    this.watched = this.watched.filter((each) => each.heat.id !== heat.id || each.amendment.number !== number);
    await this.sessionOf(heat)?.putBack(heat.struckLaps.get(number) ?? []);
  }

  /** To be called when the running race has had crossings. */
  catchUp(running: Heat): void {
    this.watched = this.watched.filter((each) => each.heat === running && each.crossingsSince < CROSSINGS_WAITED);
    for (const watched of this.watched.filter((each) => crossingsSince(each) > each.crossingsSince)) {
      watched.crossingsSince = crossingsSince(watched);
      // If the session cannot store it, its own node says so.
      this.strikeNow(watched).catch(() => undefined);
    }
  }

  private async strikeNow({ heat, amendment, transponders }: Watched): Promise<void> {
    const struck = (await this.sessionOf(heat)?.strikeAround(transponders, amendment.atUs ?? NaN)) ?? [];
    if (struck.length > 0) this.record(heat, { struck, by: amendment.number });
  }
}

function crossingsSince({ heat, amendment: { atUs = 0 }, transponders }: Watched): number {
  return Math.max(...transponders.map((each) => heat.trace(each)?.countFrom(atUs + SAME_CROSSING_US) ?? 0));
}
