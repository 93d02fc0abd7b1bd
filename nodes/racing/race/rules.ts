import { type Field, readField } from '../../base/settings';
import { Problem, oneLine } from '../../base/texts';
import { readTransponder } from '../../base/transponders';
import type { Rules } from '../../contract/race';
import { type RaceSettings, raceFields } from './settings';

export const MAX_CARS = 200;

/** Splits into plain words and `name=value` pairs. A value with blanks stands in quotation marks. */
export function readWords(typed: string): { words: string[]; options: Map<string, string> } {
  const words: string[] = [];
  const options: Map<string, string> = new Map<string, string>();
  for (const [word, name, quoted, plain] of typed.matchAll(/(\w+)=(?:"((?:[^"]|"")*)"|(\S*))|\S+/g)) {
    if (name === undefined) words.push(word);
    else options.set(name.toLowerCase(), quoted?.replaceAll('""', '"') ?? plain ?? '');
  }
  return { words, options };
}

export function refuseOthers(options: Map<string, string>, known: string[]): void {
  const [name] = [...options].find(([each, value]) => !known.includes(each) || value === '') ?? [];
  if (name !== undefined) throw new Problem('race.option', { name: oneLine(name, 40), known: known.join(', ') });
}

/** What is not given comes from the dialog. */
export function readRules(options: Map<string, string>, settings: RaceSettings): Rules {
  refuseOthers(options, ['time', 'laps', 'start', 'finish', 'first', 'countdown', 'grace', 'class', 'drivers']);
  const read = <K extends keyof RaceSettings>(name: K): RaceSettings[K] =>
    readField(name, raceFields[name] as Field<RaceSettings[K]>, options.get(name) ?? settings[name]);
  if (options.has('laps') && (options.has('time') || read('laps') === 0)) throw new Problem('race.length');
  const laps = options.has('time') ? 0 : read('laps');
  return {
    time: laps > 0 ? null : read('time'),
    laps: laps || null,
    start: read('start'),
    finish: read('finish'),
    first: read('first'),
    countdown: read('countdown'),
    grace: read('grace'),
    class: oneLine(options.get('class') ?? '', 80),
    drivers: options.get('drivers')?.split(',').slice(0, MAX_CARS).map(readTransponder) ?? [],
  };
}
