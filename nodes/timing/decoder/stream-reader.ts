import { Marker } from './p3-format';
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
      record: (record, sequence) => {
        this.protocol = protocol;
        this.heardP3 = protocol === 'P3';
        sink.record(record, sequence);
      },
      // One protocol's traffic looks like damage to the other's reader.
      damaged: (isPassing) => {
        if ((this.protocol ?? 'P3') === protocol) sink.damaged(isPassing);
      },
    });
    this.p3 = new P3Reader(sinkFor('P3'), acceptZeroCrc);
    this.p98 = new P98Reader(sinkFor('P98'), acceptZeroCrc);
  }

  push(chunk: Uint8Array): void {
    this.heardP3 = false;
    // Text holds no start marker, and looking for one is far quicker than reading it as P3.
    if (this.protocol !== 'P98' || this.p3.isInFrame || chunk.includes(Marker.Start)) this.p3.push(chunk);
    if (!this.heardP3) this.p98.push(chunk);
  }
}
