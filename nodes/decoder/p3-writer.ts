import { crc } from './crc';
import { AnyTag, CRC_AT, END, ESCAPE, ESCAPE_OFFSET, LENGTH_AT, RecordType, ResendTag, START } from './p3-format';

/** One field's bytes; none for a value of null. A negative number is written in two's complement. */
export function field(tag: number, size: number, value: number | null): number[] {
  if (value === null) return [];
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(BigInt(Math.round(value)));
  return [tag, size, ...bytes.subarray(0, size)];
}

export function encodeFrame(type: number, decoderId: string | null, fields: number[][]): Buffer {
  const id = field(AnyTag.DecoderId, 4, decoderId === null ? null : parseInt(decoderId, 16));
  const frame = Buffer.from([START, 2, 0, 0, 0, 0, 0, 0, type & 0xff, type >> 8, ...fields.flat(), ...id, END]);
  frame.writeUInt16LE(frame.length, LENGTH_AT);
  frame.writeUInt16LE(crc(frame), CRC_AT);
  const body = [...frame.subarray(1, -1)].flatMap((byte) =>
    byte >= ESCAPE && byte <= END ? [ESCAPE, byte + ESCAPE_OFFSET] : byte,
  );
  return Buffer.from([START, ...body, END]);
}

/** The only record that is ever sent to a decoder: the club's race software shares it. */
export function encodeResend(from: number, until: number, decoderId: string | null): Buffer {
  const fields = [field(ResendTag.From, 4, from), field(ResendTag.Until, 4, Math.min(until, 0xffffffff))];
  return encodeFrame(RecordType.Resend, decoderId, fields);
}
