import * as v from 'valibot';
import { readTransponder } from '../../base/transponders';

/** How the arguments of one command are checked, and how a line of text spells them. */
export interface Argument<Given> {
  schema: v.GenericSchema<unknown, Given>;
  /** How `/help` shows it. It is blank for a command that takes no text. */
  usage: string;
  /** Splits the typed text into fields for the schema. It returns null for a text of the wrong form. */
  read(typed: string): object | null;
}

export const NOTHING: Argument<object> = {
  schema: v.object({}),
  usage: '',
  read: (typed) => (typed === '' ? {} : null),
};

export const anyText = v.pipe(v.string(), v.trim());
export const someText = v.pipe(anyText, v.nonEmpty());
export const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
/** A transponder that is spoilt throws a `Problem`, which says what is wrong with it. */
export const transponder = v.pipe(v.string(), v.regex(/\d/), v.transform(readTransponder));
