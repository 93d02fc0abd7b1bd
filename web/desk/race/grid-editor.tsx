import type { JSX } from 'preact';
import type { Who } from '../../../nodes/contract/laps';
import { nameOf } from '../../figures/format';
import { moved, offeredCars } from '../../figures/race-form';
import { usePage } from '../../state/page';
import { useDesk } from '../desk';
import { OrderedCars } from './ordered-cars';

const OFFERED = 60;

interface Props {
  grid: Who[];
  onChange: (transponders: string[]) => void;
}

/** The chosen cars in their order, and below them those that can be added. */
export function GridEditor({ grid, onChange }: Props): JSX.Element {
  const { t } = usePage();
  const { heard } = useDesk().state;
  const transponders = grid.map(({ transponder }) => transponder);
  const offered = offeredCars(heard.slice(0, OFFERED), grid);
  const hasNamesake = (car: Who): boolean =>
    [...offered, ...grid].some((other) => other !== car && nameOf(other) === nameOf(car));
  return (
    <>
      <h3>{t('race.theGrid')}</h3>
      <OrderedCars
        cars={grid}
        onMove={(index, by) => onChange(moved(transponders, index, by))}
        onRemove={(index) => onChange(transponders.filter((_, each) => each !== index))}
      />
      <p class="dim">{t(grid.length > 0 ? 'race.addHint' : 'race.chooseHint')}</p>
      <div class="controls">
        {offered.map((car) => (
          <button key={car.transponder} onClick={() => onChange([...transponders, car.transponder])}>
            {nameOf(car)}
            {hasNamesake(car) && <small> {car.class}</small>}
          </button>
        ))}
        {grid.length > 0 && <button onClick={() => onChange([])}>{t('race.clearGrid')}</button>}
      </div>
    </>
  );
}
