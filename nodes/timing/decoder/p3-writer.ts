import { crc } from './crc';
import { AnyTag, At, Marker, RecordType, ResendTag } from './p3-format';

/** One field's bytes; none for a value of null. A negative number is written in two's complement. */
export function field(tag: number, size: number, value: number | null): number[] {
  if (value === null) return [];
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(BigInt(Math.round(value)));
  return [tag, size, ...bytes.subarray(0, size)];
}

export function encodeFrame(type: number, decoderId: string | null, fields: number[][]): Buffer {
  const id = field(AnyTag.DecoderId, 4, decoderId === null ? null : parseInt(decoderId, 16));
  const frame = Buffer.from([
    Marker.Start,
    2,
    0,
    0,
    0,
    0,
    0,
    0,
    type & 0xff,
    type >> 8,
    ...fields.flat(),
    ...id,
    Marker.End,
  ]);
  frame.writeUInt16LE(frame.length, At.Length);
  frame.writeUInt16LE(crc(frame), At.Crc);
  const body = [...frame.subarray(1, -1)].flatMap((byte) =>
    byte >= Marker.Escape && byte <= Marker.End ? [Marker.Escape, byte + Marker.EscapeOffset] : byte,
  );
  return Buffer.from([Marker.Start, ...body, Marker.End]);
}

// The club's race software shares the decoder, so nothing is ever sent to it but these questions and a resend.
export const ASK_VERSION: Buffer = encodeFrame(RecordType.Version, null, [
  [0x01, 0],
  [0x02, 0],
  [0x03, 0],
]);
/** Byte for byte as another client is reported to ask, with a version and a length of 0. */
export const ASK_TIME: Buffer = Buffer.from('8e0000005beb000024000100040005008f', 'hex');

export function encodeResend(from: number, until: number, decoderId: string | null): Buffer {
  const fields = [field(ResendTag.From, 4, from), field(ResendTag.Until, 4, Math.min(until, 0xffffffff))];
  return encodeFrame(RecordType.Resend, decoderId, fields);
}
