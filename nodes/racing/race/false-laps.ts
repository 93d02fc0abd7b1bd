import type { RaceSession } from '../../club/logbook';
import { Race } from './recording/race';
import type { Amendment, RaceLine } from './recording/lines';
import { SAME_CROSSING_US } from './recording/trace';

/** The lap that began at a false crossing has reached the session by the car's third crossing after it. */
const CROSSINGS_WAITED = 3;

interface Watched {
  race: Race;
  amendment: Amendment;
  transponders: string[];
  crossingsSince: number;
}

/** Strikes the laps on both sides of a removed crossing from the session too, and so from the board and the records. */
export class FalseLaps {
  /** These crossings were removed while the lap after them was still being driven. */
  private watched: Watched[] = [];

  constructor(
    private readonly sessionOf: (race: Race) => RaceSession | undefined,
    private readonly record: (race: Race, line: RaceLine) => void,
  ) {}

  async strike(race: Race, amendment: Amendment, transponders: string[]): Promise<void> {
    const watched = { race, amendment, transponders, crossingsSince: 0 };
    watched.crossingsSince = crossingsSince(watched);
    if (watched.crossingsSince < CROSSINGS_WAITED) this.watched.push(watched);
    await this.strikeNow(watched);
  }

  async putBack(race: Race, { number }: Amendment): Promise<void> {
    this.watched = this.watched.filter((each) => each.race.id !== race.id || each.amendment.number !== number);
    await this.sessionOf(race)?.putBack(race.struckLaps.get(number) ?? []);
  }

  /** To be called when the running race has had crossings. */
  catchUp(running: Race): void {
    this.watched = this.watched.filter((each) => each.race === running && each.crossingsSince < CROSSINGS_WAITED);
    for (const watched of this.watched.filter((each) => crossingsSince(each) > each.crossingsSince)) {
      watched.crossingsSince = crossingsSince(watched);
      // If the session cannot store it, its own node says so.
      this.strikeNow(watched).catch(() => undefined);
    }
  }

  private async strikeNow({ race, amendment, transponders }: Watched): Promise<void> {
    const struck = (await this.sessionOf(race)?.strikeAround(transponders, amendment.atUs ?? NaN)) ?? [];
    if (struck.length > 0) this.record(race, { struck, by: amendment.number });
  }
}

function crossingsSince({ race, amendment: { atUs = 0 }, transponders }: Watched): number {
  return Math.max(...transponders.map((each) => race.trace(each)?.countFrom(atUs + SAME_CROSSING_US) ?? 0));
}
