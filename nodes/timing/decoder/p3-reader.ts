import { CRC_START, crcStep } from './crc';
import { decodeFrame } from './p3-fields';
import { At, Marker } from './p3-format';
import type { DecoderRecord, RecordSink } from './records';

const MAX_FRAME_BYTES = 4096;

/** Finds the P3 frames in a stream, however it is cut. */
export class P3Reader {
  private readonly frame = new Uint8Array(MAX_FRAME_BYTES);
  private readonly view = new DataView(this.frame.buffer);
  /** Bytes of the current frame so far; 0 between frames. */
  private length = 0;
  private escaped = false;
  private register = CRC_START;

  constructor(
    private readonly sink: RecordSink,
    private readonly acceptZeroCrc = false,
  ) {}

  get isInFrame(): boolean {
    return this.length > 0;
  }

  // The CRC is worked out in the same pass: each of its steps waits for the last, and the rest fits into that wait.
  push(chunk: Uint8Array): void {
    const frame = this.frame;
    let { length, escaped, register } = this;
    for (let i = 0; i < chunk.length; i++) {
      let byte = chunk[i] as number;
      const isPlain = !escaped && (byte < Marker.Escape || byte > Marker.End);
      if (isPlain && length > At.Crc + 1 && length < MAX_FRAME_BYTES - 1) {
        register = crcStep(register, byte);
        frame[length++] = byte;
        continue;
      }
      if (byte === Marker.Start) {
        // Restart at every start marker: trusting the length would lose the next frame too when this one is short.
        if (length > 0) this.sink.damaged();
        length = 0;
        escaped = false;
        register = CRC_START;
      } else if (length === 0) {
        continue;
      } else if (byte === Marker.End || length === MAX_FRAME_BYTES - 1) {
        const record = byte === Marker.End && !escaped ? this.check(length + 1, crcStep(register, Marker.End)) : null;
        length = 0;
        if (record) this.sink.record(record);
        else this.sink.damaged();
        continue;
      } else if (escaped) {
        byte = (byte - Marker.EscapeOffset) & 0xff;
        escaped = false;
      } else if (byte === Marker.Escape) {
        escaped = true;
        continue;
      }
      register = crcStep(register, length === At.Crc || length === At.Crc + 1 ? 0 : byte);
      frame[length++] = byte;
    }
    this.length = length;
    this.escaped = escaped;
    this.register = register;
  }

  private check(length: number, crc: number): DecoderRecord | null {
    if (length <= At.Fields || this.view.getUint16(At.Length, true) !== length) return null;
    const sent = this.view.getUint16(At.Crc, true);
    return sent === crc || (sent === 0 && this.acceptZeroCrc) ? decodeFrame(this.view, length) : null;
  }
}
