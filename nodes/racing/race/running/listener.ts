import type { RaceEvent } from '../../../base/race-events';
import type { Problem } from '../../../base/texts';
import type { Rules } from '../../../contract/race';
import type { Race } from '../recording/race';
import type { RaceLap } from './lap-chart';

/** An event is `late` if its moment has passed, as when it was worked out from recovered passings. */
export type EventOfRace = RaceEvent & { race: number; late: boolean; name?: string; class?: string; rules?: Rules };

export interface RaceListener {
  event(event: EventOfRace): void;
  /** Laps are worked out only while somebody wants them. */
  wantsLaps?(): boolean;
  lap?(lap: RaceLap): void;
  changed(): void;
  warn(problem: Problem): void;
}

/** A start and a result say which race they are of, since a flow may keep nothing else of it. */
export function eventOf(race: Race | undefined, event: RaceEvent, late: boolean): EventOfRace {
  const isDescribed = race && (event.event === 'start' || event.event === 'result');
  const description = isDescribed && {
    name: race.opening.name ?? '',
    class: race.rules.class,
    rules: structuredClone(race.rules),
  };
  return { ...event, ...description, race: race?.id ?? 0, late };
}
