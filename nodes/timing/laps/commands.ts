import * as v from 'valibot';
import { Problem, text } from '../../base/texts';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { LiveSettings } from '../../track/commands/live-settings';
import { type PairSettings, pairFields } from './settings';

const REPLIES = { minLapTime: 'did.shortestLap', maxLapTime: 'did.longestLap' } as const;

/** `apply` gives the changed settings to the pairer. */
export function boundCommands(settings: LiveSettings<PairSettings>, apply: () => void): CommandHandlers {
  const change = (bound: keyof typeof REPLIES, wanted: number): Promise<Outcome> =>
    settings.change(bound, wanted, async (seconds) => {
      const { schema, expected } = pairFields[bound];
      if (!v.safeParse(schema, seconds).success) throw new Problem('pair.badBound', { expected });
      const changed: PairSettings = { ...settings.values, [bound]: seconds };
      const { minLapTime: min, maxLapTime: max } = changed;
      if (min > max) throw new Problem('pair.crossedBounds', { min, max });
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
