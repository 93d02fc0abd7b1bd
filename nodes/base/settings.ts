import * as v from 'valibot';
import { Problem, type Text, oneLine, text } from './texts';

/**
 * Reads one setting. The editor saves numbers as strings, `${VAR}` arrives as a string, and a flow saved by an earlier
 * release lacks newer properties, so each field takes text and has a default.
 */
export interface Field<T> {
  schema: v.GenericSchema<unknown, T>;
  expected: Text;
  fallback: T;
}

export type Settings<F> = { [K in keyof F]: F[K] extends Field<infer T> ? T : never };

const trimmed = v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String), v.trim());
const lowered = v.pipe(trimmed, v.toLowerCase());

export function decimal(fallback: number, min: number, max: number): Field<number> {
  const schema = v.pipe(
    trimmed,
    v.regex(/^\d+([.,]\d+)?$/),
    v.transform((digits) => Number(digits.replace(',', '.'))),
    v.minValue(min),
    v.maxValue(max),
  );
  return { schema, fallback, expected: text('expected.number', { min, max }) };
}

export function whole(fallback: number, min: number, max: number): Field<number> {
  const schema = v.pipe(trimmed, v.regex(/^\d+$/), v.transform(Number), v.minValue(min), v.maxValue(max));
  return { schema, fallback, expected: text('expected.whole', { min, max }) };
}

export function port(fallback: number): Field<number> {
  return whole(fallback, 1, 65535);
}

export function choice<const T extends string>(
  fallback: NoInfer<T>,
  options: readonly T[],
  aliases: Record<string, T> = {},
): Field<T> {
  const schema = v.pipe(
    lowered,
    v.transform((word): string => (Object.hasOwn(aliases, word) && aliases[word]) || word),
    v.picklist(options),
  );
  return { schema, fallback, expected: text('expected.choice', { options: options.join(', ') }) };
}

export function flag(fallback: boolean): Field<boolean> {
  const yes = ['true', '1', 'yes', 'on'];
  const no = ['false', '0', 'no', 'off'];
  const schema = v.pipe(
    lowered,
    v.picklist([...yes, ...no]),
    v.transform((word) => yes.includes(word)),
  );
  return { schema, fallback, expected: text('expected.choice', { options: 'true, false' }) };
}

export function line(fallback = ''): Field<string> {
  return { schema: v.pipe(trimmed, v.regex(/^\P{Cc}*$/u)), fallback, expected: text('expected.line') };
}

/** A folder that is left blank is the default one. */
export function folder(fallback: string): Field<string> {
  const { schema, expected } = line();
  return { schema: v.pipe(schema, v.nonEmpty()), fallback, expected };
}

export function host(): Field<string> {
  const schema = v.union([v.pipe(trimmed, v.regex(/^[\w.-]+$/)), v.pipe(trimmed, v.ipv6())]);
  return { schema, fallback: '', expected: text('expected.host') };
}

/** Takes the quotation marks off a text that stands in them. One inside it is doubled. */
export function unquote(typed: string): string {
  return /^".*"$/s.test(typed) ? typed.slice(1, -1).replaceAll('""', '"') : typed;
}

/** Splits a text at its commas. An item that holds a comma itself stands in quotation marks. */
export function splitList(typed: string): string[] {
  const items = typed.match(/\s*"(?:[^"]|"")*[,;、](?:[^"]|"")*"\s*(?=[,;、]|$)|[^,;、]+/g) ?? [];
  const plain = (item: string): string => (/[,;、]/.test(item) ? unquote(item) : item);
  return items.map((item) => plain(item.trim())).filter(Boolean);
}

/** A comma-separated list. Blank is the empty list, so that a default can be cleared. */
export function list(fallback: string[] = []): Field<string[]> {
  const schema = v.union([v.array(trimmed), v.pipe(trimmed, v.transform(splitList))]);
  return { schema, fallback, expected: text('expected.list') };
}

/** The rows of an editable list. */
export function rows<T>(row: v.GenericSchema<unknown, T>, expected: Text): Field<T[]> {
  return { schema: v.array(row), fallback: [], expected };
}

/** The NAME of a setting that is `${NAME}`. */
export function variableIn(value: unknown): string | undefined {
  return typeof value === 'string' ? /^\$\{(.+)\}$/.exec(value)?.[1] : undefined;
}

export function readField<T>(name: string, field: Field<T>, value: unknown): T {
  if (value === undefined || value === null) return field.fallback;
  if (typeof value === 'string' && variableIn(value)) throw new Problem('setting.unset', { name, value });
  const result = v.safeParse(field.schema, value);
  if (result.success) return result.output;
  if (typeof value === 'string' && value.trim() === '') return field.fallback;
  throw new Problem('setting.invalid', { name, value: oneLine(JSON.stringify(value), 80), expected: field.expected });
}

export function readFields<F extends Record<string, Field<unknown>>>(fields: F, config: object): Settings<F> {
  const values = config as Record<string, unknown>;
  const entries = Object.entries(fields).map(([name, field]) => [name, readField(name, field, values[name])]);
  return Object.fromEntries(entries) as Settings<F>;
}
