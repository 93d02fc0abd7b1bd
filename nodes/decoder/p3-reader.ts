import { crc } from './crc';
import { decodeFrame } from './p3-fields';
import { CRC_AT, END, ESCAPE, ESCAPE_OFFSET, FIELDS_AT, LENGTH_AT, START } from './p3-format';
import type { DecoderRecord, RecordSink } from './records';

const MAX_FRAME_BYTES = 4096;

/** Finds the P3 frames in a stream, however it is cut. */
export class P3Reader {
  private readonly frame = new Uint8Array(MAX_FRAME_BYTES);
  private readonly view = new DataView(this.frame.buffer);
  /** Bytes of the current frame so far; 0 between frames. */
  private length = 0;
  private escaped = false;

  constructor(
    private readonly sink: RecordSink,
    private readonly acceptZeroCrc = false,
  ) {}

  push(chunk: Uint8Array): void {
    const frame = this.frame;
    let { length, escaped } = this;
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i] as number;
      if (byte === START) {
        // Restart at every start marker: trusting the length would lose the next frame too when this one is short.
        if (length > 0) this.sink.damaged();
        frame[0] = START;
        length = 1;
        escaped = false;
      } else if (length === 0) {
        continue;
      } else if (length === MAX_FRAME_BYTES) {
        this.sink.damaged();
        length = 0;
      } else if (byte === END) {
        frame[length] = END;
        const record = escaped ? null : this.check(length + 1);
        length = 0;
        if (record) this.sink.record(record);
        else this.sink.damaged();
      } else if (escaped) {
        frame[length++] = byte - ESCAPE_OFFSET;
        escaped = false;
      } else if (byte === ESCAPE) {
        escaped = true;
      } else {
        frame[length++] = byte;
      }
    }
    this.length = length;
    this.escaped = escaped;
  }

  private check(length: number): DecoderRecord | null {
    if (length <= FIELDS_AT || this.view.getUint16(LENGTH_AT, true) !== length) return null;
    const sent = this.view.getUint16(CRC_AT, true);
    this.view.setUint16(CRC_AT, 0);
    const intact = (sent === 0 && this.acceptZeroCrc) || sent === crc(this.frame, length);
    return intact ? decodeFrame(this.view, length) : null;
  }
}
