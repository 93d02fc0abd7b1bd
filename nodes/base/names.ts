import { foldName } from '../contract/names';
import { Problem, oneLine } from './texts';

export const mentions = (text: string, name: string): boolean => foldName(text).includes(foldName(name));

const MAX_TEXT_LENGTH = 80;

/** Tidies a name, a class or a spoken form as it was typed. Throws if it is too long. */
export function readText(typed: string): string {
  const value = oneLine(typed)
    .normalize('NFC')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\u3000]+/g, ' ')
    .trim();
  if (value.length > MAX_TEXT_LENGTH) throw new Problem('roster.longText', { max: MAX_TEXT_LENGTH });
  return value;
}
