import { MAX_LAP_SECONDS } from '../../base/messages';
import { decimal, readField, whole } from '../../base/settings';
import { Problem, oneLine } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { RaceCorrection } from '../../contract/commands';
import type { Car } from './car';
import type { Amendment } from './entries';
import type { Heat } from './heat';

const MAX_AMENDMENTS = 200;

type Wanted = Exclude<RaceCorrection, { action: 'undo' }>;
type NewAmendment = Omit<Amendment, 'number'>;

function penaltyOf({ transponder }: Car, { seconds, laps }: Wanted & { action: 'penalty' }): NewAmendment {
  if ((seconds === undefined) === (laps === undefined)) throw new Problem('race.usage');
  if (laps !== undefined) return { kind: 'laps', transponder, value: readField('laps', whole(1, 1, 999), laps) };
  return { kind: 'seconds', transponder, value: readField('seconds', decimal(1, 0.001, 3600), seconds) };
}

/** Finds a lap by the times that the marshal saw, or else by its number. Returns null if it is corrected already. */
function findLap(car: Car, { action, lap, seen }: Wanted & { action: 'add' | 'remove' }): number | null {
  if (!seen) return lap - 1;
  const index = car.endsMs.indexOf(seen.endMs);
  if (index >= 0 && (action === 'remove' || car.lapMs(index) === seen.lapMs)) return index;
  const isSame = ({ kind, atUs = NaN, untilUs = atUs }: Amendment): boolean =>
    kind === action && Math.floor((untilUs - car.zeroUs) / 1000) === seen.endMs;
  if (car.amendments.some(isSame)) return null;
  throw new Problem('race.lapChanged');
}

function lapAmendmentOf(car: Car, wanted: Wanted & { action: 'add' | 'remove' }): NewAmendment | null {
  const { transponder } = car;
  const index = findLap(car, wanted);
  if (index === null) return null;
  const untilUs = car.endsUs[index];
  const value = index + 1;
  if (untilUs === undefined) throw new Problem('race.noSuchLap', { transponder, lap: value });
  if (wanted.action === 'remove') return { kind: 'remove', transponder, value, atUs: untilUs };
  return { kind: 'add', transponder, value, atUs: untilUs - Math.floor(car.lapMs(index) / 2) * 1000, untilUs };
}

function unnumbered(heat: Heat, wanted: Wanted): NewAmendment | null {
  if (wanted.action === 'shortest') {
    const value = readField('shortest', decimal(1, 0.001, MAX_LAP_SECONDS), wanted.seconds);
    return Math.round(value * 1e6) === heat.shortestUs ? null : { kind: 'shortest', transponder: '', value };
  }
  const key = transponderKey(wanted.transponder);
  const car = [...heat.cars.values()].find(({ transponder }) => transponderKey(transponder) === key);
  if (!car) throw new Problem('race.noSuchCar', { transponder: oneLine(wanted.transponder, 40), id: heat.id });
  if (wanted.action === 'penalty') return penaltyOf(car, wanted);
  if (wanted.action !== 'disqualify') return lapAmendmentOf(car, wanted);
  const isDisqualified = car.amendments.some(({ kind }) => kind === 'disqualify');
  return isDisqualified ? null : { kind: 'disqualify', transponder: car.transponder, value: 0 };
}

/** Returns null if the same correction has been made already. */
export function amendmentOf(heat: Heat, wanted: Wanted): Amendment | null {
  if (heat.amendments.length >= MAX_AMENDMENTS) throw new Problem('race.tooManyCorrections', { max: MAX_AMENDMENTS });
  const amendment = unnumbered(heat, wanted);
  return amendment && { number: heat.lastAmendment + 1, ...amendment };
}
