import { oneLine, Problem } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { RaceCorrection } from '../../../contract/commands';
import type { Assignment } from '../../../contract/drivers';
import type { Who } from '../../../contract/laps';
import type { Names } from '../../names';
import { type Entrant, fieldOf } from '../counting/field';
import type { AmendmentOf, NewAmendment } from '../recording/amendments';
import type { Race } from '../recording/race';
import type { CarLine } from '../recording/sheet';

// Turns a marshal's word on who drove a car into a change of the start list. Null means that it is done already.

/** Tells who the lines of one race come to today. */
export interface RaceNames {
  names: Names;
  identify: (line: CarLine) => Who | undefined;
}

type Wanted = Extract<RaceCorrection, { action: 'driver' }>;

/** Names a driver by a transponder of theirs, so that the race follows if that turns out to be misnamed. */
function assignmentOfDriver(
  { rules }: Race,
  { other, driverId }: Wanted,
  car: Who | undefined,
  names: Names,
): Assignment {
  const className = rules.class || car?.class || '';
  if (other !== undefined) return { ...names.assignmentOf(other, className), card: other };
  const entries = names.entriesOf(driverId ?? null);
  if (!entries) throw new Problem('drivers.gone');
  const entry = entries.find((each) => names.isSameClass(each.class, className)) ?? entries[0];
  const [card] = entry?.transponders ?? [];
  if (card === undefined) return { transponder: '', driverId, class: className || null, card: '' };
  return { ...names.assignmentOf(card, className), card };
}

export function changeDriver(
  race: Race,
  own: Entrant,
  wanted: Wanted,
  { names, identify }: RaceNames,
): NewAmendment | null {
  const { other } = wanted;
  if ((other === undefined) === (wanted.driverId === undefined)) throw new Problem('race.usage');
  const { transponder } = own.traces[0];
  const who = assignmentOfDriver(race, wanted, identify(own.seat.line), names);
  const { driverId } = names.identify(who);

  const cars = [own, ...fieldOf(race).filter(({ admission }) => admission !== 'dropped')];
  const cameWithIt = ({ seat }: Entrant): boolean =>
    other !== undefined && isSameTransponder(seat.line.who?.card ?? seat.line.car, other);
  const isTheirs = ({ seat }: Entrant): boolean => driverId !== null && identify(seat.line)?.driverId === driverId;
  // A stray that is the driver's own spare is no car to swap with.
  const isInTheRace = (car: Entrant): boolean => car === own || car.admission !== 'stray';
  const theirs = cars.find((car) => cameWithIt(car) && (isInTheRace(car) || own.admission !== 'stray'));
  const swapped = theirs ?? cars.filter(isInTheRace).find(isTheirs);
  if (swapped?.traces[0] === own.traces[0]) return null;
  if (swapped && isInTheRace(swapped))
    return { kind: 'swap', transponder, value: 0, into: swapped.traces[0].transponder };
  if (driverId === null) throw new Problem('race.noSuchDriver', { transponder: oneLine(other ?? '', 40) });
  return { kind: 'driver', transponder, value: 0, who: { ...who, transponder } };
}

/** Whether the register has a transponder in the very entry that another car is driven for. */
export function isOfSameEntry(race: Race, transponder: string, into: Entrant, { names, identify }: RaceNames): boolean {
  const line = race.trace(transponder)?.line;
  const own = line && identify(line);
  const theirs = identify(into.seat.line);
  return (
    Boolean(own?.driverId) &&
    own?.driverId === theirs?.driverId &&
    names.isSameClass(own?.class ?? null, theirs?.class ?? null)
  );
}

/** Once the transponder has been remembered as the driver's, taking the correction back would leave its laps with them. */
export function refuseIfRemembered(race: Race, merger: AmendmentOf<'merge'>, raceNames: RaceNames): void {
  const { transponder, into, wasTheirs } = merger;
  const car = fieldOf(race).find(({ traces }) => traces.some((trace) => trace.transponder === into));
  if (car && !wasTheirs && isOfSameEntry(race, transponder, car, raceNames))
    throw new Problem('race.remembered', { transponder });
}
