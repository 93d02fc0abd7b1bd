const SPELT_OUT: Record<string, string> = {
  ä: 'ae',
  ö: 'oe',
  ü: 'ue',
  Ä: 'Ae',
  Ö: 'Oe',
  Ü: 'Ue',
  ß: 'ss',
  æ: 'ae',
  Æ: 'Ae',
  ø: 'o',
  Ø: 'O',
  ł: 'l',
  Ł: 'L',
};
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Nothing can be escaped in this protocol, so whatever could end a field or a line is left out. */
export function plainText(text: string, isAscii: boolean, maxLength: number): string {
  const letters = isAscii
    ? text
        .normalize('NFC')
        .replace(/\P{ASCII}/gu, (letter) => SPELT_OUT[letter] ?? letter)
        .normalize('NFKD')
        .replace(/\P{ASCII}/gu, '')
    : text;
  const words = letters
    .replace(/["\\]/g, "'")
    .replace(/[,$\s\p{Cc}\p{Cs}]+/gu, ' ')
    .trim();
  return [...words].slice(0, maxLength).join('').trim();
}

export function clockOf(seconds: number): string {
  const parts = [Math.min(99, Math.floor(seconds / 3600)), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':');
}

export const timeOf = (ms: number): string => `${clockOf(Math.floor(ms / 1000))}.${String(ms % 1000).padStart(3, '0')}`;

/** Turns `2026-06-06 …` into `06 Jun 26`. */
export const dateOf = (local: string): string =>
  `${local.slice(8, 10)} ${MONTHS[Number(local.slice(5, 7)) - 1]} ${local.slice(2, 4)}`;

/** Texts are quoted, numbers are not, and null is an empty field. */
export function record(name: string, ...fields: (string | number | null)[]): string {
  return `$${[name, ...fields.map((field) => (typeof field === 'string' ? `"${field}"` : (field ?? '')))].join()}\r\n`;
}
