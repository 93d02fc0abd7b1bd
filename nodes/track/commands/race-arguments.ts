import * as v from 'valibot';
import { count } from '../../base/messages';
import { Problem } from '../../base/texts';
import type { RaceAction } from '../../contract/commands';
import { readDuration } from '../../contract/duration';
import { amount, anyText, type Argument, someText, transponder } from './argument';
import { readNumber, readWords, refuseOthers } from './words';

const NUMBER_OPTIONS = ['time', 'laps', 'countdown', 'grace'];
const START_OPTIONS = ['time', 'laps', 'start', 'finish', 'first', 'countdown', 'grace', 'class', 'drivers', 'name'];

const optionsSchema = v.partial(
  v.object({
    time: amount,
    laps: amount,
    start: v.picklist(['grid', 'staggered', 'gate']),
    finish: v.picklist(['own', 'leader']),
    first: v.picklist(['auto', 'lap', 'line']),
    countdown: amount,
    grace: amount,
    class: anyText,
    name: anyText,
    drivers: v.array(transponder),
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
  v.object({ action: v.literal('cross'), ...ofCar, seconds: v.pipe(v.number(), v.finite()), parts }),
  v.object({ action: v.literal('first'), ...ofCar, laps: count }),
  v.object({ action: v.literal('penalty'), ...ofCar, seconds: v.optional(amount), laps: v.optional(count) }),
  v.object({ action: v.picklist(['disqualify', 'enter', 'drop']), ...ofCar }),
  v.object({ action: v.literal('merge'), ...ofCar, into: someText }),
  v.object({ action: v.literal('shortest'), ...correction, seconds: amount }),
  v.object({ action: v.literal('leave'), ...correction, transponder: v.optional(someText) }),
  v.object({ action: v.literal('undo'), race, number: v.optional(count) }),
]);

/** For each action, the fields that its plain words stand for, and the options that it takes besides `race`. */
const FORMS = new Map<string, { words: string[]; options?: string[] }>(
  Object.entries({
    stop: { words: [] },
    pause: { words: [] },
    resume: { words: [], options: ['countdown'] },
    abandon: { words: [] },
    countback: { words: [] },
    add: { words: ['transponder', 'lap'], options: ['parts'] },
    remove: { words: ['transponder', 'lap'] },
    cross: { words: ['transponder', 'seconds'], options: ['parts'] },
    first: { words: ['transponder', 'laps'] },
    penalty: { words: ['transponder'], options: ['seconds', 'laps'] },
    disqualify: { words: ['transponder'] },
    enter: { words: ['transponder'] },
    drop: { words: ['transponder'] },
    merge: { words: ['transponder', 'into'] },
    shortest: { words: ['seconds'] },
    leave: { words: ['transponder'] },
    undo: { words: ['number'] },
  }),
);

function readStartOption(name: string, typed: string): unknown {
  if (name === 'time') return readDuration(typed);
  if (NUMBER_OPTIONS.includes(name)) return readNumber(typed);
  if (name === 'drivers') return typed.split(',');
  return name === 'class' || name === 'name' ? typed : typed.toLowerCase();
}

function readWord(name: string, typed: string | undefined): unknown {
  if (typed === undefined || name === 'transponder' || name === 'into') return typed;
  if (name !== 'seconds') return readNumber(typed);
  return typed.startsWith('-') ? -readDuration(typed.slice(1)) : readDuration(typed);
}

function readFields(typed: string): object | null {
  const { words, options } = readWords(typed);
  const action = words.shift()?.toLowerCase() ?? '';
  if (action === 'start') {
    refuseOthers(options, START_OPTIONS);
    const given = [...options].map(([name, value]) => [name, readStartOption(name, value)] as const);
    return words.length > 0 ? null : { action, options: Object.fromEntries(given) };
  }

  const form = FORMS.get(action);
  if (!form || words.length > form.words.length) return null;
  refuseOthers(options, ['race', ...(form.options ?? [])]);
  const fields: Record<string, unknown> = { action };
  for (const [index, name] of form.words.entries()) fields[name] = readWord(name, words[index]);
  for (const [name, value] of options) fields[name] = readNumber(value);
  return fields;
}

export const RACE_ARGUMENT: Argument<RaceAction> = {
  schema,
  usage: '<action> …',
  read: (typed) => {
    const fields = readFields(typed);
    if (!v.is(schema, fields)) throw new Problem('race.usage');
    return fields;
  },
};
