import * as v from 'valibot';
import { count } from '../../base/messages';
import type { RaceAction } from '../../contract/commands';
import { readDuration } from '../../contract/duration';
import { actionArgument, type Form } from './action-argument';
import { amount, anyText, someText, transponder } from './argument';
import { readNumber } from './words';

const optionsSchema = v.partial(
  v.object({
    time: amount,
    laps: amount,
    start: v.picklist(['grid', 'staggered', 'gate']),
    finish: v.picklist(['own', 'leader']),
    first: v.picklist(['auto', 'lap', 'line']),
    countdown: amount,
    grace: amount,
    delay: v.tuple([amount, amount]),
    class: anyText,
    drivers: v.array(transponder),
    name: anyText,
  }),
);

const race = v.optional(count);
const correction = { race, question: v.optional(v.pipe(v.string(), v.maxLength(100))) };
const ofCar = { ...correction, transponder: someText };
const seen = v.optional(v.object({ endMs: v.number(), lapMs: v.number() }));
const parts = v.optional(count);
const schema = v.variant('action', [
  v.object({ action: v.literal('start'), options: optionsSchema }),
  v.object({ action: v.literal('stop'), race }),
  v.object({ action: v.literal('pause'), race }),
  v.object({ action: v.literal('resume'), race, countdown: v.optional(count) }),
  v.object({ action: v.picklist(['abandon', 'countback']), ...correction }),
  v.object({ action: v.literal('add'), ...ofCar, lap: count, parts, seen }),
  v.object({ action: v.literal('remove'), ...ofCar, lap: count, seen }),
  v.object({
    action: v.literal('cross'),
    ...ofCar,
    seconds: v.pipe(v.number(), v.finite()),
    parts,
    isTotal: v.optional(v.boolean()),
  }),
  v.object({ action: v.literal('count'), ...ofCar, laps: count, seconds: amount }),
  v.object({ action: v.literal('first'), ...ofCar, laps: count }),
  v.object({ action: v.literal('penalty'), ...ofCar, seconds: v.optional(amount), laps: v.optional(count) }),
  v.object({ action: v.picklist(['disqualify', 'enter', 'drop']), ...ofCar }),
  v.object({ action: v.literal('missed'), ...ofCar }),
  v.object({ action: v.literal('merge'), ...ofCar, into: someText }),
  v.object({ action: v.literal('driver'), ...ofCar, other: v.optional(transponder), driverId: v.optional(someText) }),
  v.object({ action: v.literal('shortest'), ...correction, seconds: amount }),
  v.object({ action: v.literal('leave'), ...correction, transponder: v.optional(someText) }),
  v.object({ action: v.literal('undo'), race, number: v.optional(count) }),
]);

const correcting = (words: string[], ...options: string[]): Form => ({ words, options: ['race', ...options] });
const TEXT_FIELDS = ['transponder', 'into', 'other', 'class', 'name'];

/** Reads `2-5`, or one number for both ends. */
function readRange(typed: string): unknown[] {
  const ends = typed.split(/[-–]/).map(readNumber);
  if (ends.length > 2) return [];
  return [ends[0], ends.at(-1)];
}

function readValue(field: string, typed: string): unknown {
  if (TEXT_FIELDS.includes(field)) return typed;
  if (field === 'delay') return readRange(typed);
  if (field === 'drivers') return typed.split(',');
  if (field === 'time' || field === 'seconds')
    return typed.startsWith('-') ? -readDuration(typed.slice(1)) : readDuration(typed);
  return /^\d/.test(typed) ? readNumber(typed) : typed.toLowerCase();
}

export const RACE_ARGUMENT = actionArgument<RaceAction>({
  schema,
  usage: 'race.usage',
  readValue,
  forms: {
    start: { settings: Object.keys(optionsSchema.entries) },
    stop: { options: ['race'] },
    pause: { options: ['race'] },
    resume: { options: ['race', 'countdown'] },
    abandon: correcting([]),
    countback: correcting([]),
    add: correcting(['transponder', 'lap'], 'parts'),
    remove: correcting(['transponder', 'lap']),
    cross: correcting(['transponder', 'seconds'], 'parts'),
    count: correcting(['transponder', 'laps', 'seconds']),
    missed: correcting(['transponder']),
    first: correcting(['transponder', 'laps']),
    penalty: correcting(['transponder'], 'seconds', 'laps'),
    disqualify: correcting(['transponder']),
    enter: correcting(['transponder']),
    drop: correcting(['transponder']),
    merge: correcting(['transponder', 'into']),
    driver: correcting(['transponder', 'other']),
    shortest: correcting(['seconds']),
    leave: correcting(['transponder']),
    undo: correcting(['number']),
  },
});
