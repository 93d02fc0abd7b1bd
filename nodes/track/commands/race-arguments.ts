import * as v from 'valibot';
import { count } from '../../base/messages';
import { Problem } from '../../base/texts';
import type { RaceAction } from '../../contract/commands';
import { type Argument, amount, anyText, someText, transponder } from './argument';
import { readNumber, readNumberIfAny, readWords, refuseOthers } from './words';

const NUMBER_OPTIONS = ['time', 'laps', 'countdown', 'grace'];
const START_OPTIONS = ['time', 'laps', 'start', 'finish', 'first', 'countdown', 'grace', 'class', 'drivers'];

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
    drivers: v.array(transponder),
  }),
);

const race = v.optional(count);
const seen = v.optional(v.object({ endMs: v.number(), lapMs: v.number() }));
const schema = v.variant('action', [
  v.object({ action: v.literal('start'), options: optionsSchema }),
  v.object({ action: v.picklist(['stop', 'abandon']), race }),
  v.object({ action: v.picklist(['add', 'remove']), race, transponder: someText, lap: count, seen }),
  v.object({
    action: v.literal('penalty'),
    race,
    transponder: someText,
    seconds: v.optional(amount),
    laps: v.optional(count),
  }),
  v.object({ action: v.literal('disqualify'), race, transponder: someText }),
  v.object({ action: v.literal('shortest'), race, seconds: amount }),
  v.object({ action: v.literal('undo'), race, number: v.optional(count) }),
]);

/** For each action, the fields that its plain words stand for, and the options that it takes. */
const FORMS = new Map(
  Object.entries({
    stop: { words: [], options: ['race'] },
    abandon: { words: [], options: ['race'] },
    add: { words: ['transponder', 'lap'], options: ['race'] },
    remove: { words: ['transponder', 'lap'], options: ['race'] },
    penalty: { words: ['transponder'], options: ['race', 'seconds', 'laps'] },
    disqualify: { words: ['transponder'], options: ['race'] },
    shortest: { words: ['seconds'], options: ['race'] },
    undo: { words: ['number'], options: ['race'] },
  }),
);

function readStartOption(name: string, typed: string): unknown {
  if (NUMBER_OPTIONS.includes(name)) return readNumber(typed);
  if (name === 'drivers') return typed.split(',');
  return name === 'class' ? typed : typed.toLowerCase();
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
  refuseOthers(options, form.options);
  const fields: Record<string, unknown> = { action };
  for (const [index, name] of form.words.entries())
    fields[name] = name === 'transponder' ? words[index] : readNumberIfAny(words[index]);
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
