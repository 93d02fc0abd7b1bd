import { readField } from '../../base/settings';
import { readText } from '../../base/names';
import { Problem } from '../../base/texts';
import type { RaceOptions } from '../../contract/commands';
import type { Rules } from '../../contract/race';
import { raceFields, type RaceSettings } from './settings';

export const MAX_CARS = 200;
/** A correction makes at most this many laps of one. */
export const MAX_PARTS = 99;
const MAX_DELAY_SECONDS = 60;

export function readGrid(transponders: string[]): string[] {
  if (transponders.length > MAX_CARS) throw new Problem('race.tooManyCars', { max: MAX_CARS });
  return transponders;
}

function readDelay({ delay, start }: RaceOptions, settings: RaceSettings): Pick<Rules, 'delay'> {
  if (delay === undefined) return {};
  const [least, most] = delay;
  if (!(least <= most && most <= MAX_DELAY_SECONDS)) throw new Problem('race.badDelay', { max: MAX_DELAY_SECONDS });
  if ((start ?? settings.start) === 'gate') throw new Problem('race.delayAtGate');
  return { delay };
}

/** How long the tone of this start is held back. */
export function drawDelayMs({ delay: [least, most] = [0, 0] }: Rules): number {
  return Math.round(1000 * (least + Math.random() * (most - least)));
}

/** What is not given comes from the dialog. */
export function readRules(options: RaceOptions, settings: RaceSettings): Rules {
  const number = (name: 'time' | 'laps' | 'countdown' | 'grace'): number =>
    readField(name, raceFields[name], options[name] ?? settings[name]);
  if (options.laps !== undefined && (options.time !== undefined || options.laps === 0))
    throw new Problem('race.length');
  const laps = options.time === undefined ? number('laps') : 0;
  return {
    time: laps > 0 ? null : number('time'),
    laps: laps || null,
    start: options.start ?? settings.start,
    finish: options.finish ?? settings.finish,
    first: options.first ?? settings.first,
    countdown: number('countdown'),
    grace: number('grace'),
    ...readDelay(options, settings),
    class: readText(options.class ?? ''),
    drivers: readGrid(options.drivers ?? []),
  };
}
