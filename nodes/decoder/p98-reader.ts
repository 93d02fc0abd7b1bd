import { crc } from './crc';
import { type DecoderRecord, type RecordSink, emptyPassing, emptyStatus, formatDecoderId } from './records';

const LINE_START = 0x01;
const [CR, LF] = [0x0d, 0x0a];
const MAX_LINE_BYTES = 256;

function wholeNumber(digits = ''): number | null {
  return /^ *\d{1,15}$/.test(digits) ? Number(digits) : null;
}

// In integers: 1207.05 has no exact binary form, and a lap time must not be a millisecond off.
function microseconds(seconds = ''): number | null {
  const match = /^ *(\d{1,9})\.(\d{1,6})$/.exec(seconds);
  return match && Number(match[1]) * 1e6 + Number(match[2]?.padEnd(6, '0'));
}

function decodeFields([kind = '', id, , ...values]: string[]): DecoderRecord | null {
  const idNumber = wholeNumber(id);
  const decoderId = idNumber === null ? null : formatDecoderId(idNumber);
  if (kind === '#') return { ...emptyStatus(), decoderId, noise: wholeNumber(values[0]) };
  if (kind !== '@') return { type: 'unknown', recordType: kind.charCodeAt(0) };
  const transponderNumber = wholeNumber(values[0]);
  const decoderTimeUs = microseconds(values[1]);
  if (transponderNumber === null || decoderTimeUs === null) return null;
  // The sequence field counts status lines too, so it is no passing number.
  return {
    ...emptyPassing(),
    decoderId,
    transponder: String(transponderNumber),
    transponderNumber,
    decoderTimeUs,
    hits: wholeNumber(values[2]),
    strength: wholeNumber(values[3]),
    flags: wholeNumber(values[4]),
  };
}

/** Finds the lines of the P98 text protocol in a stream, however it is cut. */
export class P98Reader {
  private readonly line = Buffer.alloc(MAX_LINE_BYTES);
  /** Bytes of the current line so far; null between lines. */
  private length: number | null = null;

  constructor(
    private readonly sink: RecordSink,
    private readonly acceptZeroCrc = false,
  ) {}

  push(chunk: Uint8Array): void {
    for (const byte of chunk) {
      if (byte === LINE_START) {
        if (this.length !== null) this.sink.damaged();
        this.length = 0;
      } else if (this.length === null) {
        continue;
      } else if (byte === CR || byte === LF || this.length === MAX_LINE_BYTES) {
        const record = this.check(this.line.toString('latin1', 0, this.length));
        this.length = null;
        if (record) this.sink.record(record);
        else this.sink.damaged();
      } else {
        this.line[this.length++] = byte;
      }
    }
  }

  private check(line: string): DecoderRecord | null {
    if (!/.\tx[\da-f]{4}$/i.test(line)) return null;
    const sent = parseInt(line.slice(-4), 16);
    const intact =
      (sent === 0 && this.acceptZeroCrc) || sent === crc(this.line.subarray(0, line.length - 'x0000'.length));
    return intact ? decodeFields(line.split('\t').slice(0, -1)) : null;
  }
}
