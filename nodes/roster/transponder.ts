import { Problem } from '../shared/texts';

const GROUPED = /^([1-9]\d{0,2}(?:([., '’])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,]0+)?$/;
const EXPONENT = /^(\d)(?:[.,](\d+))?E\+?(\d{1,2})$/;
const CODE = /^[A-Z\d]+(?:-[A-Z\d]+)*$/;

/** Undoes full-width characters, odd spaces and dashes, and the ways of forcing a spreadsheet cell to be text. */
function plain(cell: string): string {
  return cell
    .normalize('NFKC')
    .trim()
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/[‐-―−ー]/g, '-')
    .toUpperCase();
}

/** Whether a cell is meant as a transponder, even a spoilt one. */
export function looksLikeTransponder(cell: string): boolean {
  return /^(\d[\d., '’]*(E\+?\d+)?|[A-Z]{1,3}-?\d{4,})$/.test(plain(cell));
}

/** A transponder as laps name it, from a cell as people and spreadsheets write it. */
export function readTransponder(cell: string): string {
  const value = plain(cell);
  const exponent = EXPONENT.exec(value);
  if (exponent) {
    const [, first, rest = '', power] = exponent;
    // 1.23E+06 has lost its last four digits for good.
    if (rest.length < Number(power) || /[^0]/.test(rest.slice(Number(power))))
      throw new Problem('roster.rounded', { value });
    return first + rest.slice(0, Number(power));
  }
  if (/^\d{1,3}[.,]000$/.test(value)) throw new Problem('roster.ambiguousNumber', { value });
  const digits = GROUPED.exec(value)?.[1]?.replace(/\D/g, '') ?? /^(\d+)(?:[.,]0+)?$/.exec(value)?.[1];
  const transponder = digits?.replace(/^0+(?=\d)/, '') ?? value;
  if (!CODE.test(transponder) || !/\d/.test(transponder) || transponder.length > 32)
    throw new Problem('roster.badTransponder', { value: value.slice(0, 40) });
  return transponder;
}
