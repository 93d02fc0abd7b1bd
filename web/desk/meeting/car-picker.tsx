import type { JSX } from 'preact';
import type { Who } from '../../../nodes/contract/laps';
import type { CheckIn } from '../../../nodes/contract/meeting';
import { nameOf } from '../../figures/format';
import { Picker } from '../../parts/picker';
import { useFetched } from '../../state/fetched';
import { usePage } from '../../state/page';
import { useDesk } from '../desk';

/** Whoever has crossed today, and the classes of the last meeting. It is undefined while it loads. */
export function useCheckIn(): CheckIn | undefined {
  const { choices, freshness } = usePage();
  const { heard } = useDesk().state;
  return useFetched<CheckIn>('desk/meeting', `${freshness} ${heard.length}`, choices.token).value ?? undefined;
}

/** Offers cars by their drivers' names. It shows nothing if there are none. */
export function CarPicker({
  label,
  cars,
  onPick,
}: {
  label: string;
  cars: Who[];
  onPick: (car: Who) => void;
}): JSX.Element | null {
  if (cars.length === 0) return null;
  const options = cars.map(
    (car, index) => [String(index), [nameOf(car), car.class].filter(Boolean).join(' · ')] as const,
  );
  return (
    <div class="controls">
      <Picker
        key={cars.length}
        label={label}
        options={[['', label], ...options]}
        value=""
        onPick={(index) => onPick(cars[Number(index)] as Who)}
      />
    </div>
  );
}
