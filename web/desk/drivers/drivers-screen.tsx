import type { JSX } from 'preact';
import { Empty } from '../../parts/empty';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { useDrivers } from '../desk';
import { DriverForm } from './driver-form';
import { DriverList } from './driver-list';
import { NamingForm } from './naming-form';

/** Shows the people of the club, or the form of the driver or the transponder that the address names. */
export function DriversScreen(): JSX.Element {
  const { parameters } = usePage();
  const register = useDrivers();
  if (!register) return <Empty of={{ value: undefined, hasFailed: false }} />;

  const backToList = (): void => location.replace(linkTo('desk/drivers'));
  const driver = register.drivers.find(({ id }) => id === parameters.driver);
  if (driver) return <DriverForm key={driver.id} driver={driver} register={register} onDone={backToList} />;
  if (parameters.transponder)
    return <NamingForm transponder={parameters.transponder} register={register} onDone={backToList} />;
  return <DriverList register={register} />;
}
