import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import type { Driver } from '../../../nodes/contract/drivers';
import { hasTransponder, transpondersOf } from '../../figures/drivers';
import { usePage } from '../../state/page';
import { Action } from '../action';
import type { TypedDetails } from './typed-details';

interface Props {
  driver: Driver;
  typed: TypedDetails;
  register: DeskDrivers;
  onDone: () => void;
}

/** Saves a driver's form, and first asks about whatever that takes from somebody. */
export function SaveDriver({ driver, typed: { seen, details, clashes }, register, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const takenOut = transpondersOf(driver).filter((transponder) => !hasTransponder(details, transponder));
  const losers = register.drivers.filter(
    (each) => each.id !== driver.id && transpondersOf(details).some((transponder) => hasTransponder(each, transponder)),
  );
  const questions = [
    clashes.length > 0 && t('desk.clashAsks'),
    losers.length > 0 && t('drivers.takesOver', { names: losers.map((each) => each.name).join(', ') }),
  ];
  const common = { asks: questions.filter(Boolean).join(' ') || undefined, onDone };
  const orders = (neverTheirs: string[]): Order[] => [
    { command: 'driver', driverId: driver.id, ...details, seen, neverTheirs },
  ];
  if (takenOut.length === 0)
    return (
      <div class="controls">
        <Action {...common} isPrimary isDefault label={t('drivers.save')} orders={orders([])} />
      </div>
    );

  const names = { transponder: takenOut.join(', '), from: driver.name };
  return (
    <div class="card question">
      <p>{t('drivers.takenOut', names)}</p>
      <Action {...common} label={t('drivers.saveKeepingLaps')} orders={orders([])} />
      <p class="dim">{t('drivers.changedHandsHint', names)}</p>
      <Action {...common} label={t('drivers.saveAsMistake')} orders={orders(takenOut)} />
      <p class="dim">{t('drivers.mistakeHint', names)}</p>
    </div>
  );
}
