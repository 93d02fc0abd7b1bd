import type { JSX } from 'preact';
import type { RaceReport } from '../../../nodes/contract/race';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { useDesk } from '../desk';

/** After a stray's laps were given to a driver, offers to make that transponder theirs for the races to come. */
export function RememberOffers({ race: { corrections, results } }: { race: RaceReport }): JSX.Element {
  const { t } = usePage();
  const { heard } = useDesk().state;
  const offers = corrections.map(({ kind, transponder, into }) => {
    const car = results.find((each) => each.transponder === into);
    const holder = heard.find((each) => each.transponder === transponder);
    if (kind !== 'merge' || !car?.driver || !holder || holder.driverId === car.driverId) return null;
    // A nameless transponder brings its laps of today along. Somebody else's is the driver's only from now on.
    const command = holder.driver === null ? 'name' : 'handover';
    const naming = {
      transponder,
      name: car.driver,
      class: car.class ?? undefined,
      carNumber: car.carNumber ?? undefined,
    };
    return (
      <p key={transponder}>
        <Action label={t('race.remember', { transponder, name: car.driver })} orders={[{ command, ...naming }]} />
      </p>
    );
  });
  return <>{offers}</>;
}
