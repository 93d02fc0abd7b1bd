import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { usePage } from '../state/page';

/** The listed cars in the order in which they start, or restart. */
export function RaceGrid({ cars }: { cars: Who[] }): JSX.Element {
  const { t } = usePage();
  return (
    <ol class="grid" aria-label={t('race.theGrid')}>
      {cars.map((car, index) => (
        <li key={car.transponder}>
          <b>{index + 1}</b> <bdi>{nameOf(car)}</bdi>
        </li>
      ))}
    </ol>
  );
}
