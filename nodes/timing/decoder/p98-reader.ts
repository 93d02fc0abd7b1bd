import { CRC_START, crcStep } from './crc';
import { type DecoderRecord, type RecordSink, emptyPassing, emptyStatus, formatDecoderId } from './records';

const enum Byte {
  LineStart = 0x01,
  Tab = 0x09,
  LF = 0x0a,
  CR = 0x0d,
  Blank = 0x20,
  Status = 0x23,
  TranxPassing = 0x24,
  Point = 0x2e,
  Passing = 0x40,
  CrcMark = 0x78,
}
const MAX_LINE_BYTES = 256;
/** How many microseconds the last digit is worth, by the number of digits after the point. */
const MICROSECONDS = [1e6, 1e5, 1e4, 1e3, 100, 10, 1];
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** Finds the lines of the text protocols in a stream, however it is cut. docs/protocol.md lists the dialects. */
export class P98Reader {
  private readonly line = new Uint8Array(MAX_LINE_BYTES);
  /** Bytes of the current line so far; -1 between lines. */
  private length = -1;
  /** Where each field of the line ends, at its tab. */
  private readonly ends = new Uint8Array(MAX_LINE_BYTES);
  private fields = 0;
  private register = CRC_START;
  /** The CRC up to the last tab. */
  private crc = 0;
  private lastId = { id: 0, text: formatDecoderId(0) };

  constructor(
    private readonly sink: RecordSink,
    private readonly acceptZeroCrc = false,
  ) {}

  push(chunk: Uint8Array): void {
    const { line, ends } = this;
    let { length, register } = this;
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i] as number;
      if (byte > Byte.CR && length >= 0 && length < MAX_LINE_BYTES) {
        register = crcStep(register, byte);
        line[length++] = byte;
      } else if (byte === Byte.LineStart) {
        if (length >= 0) this.sink.damaged();
        length = 0;
        this.fields = 0;
        register = CRC_START;
      } else if (length < 0) {
        continue;
      } else if (byte === Byte.CR || byte === Byte.LF || length === MAX_LINE_BYTES) {
        this.endLine(length);
        length = -1;
      } else {
        register = crcStep(register, byte);
        if (byte === Byte.Tab) {
          ends[this.fields++] = length;
          this.crc = register;
        }
        line[length++] = byte;
      }
    }
    this.length = length;
    this.register = register;
  }

  private endLine(length: number): void {
    const { line, fields } = this;
    const mark = (this.ends[fields - 1] ?? 0) + 1;
    // Some decoders leave the CRC's leading zeros off.
    const sent =
      fields > 0 && mark > 1 && ((line[mark] as number) | 0x20) === Byte.CrcMark && length - mark <= 5
        ? this.digits(mark + 1, length, 16)
        : null;
    const record = sent === this.crc || (sent === 0 && this.acceptZeroCrc) ? this.decode() : null;
    // The sequence counts status lines too, so it is no passing number.
    if (record) this.sink.record(record, this.number(2));
    else this.sink.damaged(length > 0 && (line[0] === Byte.Passing || line[0] === Byte.TranxPassing));
  }

  private decode(): DecoderRecord | null {
    const kind = this.ends[0] === 1 ? this.line[0] : undefined;
    const id = this.number(1);
    if (id !== null && id !== this.lastId.id) this.lastId = { id, text: formatDecoderId(id) };
    const decoderId = id === null ? null : this.lastId.text;
    if (kind === Byte.Status) return { ...emptyStatus(), decoderId, noise: this.number(3) };
    if (kind !== Byte.Passing && kind !== Byte.TranxPassing)
      return { type: 'unknown', recordType: this.line[0] as number };

    const base = kind === Byte.Passing ? 10 : 16;
    const passing = emptyPassing();
    const ms = kind === Byte.Passing ? null : this.number(4, base);
    if (kind === Byte.Passing) passing.decoderTimeUs = this.microseconds(4);
    else if (ms !== null && ms < 2 ** 40) passing.decoderTimeUs = ms * 1000;
    passing.transponderNumber = this.number(3, base);
    if (passing.transponderNumber === null || passing.decoderTimeUs === null) return null;
    passing.decoderId = decoderId;
    passing.transponder = String(passing.transponderNumber);
    passing.hits = this.number(5, base);
    passing.strength = this.number(6, base);
    // A TranX may put its battery there, on a scale that is not known.
    if (kind === Byte.Passing) passing.flags = this.number(7);
    return passing;
  }

  /** Where a field's text begins, after any blanks. */
  private startOf(field: number): number {
    let at = (this.ends[field - 1] as number) + 1;
    while (this.line[at] === Byte.Blank) at++;
    return at;
  }

  private number(field: number, base = 10): number | null {
    return field < this.fields ? this.digits(this.startOf(field), this.ends[field] as number, base) : null;
  }

  // This works in integers, since 1207.05 has no exact binary form, and a lap time must not be a millisecond off.
  private microseconds(field: number): number | null {
    if (field >= this.fields) return null;
    const from = this.startOf(field);
    const until = this.ends[field] as number;
    let point = from;
    while (point < until && this.line[point] !== Byte.Point) point++;
    const places = Math.max(0, until - point - 1);
    const whole = this.digits(from, point, 10);
    const fraction = places === 0 ? 0 : this.digits(point + 1, until, 10);
    const scale = MICROSECONDS[places];
    return whole === null || fraction === null || whole >= 1e9 || scale === undefined
      ? null
      : whole * 1e6 + fraction * scale;
  }

  private digits(from: number, until: number, base: number): number | null {
    let value = 0;
    for (let at = from; at < until; at++) {
      const digit = DIGITS[this.line[at] as number] as number;
      if (digit < 0 || digit >= base) return null;
      value = value * base + digit;
    }
    return until > from && value < 1e15 ? value : null;
  }
}
