import * as v from 'valibot';
import { count } from '../../base/messages';
import { Problem } from '../../base/texts';
import { readDuration } from '../../contract/duration';
import type { MeetingAction } from '../../contract/meeting';
import { amount, anyText, type Argument, someText, transponder } from './argument';
import { readNumber, readWords, refuseOthers } from './words';

const startKind = v.picklist(['grid', 'staggered', 'gate']);
const planOptions = v.partial(
  v.object({
    rounds: count,
    count,
    rank: v.picklist(['points', 'run', 'lap']),
    heat: count,
    legs: count,
    legCount: count,
    reverse: v.boolean(),
    time: amount,
    laps: count,
    finalTime: amount,
    finalLaps: count,
    start: startKind,
    finalStart: startKind,
    finish: v.picklist(['own', 'leader']),
    first: v.picklist(['auto', 'lap', 'line']),
    countdown: count,
    grace: amount,
  }),
);
/** A line spells the options in small letters. */
const PLAN_OPTIONS = new Map(Object.keys(planOptions.entries).map((name) => [name.toLowerCase(), name]));

const className = v.optional(anyText);
const number = v.optional(count);
const ofEntry = { transponder, class: className, entry: number };
const schema = v.variant('action', [
  v.object({
    action: v.literal('plan'),
    class: className,
    options: planOptions,
    entries: v.optional(v.array(transponder)),
  }),
  v.object({ action: v.picklist(['repeat', 'end', 'call', 'hold', 'go']) }),
  v.object({ action: v.literal('accept'), meeting: number }),
  v.object({ action: v.picklist(['enter', 'withdraw']), ...ofEntry }),
  v.object({
    action: v.literal('move'),
    ...ofEntry,
    heat: number,
    final: number,
    slot: number,
    race: v.optional(someText),
  }),
  v.object({
    action: v.literal('finals'),
    class: className,
    sizes: v.optional(v.array(count)),
    keepsRounds: v.optional(v.boolean()),
  }),
  v.object({ action: v.literal('rounds'), class: className, rounds: count }),
  v.object({ action: v.literal('next'), race: v.optional(someText) }),
  v.object({ action: v.picklist(['skip', 'rerun']), race: someText }),
  v.object({ action: v.literal('order'), race: someText, before: v.optional(someText) }),
  v.object({ action: v.literal('auto'), gap: v.nullable(count) }),
  v.object({ action: v.literal('wait'), seconds: count }),
]);

/** For each action, the field that its plain word stands for, and the options that it takes. */
const FORMS = new Map<string, { word?: string; options?: string[] }>(
  Object.entries({
    plan: { options: ['class', ...PLAN_OPTIONS.keys()] },
    repeat: {},
    enter: { word: 'transponder', options: ['class'] },
    withdraw: { word: 'transponder', options: ['class'] },
    move: { word: 'transponder', options: ['class', 'heat', 'final', 'slot', 'race'] },
    rounds: { word: 'rounds', options: ['class'] },
    finals: { options: ['class', 'sizes'] },
    next: {},
    call: {},
    skip: { word: 'race' },
    rerun: { word: 'race' },
    order: { word: 'race', options: ['before'] },
    auto: { word: 'gap' },
    hold: {},
    go: {},
    wait: { word: 'seconds' },
    end: {},
    accept: { word: 'meeting' },
  }),
);

function readValue(name: string, typed: string): unknown {
  const word = typed.toLowerCase();
  if (name === 'class' || name === 'transponder') return typed;
  if (name === 'sizes') return typed.split(',').map(readNumber);
  if (name === 'reverse' && (word === 'yes' || word === 'no')) return word === 'yes';
  if (name === 'gap' && word === 'off') return null;
  if (name === 'final' && /^[a-z]$/.test(word)) return word.charCodeAt(0) - 'a'.charCodeAt(0) + 1;
  return /^\d/.test(typed) ? readDuration(typed) : word;
}

function readFields(typed: string): object | null {
  const { words, options } = readWords(typed);
  const [first = '', word, ...more] = words;
  const action = first.toLowerCase();
  const form = FORMS.get(action);
  if (!form || more.length > 0 || (word !== undefined && !form.word)) return null;
  refuseOthers(options, form.options ?? []);
  if (form.word && word !== undefined) options.set(form.word, word);
  const fields = Object.fromEntries(
    [...options].map(([name, value]) => [PLAN_OPTIONS.get(name) ?? name, readValue(name, value)]),
  );
  const { class: named, ...others } = fields;
  return action === 'plan' ? { action, class: named, options: others } : { action, ...fields };
}

export const MEETING_ARGUMENT: Argument<MeetingAction> = {
  schema,
  usage: '<action> …',
  read: (typed) => {
    const fields = readFields(typed);
    if (!v.is(schema, fields)) throw new Problem('meeting.usage');
    return fields;
  },
};
