import type { SeasonReport } from '../../nodes/contract/season';
import { queryOf } from './address';
import { type Fetched, useFetched } from './fetched';
import { usePage } from './page';

/** A season; with no id, the running one or the last. A club that has none fetches nothing. */
export function useSeason(id?: string): Fetched<SeasonReport> {
  const { live, freshness } = usePage();
  const { season } = live.head;
  return useFetched<SeasonReport>(season || id ? `season${queryOf({ id })}` : null, `${freshness} ${season}`);
}
