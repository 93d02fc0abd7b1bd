import { MAX_LAP_SECONDS } from '../../base/messages';
import { decimal, readField, whole } from '../../base/settings';
import { Problem, oneLine } from '../../base/texts';
import { transponderKey } from '../../base/transponders';
import type { Amendment, Entry } from './entries';
import type { Heat } from './heat';

const MAX_AMENDMENTS = 200;
const ordinal = whole(0, 1, 1_000_000);

function amendmentOf(
  heat: Heat,
  [action, typed = '', lap]: string[],
  options: Map<string, string>,
): Omit<Amendment, 'number'> {
  if (action === 'shortest')
    return { kind: action, transponder: '', value: readField(action, decimal(1, 0.001, MAX_LAP_SECONDS), typed) };
  const car = [...heat.cars.values()].find((each) => transponderKey(each.transponder) === transponderKey(typed));
  if (!car) throw new Problem('race.noSuchCar', { transponder: oneLine(typed, 40), id: heat.id });
  const { transponder } = car;
  if (action === 'disqualify') return { kind: action, transponder, value: 0 };
  if (action === 'penalty') {
    if (options.has('seconds') === options.has('laps')) throw new Problem('race.usage');
    if (options.has('laps'))
      return { kind: 'laps', transponder, value: readField('laps', whole(1, 1, 999), options.get('laps')) };
    return {
      kind: 'seconds',
      transponder,
      value: readField('seconds', decimal(1, 0.001, 3600), options.get('seconds')),
    };
  }
  const value = readField('lap', ordinal, lap);
  const untilUs = car.endsUs[value - 1];
  if (untilUs === undefined) throw new Problem('race.noSuchLap', { transponder, lap: value });
  if (action === 'remove') return { kind: action, transponder, value, atUs: untilUs };
  return { kind: 'add', transponder, value, atUs: untilUs - Math.floor(car.lapMs(value - 1) / 2) * 1000, untilUs };
}

/** The entry for `add`, `remove`, `penalty`, `disqualify`, `shortest` or `undo`. */
export function correctionOf(heat: Heat, words: string[], options: Map<string, string>): Entry {
  if (words[0] === 'undo') {
    const number = words[1] === undefined ? heat.amendments.at(-1)?.number : readField('correction', ordinal, words[1]);
    if (number === undefined || !heat.amendments.some((each) => each.number === number))
      throw new Problem('race.noSuchCorrection');
    return { undo: number };
  }
  if (heat.amendments.length >= MAX_AMENDMENTS) throw new Problem('race.tooManyCorrections', { max: MAX_AMENDMENTS });
  return { amend: { number: heat.lastAmendment + 1, ...amendmentOf(heat, words, options) } };
}
