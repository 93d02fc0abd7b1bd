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

function textIn(frame: DataView, at: number, size: number): string | null {
  const text = Buffer.from(frame.buffer, frame.byteOffset + at, size)
    .toString('latin1')
    .replaceAll('\0', ' ')
    .trim();
  return /^[ -~]{1,32}$/.test(text) ? text : null;
}

// A track has few transponders, and making a text costs more than the rest of a frame. So the last one made is kept in
// each of these slots, with the two words that it came from.
const SLOT_BITS = 10;
const slots = Array.from({ length: 1 << SLOT_BITS }, () => ({ first: NaN, second: 0, text: null as string | null }));

function printedCode(frame: DataView, at: number, size: number): string | null {
  // All known codes have eight characters, like AB-12345.
  if (size !== 8) return textIn(frame, at, size);
  const first = frame.getInt32(at);
  const second = frame.getInt32(at + 4);
  const slot = slots[
    Math.imul(first ^ Math.imul(second, 31), 0x9e3779b1) >>> (32 - SLOT_BITS)
  ] as (typeof slots)[number];
  if (slot.first !== first || slot.second !== second)
    Object.assign(slot, { first, second, text: textIn(frame, at, size) });
  return slot.text;
}

// A stream comes from one decoder, so its id is formatted once.
let lastDecoder = { id: 0, text: formatDecoderId(0) };

function decoderId(id: number | null): string | null {
  if (id === null) return null;
  if (id !== lastDecoder.id) lastDecoder = { id, text: formatDecoderId(id) };
  return lastDecoder.text;
}

/** Nearly every frame is a passing, so it has a loop of its own, with no call through a variable. */
function readPassing(frame: DataView, length: number): PassingRecord | null {
  const passing = emptyPassing();
  const end = length - 1;
  for (let at: number = At.Fields; at < end;) {
    const tag = frame.getUint8(at);
    const size = frame.getUint8(at + 1);
    at += 2;
    if (at + size > end) return null;
    if (tag === PassingTag.Code) passing.transponder = printedCode(frame, at, size);
    else {
      const value = unsigned(frame, at, size);
      if (tag === PassingTag.Number) passing.passingNumber = value;
      else if (tag === PassingTag.Transponder) passing.transponderNumber = value;
      else if (tag === PassingTag.DecoderTime) passing.decoderTimeUs = value;
      else if (tag === PassingTag.Strength) passing.strength = value;
      else if (tag === PassingTag.Hits) passing.hits = value;
      else if (tag === PassingTag.Flags) passing.flags = value;
      else if (tag === AnyTag.DecoderId) passing.decoderId = decoderId(value);
      else if (tag === PassingTag.UtcTime) passing.utcUs = value;
      else if (tag === PassingTag.Voltage && value !== null) passing.voltage = value / 10;
      else if (tag === PassingTag.Temperature && value !== null) passing.temperature = value - 100;
    }
    at += size;
  }
  if (passing.transponderNumber !== null) passing.transponder ??= String(passing.transponderNumber);
  return passing;
}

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
  else if (tag === AnswerTag.Model) answer.model = textIn(frame, at, size);
  else if (tag === AnswerTag.Firmware) answer.firmware = textIn(frame, at, size);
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
    case RecordType.Passing:
      return readPassing(frame, length);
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
