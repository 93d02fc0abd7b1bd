import * as v from 'valibot';
import { count } from '../../base/messages';
import { splitList } from '../../base/settings';
import { oneLine, Problem } from '../../base/texts';
import type { SeasonAction } from '../../contract/season';
import { actionArgument } from './action-argument';
import { amount, anyText, type Argument, someText, transponder } from './argument';
import { readNumber } from './words';

const options = v.partial(
  v.object({
    name: anyText,
    points: v.array(amount),
    qualifying: v.array(amount),
    count: v.nullable(count),
    ties: v.picklist(['wins', 'shared']),
  }),
);

const schema = v.variant('action', [
  v.object({ action: v.picklist(['start', 'plan']), options }),
  v.object({ action: v.literal('end') }),
  v.object({ action: v.picklist(['add', 'remove']), meeting: count }),
  v.object({
    action: v.literal('score'),
    transponder,
    driverId: v.optional(someText),
    class: v.optional(anyText),
    round: count,
    points: v.nullable(amount),
    keep: v.optional(v.boolean()),
  }),
]);

function readScale(typed: string): number[] {
  const scale = typed.toLowerCase() === 'none' ? [] : splitList(typed).map(readNumber);
  if (scale.some(Number.isNaN)) throw new Problem('season.badScale', { typed: oneLine(typed, 40) });
  return scale;
}

/** `points` is a scale for a season, and one number for a driver. */
function argumentWith(readPoints: (typed: string) => unknown): Argument<SeasonAction> {
  const readValue = (field: string, typed: string): unknown => {
    const word = typed.toLowerCase();
    if (['name', 'class', 'transponder'].includes(field)) return typed;
    if (field === 'points') return readPoints(typed);
    if (field === 'qualifying') return readScale(typed);
    if (field === 'count' && word === 'all') return null;
    if (field === 'keep' && (word === 'yes' || word === 'no')) return word === 'yes';
    return /^\d/.test(typed) ? readNumber(typed) : word;
  };
  const settings = Object.keys(options.entries);
  return actionArgument<SeasonAction>({
    schema,
    usage: 'season.usage',
    readValue,
    forms: {
      start: { settings },
      plan: { settings },
      end: {},
      add: { words: ['meeting'] },
      remove: { words: ['meeting'] },
      score: { words: ['transponder'], options: ['round', 'points', 'class', 'keep'] },
    },
  });
}

const OF_SEASON = argumentWith(readScale);
const OF_DRIVER = argumentWith((typed) => (typed.toLowerCase() === 'none' ? null : readNumber(typed)));

export const SEASON_ARGUMENT: Argument<SeasonAction> = {
  ...OF_SEASON,
  read: (typed) => (/^\s*score\b/i.test(typed) ? OF_DRIVER : OF_SEASON).read?.(typed) ?? null,
};
