import { readField } from '../../base/settings';
import { text } from '../../base/texts';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { LiveSettings } from '../../track/commands/live-settings';
import { type PairSettings, checkBounds, pairFields } from './settings';

const REPLIES = { minLapTime: 'did.shortestLap', maxLapTime: 'did.longestLap' } as const;

/** `apply` gives the changed settings to the pairer. */
export function boundCommands(settings: LiveSettings<PairSettings>, apply: () => void): CommandHandlers {
  const change = (bound: keyof typeof REPLIES, wanted: number): Promise<Outcome> =>
    settings.change(bound, readField(bound, pairFields[bound], wanted), async (seconds) => {
      checkBounds({ ...settings.values, [bound]: seconds });
      const saved = settings.set(bound, seconds);
      apply();
      await saved;
      return text(REPLIES[bound], { seconds });
    });
  return {
    shortestlap: ({ seconds }) => change('minLapTime', seconds),
    longestlap: ({ seconds }) => change('maxLapTime', seconds),
  };
}
