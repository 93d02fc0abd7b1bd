import type { RaceReport } from '../../nodes/contract/race';
import { queryOf } from './address';
import { type Fetched, useFetched } from './fetched';
import { usePage } from './page';
import { carsOf } from './patch';

/** A race with all its laps; with no id, the last. While it runs, it is fetched again for each lap of the leader and each new question. */
export function useRace(id: string | undefined): Fetched<RaceReport> {
  const { live, freshness } = usePage();
  const { shown } = live.race;
  const cars = carsOf(live);
  const placed = cars.filter(({ place }) => place !== null).length;
  return useFetched<RaceReport>(
    `race${queryOf({ id })}`,
    `${freshness} ${shown?.id} ${shown?.state} ${shown?.questionCount} ${placed} ${cars[0]?.laps}`,
  );
}
