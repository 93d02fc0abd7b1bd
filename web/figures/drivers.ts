import type { Driver, Entry } from '../../nodes/contract/drivers';
import { transponderKey } from '../../nodes/contract/transponder-key';
import type { Who } from '../../nodes/contract/laps';
import { foldName } from '../../nodes/contract/names';

export function transpondersOf({ entries }: Pick<Driver, 'entries'>): string[] {
  return Array.from(new Set(entries.reduce<string[]>((all, entry) => all.concat(entry.transponders), [])));
}

/** Goes by what a marshal may type: `05555555` and `5.555.555` are `5555555`, and a chip's code is its number. */
export function hasTransponder(driver: Pick<Driver, 'entries'>, transponder: string): boolean {
  const keyOf = (typed: string): string => {
    const plain = typed
      .normalize('NFKC')
      .replace(/[.,]0{1,2}$/, '')
      .replace(/[\s.,'’#]/g, '');
    return transponderKey(plain.replace(/^0+/, ''));
  };
  return transpondersOf(driver).some((each) => keyOf(each) === keyOf(transponder));
}

export function describeEntry({ class: className, carNumber }: Entry): string {
  return [className, carNumber && `#${carNumber}`].filter(Boolean).join(' ');
}

/** With nothing typed it finds those who have a transponder, or are listed without one. The order is that of the names, so no crossing moves a row. */
export function searchDrivers(drivers: Driver[], typed: string): Driver[] {
  const wanted = foldName(typed.trim());
  const matches = (driver: Driver): boolean => {
    const words = [driver.name, driver.member ?? '', ...driver.entries.map(describeEntry), ...transpondersOf(driver)];
    return wanted === '' ? driver.entries.length > 0 : foldName(words.join('\n')).includes(wanted);
  };
  return drivers.filter(matches).sort((a, b) => a.name.localeCompare(b.name));
}

export function findByName(drivers: Driver[], name: string): Driver | undefined {
  return drivers.find((driver) => foldName(driver.name) === foldName(name.trim()));
}

/** Each entry of each driver, by its first transponder. */
export function carsOfRegister(drivers: Driver[]): Who[] {
  const cars: Who[] = [];
  for (const { id, name, entries } of drivers)
    for (const {
      transponders: [transponder],
      class: className,
      carNumber,
    } of entries)
      if (transponder)
        cars.push({ transponder, driver: name, driverId: id, class: className || null, carNumber: carNumber || null });
  return cars;
}
