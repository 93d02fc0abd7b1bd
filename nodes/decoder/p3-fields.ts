import { AnswerTag, AnyTag, At, PassingTag, RecordType, ResendTag, StatusTag } from './p3-format';
import {
  type AnswerRecord,
  type DecoderRecord,
  type PassingRecord,
  type ResendRecord,
  type StatusRecord,
  emptyPassing,
  emptyStatus,
  formatDecoderId,
} from './records';

type FieldReader<R> = (record: R, tag: number, frame: DataView, at: number, size: number) => void;

/** A little-endian number, or null if it is absent or too large to hold exactly. */
function unsigned(frame: DataView, at: number, size: number): number | null {
  if (size === 4) return frame.getUint32(at, true);
  if (size === 2) return frame.getUint16(at, true);
  if (size === 1) return frame.getUint8(at);
  if (size !== 8) return null;
  const high = frame.getUint32(at + 4, true);
  return high < 2 ** 21 ? high * 2 ** 32 + frame.getUint32(at, true) : null;
}

const MAX_CODES = 1024;
/** By a hash of their bytes. A track has few transponders, and making a text costs more than the rest of a frame. */
const knownCodes: (string | undefined)[] = Array<undefined>(MAX_CODES);

function isSpelt(text: string, frame: DataView, at: number, size: number): boolean {
  for (let i = 0; i < size; i++)
    if (frame.getUint8(at + i) !== (i < text.length ? text.charCodeAt(i) : 0)) return false;
  return text.length <= size;
}

function printedCode(frame: DataView, at: number, size: number): string | null {
  let hash = 0;
  for (let i = 0; i < size; i++) hash = (hash * 31 + frame.getUint8(at + i)) & (MAX_CODES - 1);
  const known = knownCodes[hash];
  if (known !== undefined && isSpelt(known, frame, at, size)) return known;
  const code = Buffer.from(frame.buffer, frame.byteOffset + at, size)
    .toString('latin1')
    .replaceAll('\0', ' ')
    .trim();
  return /^[ -~]{1,32}$/.test(code) ? (knownCodes[hash] = code) : null;
}

// A stream comes from one decoder, so its id is formatted once.
let lastDecoder = { id: 0, text: formatDecoderId(0) };

function decoderId(id: number | null): string | null {
  if (id === null) return null;
  if (id !== lastDecoder.id) lastDecoder = { id, text: formatDecoderId(id) };
  return lastDecoder.text;
}

const passingField: FieldReader<PassingRecord> = (passing, tag, frame, at, size) => {
  const value = unsigned(frame, at, size);
  if (tag === PassingTag.Number) passing.passingNumber = value;
  else if (tag === PassingTag.Transponder) passing.transponderNumber = value;
  else if (tag === PassingTag.DecoderTime) passing.decoderTimeUs = value;
  else if (tag === PassingTag.Strength) passing.strength = value;
  else if (tag === PassingTag.Hits) passing.hits = value;
  else if (tag === PassingTag.Flags) passing.flags = value;
  else if (tag === AnyTag.DecoderId) passing.decoderId = decoderId(value);
  else if (tag === PassingTag.Code) passing.transponder = printedCode(frame, at, size);
  else if (tag === PassingTag.UtcTime) passing.utcUs = value;
  else if (tag === PassingTag.Voltage && value !== null) passing.voltage = value / 10;
  else if (tag === PassingTag.Temperature && value !== null) passing.temperature = value - 100;
};

const statusField: FieldReader<StatusRecord> = (status, tag, frame, at, size) => {
  const value = unsigned(frame, at, size);
  if (value === null) return;
  if (tag === StatusTag.Noise) status.noise = value;
  else if (tag === StatusTag.Gps) status.gps = value !== 0;
  else if (tag === StatusTag.Temperature && size === 2) status.temperature = frame.getInt16(at, true);
  else if (tag === StatusTag.Satellites) status.satellites = value;
  else if (tag === StatusTag.Supply) status.inputVoltage = value / 10;
  else if (tag === AnyTag.DecoderId) status.decoderId = decoderId(value);
};

const resendField: FieldReader<ResendRecord> = (request, tag, frame, at, size) => {
  const value = unsigned(frame, at, size);
  if (tag === ResendTag.From) request.from = value ?? 0;
  else if (tag === ResendTag.Until) request.until = value ?? 0;
  else if (tag === AnyTag.DecoderId) request.decoderId = decoderId(value);
};

const answerField: FieldReader<AnswerRecord> = (answer, tag, frame, at, size) => {
  if (answer.type === 'time')
    answer.decoderTimeUs = tag === AnswerTag.Clock ? unsigned(frame, at, size) : answer.decoderTimeUs;
  else if (tag === AnswerTag.Model) answer.model = printedCode(frame, at, size);
  else if (tag === AnswerTag.Firmware) answer.firmware = printedCode(frame, at, size);
};

function readFields<R>(record: R, read: FieldReader<R>, frame: DataView, length: number): R | null {
  const end = length - 1;
  for (let at = At.Fields; at < end;) {
    if (at + 2 > end) return null;
    const size = frame.getUint8(at + 1);
    if (at + 2 + size > end) return null;
    read(record, frame.getUint8(at), frame, at + 2, size);
    at += 2 + size;
  }
  return record;
}

/** Reads an unescaped frame whose length and CRC are right. Null if a field runs past its end. */
export function decodeFrame(frame: DataView, length: number): DecoderRecord | null {
  const recordType = frame.getUint16(At.Type, true);
  switch (recordType) {
    case RecordType.Passing: {
      const passing = readFields(emptyPassing(), passingField, frame, length);
      if (passing && passing.transponderNumber !== null) passing.transponder ??= String(passing.transponderNumber);
      return passing;
    }
    case RecordType.Status:
      return readFields(emptyStatus(), statusField, frame, length);
    case RecordType.Resend:
      return readFields<ResendRecord>(
        { type: 'resend', from: 0, until: 0, decoderId: null },
        resendField,
        frame,
        length,
      );
    case RecordType.Version:
      return readFields({ type: 'version', model: null, firmware: null }, answerField, frame, length);
    case RecordType.Time:
      return readFields({ type: 'time', decoderTimeUs: null }, answerField, frame, length);
    default:
      return { type: 'unknown', recordType };
  }
}
