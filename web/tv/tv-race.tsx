import type { JSX } from 'preact';
import { RaceTable } from '../race/race-table';
import { usePage } from '../state/page';
import { carsOf } from '../state/patch';
import { TvColumns } from './tv-columns';

export function TvRace({ isOver }: { isOver: boolean }): JSX.Element {
  // A race has one order, whatever its classes.
  const cars = carsOf(usePage().live).map((car) => ({ ...car, class: null }));
  return <TvColumns rows={cars} table={({ rows }) => <RaceTable cars={rows} isOver={isOver} />} />;
}
