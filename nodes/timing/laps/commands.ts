import { readField } from '../../base/settings';
import type { CommandHandlers, Setter } from '../../track/commands/handlers';
import { type PairSettings, checkBounds, pairFields } from './settings';

export function boundCommands(settings: PairSettings, set: Setter<PairSettings>, apply: () => void): CommandHandlers {
  const bound = (property: 'minLapTime' | 'maxLapTime', name: string) => async (typed: string) => {
    const seconds = readField(property, pairFields[property], typed);
    checkBounds({ ...settings, [property]: seconds });
    const saved = set(property, seconds);
    apply();
    await saved;
    return `the ${name} lap is ${seconds} s`;
  };
  return { shortestlap: bound('minLapTime', 'shortest'), longestlap: bound('maxLapTime', 'longest') };
}
