import type { Logbook } from '../../club/logbook';
import type { FollowedDriver } from '../../contract/laps';
import { foldName } from '../../contract/names';
import type { Query } from '../exchange';
import { MAX_KEY_LENGTH, parameter } from '../parameters';
import type { Archive } from './archive';

/** Links and phones of earlier releases have a name where the id is now. */
function idCalled({ drivers, records }: Logbook, name: string): string | undefined {
  const inRecords = (): string | undefined =>
    records.all().find(({ driver }) => driver !== null && foldName(driver) === name)?.driverId ?? undefined;
  return drivers.idCalled(name) ?? inRecords();
}

/** Tells what has become of the driver whom a page follows, who may have been merged, renamed or forgotten since. */
export function followedDriver({ logbook }: Archive, query: Query): FollowedDriver {
  const key = parameter(query, 'key', MAX_KEY_LENGTH);
  const [person = '', className = ''] = key.split('\n');
  const sign = person.slice(0, 1);
  const rest = person.slice(1);
  if (sign !== '=' && sign !== '@') return { key, name: rest };
  const id = sign === '@' ? idCalled(logbook, rest) : rest;
  if (id === undefined || logbook.drivers.nameOf(id) === null) return { key: '', name: '' };

  const who = logbook.drivers.identify({ transponder: '', driverId: id, class: className });
  const name = who.driver ?? logbook.records.all().find(({ driverId }) => driverId === id)?.driver ?? '';
  return { key: `=${who.driverId ?? id}\n${foldName(who.class ?? '')}`, name };
}
