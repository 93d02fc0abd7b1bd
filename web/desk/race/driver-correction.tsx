import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RaceReport, Result } from '../../../nodes/contract/race';
import { NOTHING } from '../../figures/format';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDrivers } from '../desk';
import type { Correct } from './car-corrections';

/** Says that somebody else drove a car in this race. The race's own drivers come first, since a swap is likeliest. */
export function DriverCorrection({
  car,
  race,
  correct,
}: {
  car: Result;
  race: RaceReport;
  correct: Correct;
}): JSX.Element | null {
  const { t } = usePage();
  const [driverId, setDriverId] = useState('');
  const isRacing = (id: string): number => Number(race.results.some((each) => each.driverId === id));
  const others = (useDrivers()?.drivers ?? []).filter(({ id, entries }) => id !== car.driverId && entries.length > 0);
  others.sort((a, b) => isRacing(b.id) - isRacing(a.id) || a.name.localeCompare(b.name));
  if (others.length === 0) return null;
  const options = others.map(({ id, name }) => [id, name] as const);
  return (
    <div class="row">
      <Choice label={t('race.drivenBy')} options={[['', NOTHING], ...options]} value={driverId} onPick={setDriverId} />
      <Action
        label={t(isRacing(driverId) ? 'race.swapDrivers' : 'race.changeDriver')}
        isOff={driverId === ''}
        orders={correct({ action: 'driver', transponder: car.transponder, driverId })}
        onDone={() => setDriverId('')}
      />
    </div>
  );
}
