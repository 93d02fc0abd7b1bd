import type { FollowedDriver } from '../../nodes/contract/laps';
import { findDriver } from '../figures/ranking';
import { queryOf } from './address';
import { useFetched } from './fetched';
import { usePage } from './page';
import { valuesOf } from './patch';

/** What has become of the driver with this key. The timer is asked only about one who has no row on the board. */
export function useFollowed(key: string): FollowedDriver {
  const { live, freshness } = usePage();
  const isOnBoard = key === '' || findDriver(valuesOf(live.rows), key) !== undefined;
  const { value } = useFetched<FollowedDriver>(isOnBoard ? null : `page/key${queryOf({ key })}`, freshness);
  return value ?? { key, name: '' };
}
