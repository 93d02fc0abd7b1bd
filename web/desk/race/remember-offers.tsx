import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { DeskDrivers } from '../../../nodes/contract/desk';
import type { Who } from '../../../nodes/contract/laps';
import type { RaceReport } from '../../../nodes/contract/race';
import { isSameClass } from '../../figures/ranking';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk, useDrivers } from '../desk';

/** The order that makes a transponder count for a car's entry from now on. There is none if it does already. */
function remembering(holder: Who, car: Who, { drivers }: DeskDrivers): Order | undefined {
  const { transponder } = holder;
  if (car.driver === null) return undefined;
  if (holder.driverId !== car.driverId) {
    // A nameless transponder brings its laps of today along. Somebody else's is the driver's only from now on.
    const command = holder.driver === null ? 'name' : 'handover';
    return {
      command,
      transponder,
      name: car.driver,
      class: car.class ?? undefined,
      carNumber: car.carNumber ?? undefined,
    };
  }
  const entries = drivers.find(({ id }) => id === car.driverId)?.entries ?? [];
  const isInClass = entries.some(
    (entry) => isSameClass(entry.class, car.class) && entry.transponders.includes(transponder),
  );
  return car.class && !isInClass ? { command: 'spare', transponder, class: car.class } : undefined;
}

/** After a stray's laps were given to a driver, offers to make that transponder theirs for the races to come. */
export function RememberOffers({ race: { corrections, results } }: { race: RaceReport }): JSX.Element {
  const { t } = usePage();
  const { heard } = useDesk().state;
  const register = useDrivers();
  const offers = corrections.map(({ kind, transponder, into }) => {
    const car = results.find((each) => each.transponder === into);
    const holder = heard.find((each) => each.transponder === transponder);
    const order = kind === 'merge' && car && holder && register && remembering(holder, car, register);
    return (
      order && (
        <p key={transponder}>
          <Action label={t('race.remember', { transponder, name: car.driver ?? '' })} orders={[order]} />
        </p>
      )
    );
  });
  return <>{offers}</>;
}
