import { text } from '../base/texts';
import type { Query } from './exchange';
import { Refusal } from './refusal';

/** A `driverKey` can be this long. */
export const MAX_KEY_LENGTH = 400;

/** Returns a parameter of the address, or the empty text if it is not given. */
export function parameter({ parameters }: Query, name: string, maxLength = 80): string {
  const value = parameters[name] ?? '';
  if (typeof value !== 'string' || value.length > maxLength)
    throw new Refusal(400, text('http.badParameter', { name }));
  return value;
}

/** The language that the desk has asked its replies to be in. */
export function languageOf({ parameters }: Query): string {
  return typeof parameters.language === 'string' ? parameters.language : 'en';
}
