// A workbook stores a number and a format, and the spreadsheet shows what the two come to. A class that was typed as
// `1:10` or `1/10` is stored as a time or a date, and only its format gives the text back.

/** The formats that a workbook names by number alone. Dates are given as an English or a Japanese spreadsheet shows them. */
const BUILT_IN: Record<number, string> = {
  1: '0',
  2: '0.00',
  9: '0%',
  10: '0.00%',
  12: '# ?/?',
  13: '# ??/??',
  14: 'm/d/yyyy',
  15: 'd-mmm-yy',
  16: 'd-mmm',
  17: 'mmm-yy',
  18: 'h:mm AM/PM',
  19: 'h:mm:ss AM/PM',
  20: 'h:mm',
  21: 'h:mm:ss',
  22: 'm/d/yyyy h:mm',
  31: 'yyyy"年"m"月"d"日"',
  32: 'h"時"mm"分"',
  45: 'mm:ss',
  46: '[h]:mm:ss',
  47: 'mm:ss',
  55: 'yyyy"年"m"月"',
  56: 'm"月"d"日"',
};
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const LAST_DAY = 2_958_465;
const TOKEN = /"[^"]*"|\\.|[_*].|\[[^\]]*\]|AM\/PM|y+|m+|d+|h+|s+|./gis;

export const builtInFormat = (id: number): string | undefined => BUILT_IN[id];

const isDatePart = (token: string): boolean => /^(?:[ymdhs]+|\[[hms]+\])$/i.test(token);
const padded = (value: number, token: string): string => String(value).padStart(Math.min(2, token.length), '0');

/** The text that a token shows as it stands. A colour, a locale and padding show nothing. */
function literal(token: string): string {
  if (token.startsWith('"')) return token.slice(1, -1);
  if (token.startsWith('\\')) return token.slice(1);
  return /^[[_*@]/.test(token) ? '' : token;
}

function nameOrNumber(token: string, name: string, number: number): string {
  if (token.length < 3) return padded(number, token);
  return token.length === 3 ? name.slice(0, 3) : name;
}

function showDate(days: number, tokens: string[], startsIn1904: boolean): string {
  const seconds = Math.round(days * 86_400);
  const date = new Date((startsIn1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30)) + seconds * 1000);
  const parts = tokens.filter(isDatePart).map((token) => token.toLowerCase());
  const hours = date.getUTCHours();
  const hasAmPm = tokens.some((token) => /^AM\/PM$/i.test(token));

  const showPart = (part: string, index: number): string => {
    // An `m` beside hours or seconds stands for minutes, and any other for the month.
    const isMinutes = /h/.test(parts[index - 1] ?? '') || /s/.test(parts[index + 1] ?? '');
    if (part.startsWith('[h')) return padded(Math.floor(seconds / 3600), part.slice(2));
    if (part.startsWith('[')) return String(part.includes('m') ? Math.floor(seconds / 60) : seconds);
    if (part.startsWith('y')) return String(date.getUTCFullYear()).slice(part.length > 2 ? 0 : 2);
    if (part.startsWith('d')) return nameOrNumber(part, WEEKDAYS[date.getUTCDay()] ?? '', date.getUTCDate());
    if (part.startsWith('h')) return padded(hasAmPm ? hours % 12 || 12 : hours, part);
    if (part.startsWith('s')) return padded(date.getUTCSeconds(), part);
    if (isMinutes) return padded(date.getUTCMinutes(), part);
    return nameOrNumber(part, MONTHS[date.getUTCMonth()] ?? '', date.getUTCMonth() + 1);
  };
  let index = 0;
  const shown = tokens.map((token) => {
    if (isDatePart(token)) return showPart(token.toLowerCase(), index++);
    if (/^AM\/PM$/i.test(token)) return hours < 12 ? 'AM' : 'PM';
    return literal(token);
  });
  return shown.join('');
}

/** Finds the nearest fraction with the given denominator, or with one of as many digits as the format has places for. */
function showFraction(value: number, denominator: string): string {
  const whole = Math.floor(value);
  const most = 10 ** Math.min(3, denominator.length) - 1;
  const candidates =
    Number(denominator) > 0 ? [Number(denominator)] : Array.from({ length: most }, (_, index) => index + 1);
  const errorOf = (below: number): number => Math.abs(value - Math.round(value * below) / below);
  const below = candidates.reduce((best, other) => (errorOf(other) < errorOf(best) - 1e-12 ? other : best));
  const above = Math.round((value - whole) * below);
  if (above === 0) return String(whole);
  return whole === 0 ? `${above}/${below}` : `${whole} ${above}/${below}`;
}

/** Separators of thousands and exponents are left out, so that a transponder keeps all its digits. */
function showNumber(value: number, tokens: string[]): string {
  const places = tokens.filter((token) => /^[0#?.]$/.test(token)).join('');
  const first = tokens.findIndex((token) => /^[0#?]$/.test(token));
  if (first < 0 || tokens.some((token) => /^e$/i.test(token))) return String(value);
  const last = tokens.findLastIndex((token) => /^[0#?.,]$/.test(token));
  const [before = '', after = ''] = places.split('.');
  const scaled = tokens.includes('%') ? value * 100 : value;
  const [whole = '', decimals = ''] = scaled.toFixed(Math.min(20, after.length)).split('.');
  const shownDecimals = decimals.replace(/0+$/, '').padEnd(after.replace(/[^0]/g, '').length, '0');
  const digits = whole.padStart(before.replace(/[^0]/g, '').length, '0') + (shownDecimals && `.${shownDecimals}`);
  const around = (some: string[]): string => some.map(literal).join('');
  return around(tokens.slice(0, first)) + digits + around(tokens.slice(last + 1));
}

/** Gives the text that a spreadsheet shows for a number in that format. */
export function showAs(value: number, format: string | undefined, startsIn1904: boolean): string {
  // Sums in floating point leave a trace beyond the 15 digits that a spreadsheet shows.
  const number = Number(value.toPrecision(15));
  const all: string[] = format?.slice(0, 255).match(TOKEN) ?? [];
  const tokens = all.includes(';') ? all.slice(0, all.indexOf(';')) : all;
  if (!format || /general|standard/i.test(format) || !Number.isFinite(number) || number < 0) return String(number);
  if (tokens.some(isDatePart)) return number > LAST_DAY ? String(number) : showDate(number, tokens, startsIn1904);
  const denominator = /[#?0]\s*\/\s*([?#]+|\d+)/.exec(tokens.join(''))?.[1];
  return denominator ? showFraction(number, denominator) : showNumber(number, tokens);
}
