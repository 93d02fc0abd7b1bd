import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { CarName } from '../parts/car-name';
import { usePage } from '../state/page';

export type GridCar = Who & { isHeard?: boolean; hasRisen?: boolean };

/** Cars in the order in which they start. In a meeting, each is marked once it has been heard on the loop. */
export function RaceGrid({ cars, isShared }: { cars: GridCar[]; isShared?: boolean }): JSX.Element {
  const { t } = usePage();
  return (
    <ol class="grid" aria-label={t('race.theGrid')}>
      {cars.map((car, index) => (
        <li key={index}>
          <b>{index + 1}</b>
          <span class="who">
            <CarName who={car} /> {isShared && <small>{car.class}</small>}{' '}
            {car.hasRisen && <small>↑ {t('meeting.risen')}</small>}
          </span>
          {car.isHeard && <small class="good">✓ {t('meeting.heard')}</small>}
        </li>
      ))}
    </ol>
  );
}
