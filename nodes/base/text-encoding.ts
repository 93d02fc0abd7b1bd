import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

function utf16Order(file: Buffer): 'utf-16le' | 'utf-16be' | null {
  if (file[0] === 0xff && file[1] === 0xfe) return 'utf-16le';
  if (file[0] === 0xfe && file[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, the zero halves of digits and separators give it away.
  const zeros = (parity: number): number =>
    file.subarray(0, 400).filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const even = zeros(0);
  const odd = zeros(1);
  if (odd > 2 * even + 1) return 'utf-16le';
  return even > 2 * odd + 1 ? 'utf-16be' : null;
}

/** Decodes a text file as editors and spreadsheets save it. `codePage` is asked only if it is no form of Unicode. */
export function decodeText(file: Buffer, codePage: () => string): string {
  const hasUtf8Mark = file.toString('hex', 0, 3) === 'efbbbf';
  return iconv.decode(file, utf16Order(file) ?? (hasUtf8Mark || isUtf8(file) ? 'utf-8' : codePage()));
}
