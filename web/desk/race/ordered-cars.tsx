import type { JSX } from 'preact';
import type { Who } from '../../../nodes/contract/laps';
import { nameOf } from '../../figures/format';
import { CarName } from '../../parts/car-name';
import { usePage } from '../../state/page';

interface Props {
  cars: Who[];
  onMove: (index: number, by: number) => void;
  onRemove?: (index: number) => void;
}

/** A numbered list of cars that can be rearranged. */
export function OrderedCars({ cars, onMove, onRemove }: Props): JSX.Element {
  const { t } = usePage();
  return (
    <ol class="grid">
      {cars.map((car, index) => {
        const name = nameOf(car);
        return (
          <li key={car.transponder}>
            <b>{index + 1}</b>
            <span class="who">
              <CarName who={car} />
            </span>
            <button aria-label={t('race.moveUp', { name })} disabled={index === 0} onClick={() => onMove(index, -1)}>
              ↑
            </button>
            <button
              aria-label={t('race.moveDown', { name })}
              disabled={index === cars.length - 1}
              onClick={() => onMove(index, 1)}
            >
              ↓
            </button>
            {onRemove && (
              <button aria-label={t('race.takeOut', { name })} onClick={() => onRemove(index)}>
                ×
              </button>
            )}
          </li>
        );
      })}
    </ol>
  );
}
