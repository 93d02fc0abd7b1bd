import type { JSX } from 'preact';
import type { RaceHead } from '../../nodes/contract/race';
import { isBeforeStart } from '../figures/race';
import { RaceGrid } from '../race/race-grid';
import { RaceTable } from '../race/race-table';
import { usePage } from '../state/page';
import { carsOf } from '../state/patch';
import { TvColumns } from './tv-columns';

export function TvRace({ race }: { race: Pick<RaceHead, 'state'> }): JSX.Element {
  // A race has one order, whatever its classes.
  const cars = carsOf(usePage().live).map((car) => ({ ...car, class: null }));
  const isOver = race.state === 'finished';
  if (isBeforeStart(race)) return <RaceGrid cars={cars} />;
  return <TvColumns rows={cars} table={({ rows }) => <RaceTable cars={rows} isOver={isOver} />} />;
}
