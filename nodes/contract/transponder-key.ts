/** A ProChip's two letters are a number in base 15, with these digits. */
const CHIP_LETTERS = 'CFGHKLNPRSTVWXZ';
const CHIP_CODE = new RegExp(`^([${CHIP_LETTERS}])([${CHIP_LETTERS}])(\\d{5})$`);
const FIRST_CHIP_NUMBER = 0x6000000;

/** Gives the same text however a transponder is written. A ProChip's code and its number are one chip. */
export function transponderKey(transponder: string): string {
  const key = transponder.toUpperCase().replace(/^([A-Z]+)[- ]/, '$1');
  const [, first, second = '', digits] = CHIP_CODE.exec(key) ?? [];
  if (first === undefined) return key;
  const letters = CHIP_LETTERS.length * CHIP_LETTERS.indexOf(first) + CHIP_LETTERS.indexOf(second);
  return String(FIRST_CHIP_NUMBER + 100_000 * letters + Number(digits));
}
