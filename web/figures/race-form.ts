import type { Order } from '../../nodes/contract/commands';
import type { Driver } from '../../nodes/contract/drivers';
import { readDuration } from '../../nodes/contract/duration';
import type { Who } from '../../nodes/contract/laps';
import type { Rules } from '../../nodes/contract/race';
import { clock, nameOf } from './format';

const USUAL = { laps: 10, seconds: 300 };

/** What a marshal has changed in the form since the last race. Numbers are kept as they were typed. */
export type RaceDraft = Partial<
  Pick<Rules, 'start' | 'finish' | 'first' | 'class' | 'drivers'> &
    Record<'name' | 'length' | 'countdown' | 'grace', string> & { unit: 'minutes' | 'laps' }
>;

/** Reads a race's length in seconds from `5:00` or `0:40`, or from a number of minutes. */
export function readLength(typed: string): number {
  const value = readDuration(typed);
  return /[:：]/.test(typed) ? value : Math.round(value * 60);
}

/** Returns NaN for anything but a whole number. */
export function readLaps(typed: string): number {
  return /[:：.,]/.test(typed) ? NaN : readDuration(typed);
}

/** The form's fields, from the last race's rules and the changes to them. */
export function filledIn(last: Rules, draft: RaceDraft): Required<RaceDraft> {
  const lastUnit = last.time === null ? 'laps' : 'minutes';
  const unit = draft.unit ?? lastUnit;
  const length = unit === 'laps' ? String(last.laps ?? USUAL.laps) : clock(Math.round(last.time ?? USUAL.seconds));
  const { start, finish, first, drivers } = last;
  const kept = {
    start,
    finish,
    first,
    drivers,
    class: last.class,
    countdown: String(last.countdown),
    grace: String(last.grace),
  };
  return { ...kept, name: '', unit, length, ...draft };
}

/** Returns undefined while a number cannot be read. */
export function rulesOf(form: Required<RaceDraft>): Rules | undefined {
  const { unit, start, finish, first, drivers } = form;
  const length = unit === 'laps' ? readLaps(form.length) : readLength(form.length);
  const countdown = readDuration(form.countdown);
  const grace = readDuration(form.grace);
  const isLengthGood = length > 0;
  if (!isLengthGood || isNaN(countdown) || isNaN(grace)) return undefined;
  const measure = unit === 'laps' ? { time: null, laps: length } : { time: length, laps: null };
  return { ...measure, start, finish, first, countdown, grace, class: form.class, drivers };
}

export function startOrder({ time, laps, ...rules }: Rules, name: string): Order {
  const length = time === null ? { laps: laps ?? 0 } : { time };
  return { command: 'race', action: 'start', options: { ...rules, ...length, name } };
}

/** Moves an item up or down a list by so many places. */
export function moved<T>(list: T[], index: number, by: number): T[] {
  const result = list.slice();
  result.splice(Math.max(0, index + by), 0, ...result.splice(index, 1));
  return result;
}

/** Tells whose a transponder is, whether or not it has crossed today. */
export function whoIs(transponder: string, heard: Who[], drivers: Driver[]): Who {
  const known = heard.find((each) => each.transponder === transponder);
  if (known) return known;
  for (const { id, name, entries } of drivers) {
    const entry = entries.find(({ transponders }) => transponders.includes(transponder));
    if (entry)
      return {
        transponder,
        driver: name,
        driverId: id,
        class: entry.class || null,
        carNumber: entry.carNumber || null,
      };
  }
  return { transponder, driver: null, driverId: null, class: null, carNumber: null };
}

/** A driver is offered once in each class, whatever transponders they have been heard with, and not if already on the grid. */
export function offeredCars(heard: Who[], grid: Who[]): Who[] {
  const keyOf = (who: Who): string => (who.driverId === null ? who.transponder : `${who.driverId} ${who.class}`);
  const taken = new Set(grid.map(keyOf));
  const offered = heard.filter((who) => !taken.has(keyOf(who)) && taken.add(keyOf(who)));
  return offered.sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
}
