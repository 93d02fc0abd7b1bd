import type { RaceReport } from '../../nodes/contract/race';
import { queryOf } from './address';
import { type Fetched, useFetched } from './fetched';
import { usePage } from './page';
import { carsOf } from './patch';

/** A race with all its laps; with no id, the last. While it runs, it is fetched again for each lap of the leader. */
export function useRace(id: string | undefined): Fetched<RaceReport> {
  const { live, freshness } = usePage();
  return useFetched<RaceReport>(
    `race${queryOf({ id })}`,
    `${freshness} ${live.race.shown?.state} ${carsOf(live)[0]?.laps}`,
  );
}
