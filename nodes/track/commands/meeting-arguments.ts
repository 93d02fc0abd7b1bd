import * as v from 'valibot';
import { count } from '../../base/messages';
import { readDuration } from '../../contract/duration';
import type { MeetingAction } from '../../contract/meeting';
import { actionArgument } from './action-argument';
import { amount, anyText, someText, transponder } from './argument';
import { readNumber } from './words';

const startKind = v.picklist(['grid', 'staggered', 'gate']);
const planOptions = v.partial(
  v.object({
    rounds: count,
    count,
    rank: v.picklist(['points', 'run', 'lap']),
    heat: count,
    legs: count,
    legCount: count,
    lowerLegs: count,
    bump: count,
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

const className = v.optional(anyText);
const number = v.optional(count);
const ofEntry = { transponder, class: className, entry: number };
const schema = v.variant('action', [
  v.object({
    action: v.literal('plan'),
    class: className,
    with: v.optional(v.nullable(anyText)),
    options: planOptions,
    entries: v.optional(v.array(transponder)),
  }),
  v.object({
    action: v.literal('repeat'),
    entries: v.optional(
      v.array(v.object({ class: anyText, transponders: v.array(transponder), host: v.optional(anyText) })),
    ),
  }),
  v.object({ action: v.literal('name'), name: anyText }),
  v.object({ action: v.literal('place'), ...ofEntry, place: count }),
  v.object({ action: v.picklist(['end', 'reopen', 'call', 'hold', 'go']) }),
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

function readValue(name: string, typed: string): unknown {
  const word = typed.toLowerCase();
  if (name === 'with' && word === 'none') return null;
  if (['class', 'with', 'transponder', 'name'].includes(name)) return typed;
  if (name === 'sizes') return typed.split(',').map(readNumber);
  if (name === 'reverse' && (word === 'yes' || word === 'no')) return word === 'yes';
  if (name === 'gap' && word === 'off') return null;
  if (name === 'final' && /^[a-z]$/.test(word)) return word.charCodeAt(0) - 'a'.charCodeAt(0) + 1;
  return /^\d/.test(typed) ? readDuration(typed) : word;
}

export const MEETING_ARGUMENT = actionArgument<MeetingAction>({
  schema,
  usage: 'meeting.usage',
  readValue,
  forms: {
    plan: { options: ['class', 'with'], settings: Object.keys(planOptions.entries) },
    repeat: {},
    name: { text: 'name' },
    place: { words: ['transponder', 'place'], options: ['class'] },
    enter: { words: ['transponder'], options: ['class'] },
    withdraw: { words: ['transponder'], options: ['class'] },
    move: { words: ['transponder'], options: ['class', 'heat', 'final', 'slot', 'race'] },
    rounds: { words: ['rounds'], options: ['class'] },
    finals: { options: ['class', 'sizes'] },
    next: {},
    call: {},
    skip: { words: ['race'] },
    rerun: { words: ['race'] },
    order: { words: ['race'], options: ['before'] },
    auto: { words: ['gap'] },
    hold: {},
    go: {},
    wait: { words: ['seconds'] },
    end: {},
    reopen: {},
    accept: { words: ['meeting'] },
  },
});
