import { P3Reader } from './p3-reader';
import { P98Reader } from './p98-reader';
import type { RecordSink } from './records';

export type Protocol = 'P3' | 'P98';

/** Reads either protocol. The last intact record says which one the stream speaks. */
export class StreamReader {
  protocol: Protocol | null = null;
  private readonly p3: P3Reader;
  private readonly p98: P98Reader;
  private heardP3 = false;

  constructor(sink: RecordSink, acceptZeroCrc = false) {
    const sinkFor = (protocol: Protocol): RecordSink => ({
      record: (record) => {
        this.protocol = protocol;
        this.heardP3 = protocol === 'P3';
        sink.record(record);
      },
      // One protocol's traffic looks like damage to the other's reader.
      damaged: () => {
        if ((this.protocol ?? 'P3') === protocol) sink.damaged();
      },
    });
    this.p3 = new P3Reader(sinkFor('P3'), acceptZeroCrc);
    this.p98 = new P98Reader(sinkFor('P98'), acceptZeroCrc);
  }

  push(chunk: Uint8Array): void {
    this.heardP3 = false;
    this.p3.push(chunk);
    if (!this.heardP3) this.p98.push(chunk);
  }
}
