import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { CarName } from '../parts/car-name';
import { usePage } from '../state/page';

/** Cars in the order in which they start. In a meeting, each is marked once it has been heard on the loop. */
export function RaceGrid({ cars }: { cars: (Who & { isHeard?: boolean })[] }): JSX.Element {
  const { t } = usePage();
  return (
    <ol class="grid" aria-label={t('race.theGrid')}>
      {cars.map((car, index) => (
        <li key={index}>
          <b>{index + 1}</b>
          <span class="who">
            <CarName who={car} />
          </span>
          {car.isHeard && <small class="good">✓ {t('meeting.heard')}</small>}
        </li>
      ))}
    </ol>
  );
}
