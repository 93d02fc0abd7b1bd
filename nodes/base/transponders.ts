import { transponderKey } from '../contract/transponder-key';
import { Problem } from './texts';

const GROUPED = /^([1-9]\d{0,2}(?:([., '’])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,]0+)?$/;
const EXPONENT = /^(\d)(?:[.,](\d+))?E\+?(\d{1,2})$/;
/** A printed code is two letters, a hyphen and five digits. People type a blank for the hyphen. */
const SPACED_CODE = /^([A-Z]{1,3})(?: ?- ?| )(\d{4,})$/;
const BETWEEN = /\s*(?:[/;|+&、・\n]|\b(?:AND|OR|UND|ODER|ET|OU|EN|OF|E|O|Y)\b)\s*/;
const DATE =
  /^(?:\d\d?[/.-]\d\d?[/.-](?:\d\d|\d{4})|(?:19|20)\d\d[/.-]\d\d?[/.-]\d\d?|[a-z]{3}[ -](?:19|20)\d\d)(?: .*)?$/i;
const CODE = /^[A-Z\d]+(?:-[A-Z\d]+)*$/;

/** Undoes full-width characters, odd spaces and dashes, and the ways of forcing a spreadsheet cell to be text. */
function plain(cell: string): string {
  return cell
    .normalize('NFKC')
    .trim()
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/[‐-―−ー]/g, '-')
    .toUpperCase()
    .replace(/^#\s*/, '')
    .replace(SPACED_CODE, '$1-$2');
}

export { transponderKey };

export const isSameTransponder = (a: string, b: string): boolean => transponderKey(a) === transponderKey(b);

/** The transponders in a cell, as typed. None for a placeholder, such as `0`, `-` or `tbd`. */
export function splitTransponders(cell: string): string[] {
  const whole = plain(cell.replace(/[(（][^\d()（）]*[)）]/g, ''));
  const isOne = (part: string): boolean =>
    GROUPED.test(part) || EXPONENT.test(part) || /^\d+[.,]\d{1,3}$/.test(part) || SPACED_CODE.test(part);
  const parts = (isOne(whole) ? [whole] : whole.replace(/[()]/g, '/').split(BETWEEN)).flatMap((part) =>
    isOne(part) ? part : part.replace(/\b([A-Z]{1,3}) (?=\d{4})/g, '$1-').split(/,\s*|\s+|(?<=^\d{6,})-(?=\d{6,}$)/),
  );
  // "123 45 67" is one number that is grouped oddly, not three.
  if (parts.length > 1 && parts.some((part) => /^[1-9]\d{0,2}$/.test(part)) && !BETWEEN.test(whole)) return [whole];
  const found = parts.filter((part) => /[1-9]/.test(part));
  // In `2222363/2` the last digit tells one of a driver's cars from another, and is no transponder.
  const hasLongNumber = found.some((part) => /\d{5}/.test(part.replace(/\D/g, '')));
  return found.filter((part) => !hasLongNumber || !/^\d{1,3}$/.test(part));
}

export const looksLikeDate = (cell: string): boolean => DATE.test(cell.trim());

/** Whether a cell is meant as a transponder, even a spoilt one. */
export function looksLikeTransponder(cell: string): boolean {
  if (looksLikeDate(cell)) return false;
  const parts = splitTransponders(cell);
  const words = cell.replace(/[(（].*[)）]/, '').match(/\p{L}{4,}|[^\P{L}\p{Script=Latin}ー]/u);
  return (
    parts.length > 0 &&
    !words &&
    parts.every((part) => /^(\d[\d., '’]*(E\+?\d+)?|[A-Z]{1,3}-?\d{4,})$/.test(plain(part)))
  );
}

/** Writes `1.234567E+06` out. It is null for `1.23E+06`, which has lost its last four digits for good. */
export function withoutExponent(value: string): string | null {
  const [, first, rest = '', power] = EXPONENT.exec(value) ?? [];
  if (first === undefined) return value;
  const isExact = rest.length >= Number(power) && !/[^0]/.test(rest.slice(Number(power)));
  return isExact ? first + rest.slice(0, Number(power)) : null;
}

/** A transponder as laps name it, from a cell as people and spreadsheets write it. */
export function readTransponder(cell: string): string {
  const value = withoutExponent(plain(cell));
  if (value === null) throw new Problem('roster.rounded', { value: plain(cell) });
  if (/^\d{1,3}[.,]000$/.test(value)) throw new Problem('roster.ambiguousNumber', { value });
  const digits = GROUPED.exec(value)?.[1]?.replace(/\D/g, '') ?? /^(\d+)(?:[.,]0+)?$/.exec(value)?.[1];
  const transponder = digits?.replace(/^0+(?=\d)/, '') ?? value;
  if (!CODE.test(transponder) || !/\d/.test(transponder) || transponder.length > 32)
    throw new Problem('roster.badTransponder', { value: value.slice(0, 40) });
  return transponder;
}
