import { readField } from '../../base/settings';
import { readText } from '../../base/names';
import { Problem } from '../../base/texts';
import type { RaceOptions } from '../../contract/commands';
import type { Rules } from '../../contract/race';
import { raceFields, type RaceSettings } from './settings';

export const MAX_CARS = 200;
/** A correction makes at most this many laps of one. */
export const MAX_PARTS = 99;

export function readGrid(transponders: string[]): string[] {
  if (transponders.length > MAX_CARS) throw new Problem('race.tooManyCars', { max: MAX_CARS });
  return transponders;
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
    class: readText(options.class ?? ''),
    drivers: readGrid(options.drivers ?? []),
  };
}
