import { crc } from '../../nodes/timing/decoder/crc';
import type { SimulatedPassing } from './frames';

/** `p98-short` leaves off the CRC's leading zeros and the seconds' trailing ones, and adds a field to its status. */
export const DIALECTS = ['p3', 'p98', 'p98-short', 'tranx'] as const;
export type Dialect = (typeof DIALECTS)[number];

const DECODER_ID = 101;
const hex = (value: number, digits = 1): string => value.toString(16).toUpperCase().padStart(digits, '0');

export function textLine(fields: (string | number)[], crcDigits = 4): Buffer {
  const body = Buffer.from(`${fields.join('\t')}\t`);
  return Buffer.from(`\x01${body.toString()}x${hex(crc(body), crcDigits)}\r\n`);
}

export function passingLine(
  dialect: Dialect,
  sequence: number,
  { transponder, decoderTimeUs, hits, strength }: SimulatedPassing,
): Buffer {
  const ms = Math.floor(decoderTimeUs / 1000);
  if (dialect === 'tranx')
    return textLine(['$', DECODER_ID, sequence, hex(transponder, 6), hex(ms, 8), hex(hits, 2), hex(strength, 2), '00']);
  const seconds = dialect === 'p98-short' ? String(ms / 1000) : (ms / 1000).toFixed(3);
  return textLine(
    ['@', DECODER_ID, sequence, transponder, seconds, hits, strength, 2],
    dialect === 'p98-short' ? 1 : 4,
  );
}

export function statusLine(dialect: Dialect, sequence: number, noise: number): Buffer {
  return dialect === 'p98-short'
    ? textLine(['#', DECODER_ID, sequence, noise, 0], 1)
    : textLine(['#', DECODER_ID, sequence, noise]);
}
