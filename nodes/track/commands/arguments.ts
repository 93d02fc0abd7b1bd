import * as v from 'valibot';
import { LANGUAGES } from '../../base/language';
import { count, MAX_LAP_SECONDS } from '../../base/messages';
import { parseSeconds } from '../../base/seconds';
import { splitList, unquote } from '../../base/settings';
import type { Arguments, CommandName, WhichLaps } from '../../contract/commands';
import { amount, anyText, type Argument, NOTHING, someText, transponder } from './argument';
import { MEETING_ARGUMENT } from './meeting-arguments';
import { RACE_ARGUMENT } from './race-arguments';
import { SEASON_ARGUMENT } from './season-arguments';
import { readNumber, splitLine } from './words';

const SECONDS: Argument<{ seconds: number }> = {
  schema: v.object({ seconds: amount }),
  usage: '<seconds>',
  read: (typed) => ({ seconds: readNumber(typed) }),
};

const WHICH_LAPS: Argument<WhichLaps> = {
  schema: v.object({
    transponder: someText,
    laps: v.optional(v.array(v.object({ from: count, until: count }))),
    session: v.optional(someText),
  }),
  usage: '<transponder> [lap [session]]',
  read: (typed) => {
    const [car, rest] = splitLine(typed);
    const [numbers, session] = splitLine(rest);
    if (numbers === '') return { transponder: car };
    const laps = numbers.split(',').map((range) => {
      const [, from, until = from] = /^(\d{1,9})(?:-(\d{1,9}))?$/.exec(range) ?? [];
      return { from: Number(from), until: Number(until) };
    });
    return { transponder: car, laps, session: session || undefined };
  },
};

/** Reads `<transponder> [text]`, and puts the text into the given field. */
function transponderAnd(field: string): (typed: string) => object {
  return (typed) => {
    const [car, rest] = splitLine(typed);
    return { transponder: car, [field]: rest };
  };
}

/** Reads `<name> -> <name>`. A name that holds an arrow itself stands in quotation marks. */
function readTwoNames(typed: string): object | null {
  const name = '("(?:[^"]|"")*->(?:[^"]|"")*"|(?:(?!->).)+?)';
  const [, from, to] = new RegExp(`^${name}\\s*->\\s*${name}$`).exec(typed) ?? [];
  if (from === undefined || to === undefined) return null;
  const plain = (each: string): string => (each.includes('->') ? unquote(each) : each);
  return { from: plain(from), to: plain(to) };
}

const DETAILS = { class: v.optional(anyText), carNumber: v.optional(anyText), spoken: v.optional(anyText) };
const MAX_PER_DRIVER = 50;
const entrySchema = v.object({
  class: anyText,
  carNumber: anyText,
  transponders: v.pipe(v.array(transponder), v.maxLength(MAX_PER_DRIVER)),
});
const detailsSchema = v.object({
  spoken: anyText,
  entries: v.pipe(v.array(entrySchema), v.maxLength(MAX_PER_DRIVER)),
});

export const ARGUMENTS: { [Name in CommandName]: Argument<Arguments[Name]> } = {
  volume: {
    schema: v.object({ percent: v.pipe(count, v.maxValue(100)) }),
    usage: '<0-100>',
    read: (typed) => ({ percent: readNumber(typed) }),
  },
  talk: {
    schema: v.object({ timeMs: v.pipe(count, v.ltValue((MAX_LAP_SECONDS + 1) * 1000)) }),
    usage: `<seconds, 0-${MAX_LAP_SECONDS}>`,
    read: (typed) => ({ timeMs: parseSeconds(typed) }),
  },
  beep: {
    schema: v.object({ isOn: v.boolean() }),
    usage: '<on|off>',
    read: (typed) => (/^(on|off)$/i.test(typed) ? { isOn: typed.toLowerCase() === 'on' } : null),
  },
  device: { schema: v.object({ name: someText }), usage: '<name>', read: (name) => ({ name }) },
  enabletalk: NOTHING,
  disabletalk: NOTHING,
  language: {
    schema: v.object({ language: v.picklist(LANGUAGES) }),
    usage: '<de|en|jp>',
    read: (typed) => ({ language: typed.toLowerCase().replace(/^jp$/, 'ja') }),
  },
  sayname: {
    schema: v.object({ name: v.pipe(someText, v.maxLength(80)) }),
    usage: '<name>',
    read: (name) => ({ name }),
  },
  callclasses: {
    schema: v.object({ classes: v.pipe(v.array(someText), v.maxLength(200)) }),
    usage: '[class, class]',
    read: (typed) => ({ classes: splitList(typed) }),
  },
  shortestlap: SECONDS,
  longestlap: SECONDS,
  ambip: NOTHING,
  verbose: NOTHING,
  testupload: NOTHING,
  retryuploads: NOTHING,
  session: { schema: v.object({ label: anyText }), usage: '[label]', read: (label) => ({ label }) },
  endsession: { ...NOTHING, schema: v.object({ label: v.optional(anyText) }) },
  date: {
    schema: v.object({ date: v.pipe(anyText, v.regex(/^\d{4}-/)) }),
    usage: '<2026-06-06T14:30+02:00>',
    read: (date) => ({ date }),
  },
  name: {
    schema: v.object({ ...DETAILS, transponder, name: anyText }),
    usage: '<transponder> [name]',
    read: transponderAnd('name'),
  },
  handover: {
    schema: v.object({ ...DETAILS, transponder, name: someText }),
    usage: '<transponder> <name>',
    read: transponderAnd('name'),
  },
  class: {
    schema: v.object({ transponder, class: anyText }),
    usage: '<transponder> [class]',
    read: transponderAnd('class'),
  },
  spoken: {
    schema: v.object({ transponder, spoken: anyText }),
    usage: '<transponder> [text]',
    read: transponderAnd('spoken'),
  },
  rename: { schema: v.object({ from: someText, to: someText }), usage: '<name> -> <name>', read: readTwoNames },
  renameclass: { schema: v.object({ from: someText, to: someText }), usage: '<class> -> <class>', read: readTwoNames },
  number: {
    schema: v.object({ transponder, carNumber: anyText }),
    usage: '<transponder> [number]',
    read: transponderAnd('carNumber'),
  },
  driver: {
    ...NOTHING,
    schema: v.object({
      ...detailsSchema.entries,
      driverId: someText,
      seen: v.optional(detailsSchema),
      neverTheirs: v.optional(v.pipe(v.array(transponder), v.maxLength(MAX_PER_DRIVER))),
    }),
  },
  split: {
    schema: v.object({ transponder, name: anyText }),
    usage: '<transponder> [name]',
    read: transponderAnd('name'),
  },
  twodrivers: { ...NOTHING, schema: v.object({ from: someText, to: someText }) },
  spare: { ...NOTHING, schema: v.object({ transponder, class: someText }) },
  forget: { schema: v.object({ name: someText }), usage: '<name>', read: (name) => ({ name }) },
  // A list comes as a file, which the desk's own route reads and checks.
  roster: { ...NOTHING, schema: v.never() },
  strike: WHICH_LAPS,
  unstrike: WHICH_LAPS,
  confirm: WHICH_LAPS,
  unconfirm: WHICH_LAPS,
  resetrecords: NOTHING,
  club: {
    ...NOTHING,
    schema: v.object({
      name: v.optional(anyText),
      colour: v.optional(v.pipe(v.string(), v.regex(/^(#[\da-f]{6})?$/i))),
    }),
  },
  backupsaved: NOTHING,
  logo: { ...NOTHING, schema: v.object({ base64: v.pipe(v.string(), v.base64()) }) },
  race: RACE_ARGUMENT,
  meeting: MEETING_ARGUMENT,
  season: SEASON_ARGUMENT,
  _undo: { schema: v.object({ ticket: someText }), usage: '<ticket>', read: (ticket) => ({ ticket }) },
};
