import type { DecoderStatus, Passing } from '../shared/messages';
import type { Problem } from '../shared/texts';
import { Link } from './link';
import { type DecoderRecord, toPassing, toStatus } from './records';
import type { DecoderSettings } from './settings';
import { StreamReader } from './stream-reader';

export interface DecoderListener {
  passing(passing: Passing): void;
  status(status: DecoderStatus): void;
  /** Once per change, however many attempts an outage takes. */
  connected(afterOutage: boolean): void;
  disconnected(cause: Problem, isNewOutage: boolean): void;
  record(record: DecoderRecord): void;
  bytes(chunk: Buffer): void;
}

/** Turns the bytes of one decoder, from its socket or handed in, into passings and statuses. */
export class Decoder {
  readonly counters = { passings: 0, statuses: 0, damaged: 0, outages: 0 };
  private readonly link: Link | undefined;
  private reader: StreamReader;
  private state: 'starting' | 'up' | 'down' = 'starting';
  private lastConnectionWasMute = false;

  constructor(
    private readonly settings: DecoderSettings,
    private readonly listener: DecoderListener,
  ) {
    this.reader = this.newReader();
    if (settings.source === 'input') return;
    this.link = new Link(settings, {
      opened: () => this.opened(),
      data: (chunk) => this.push(chunk),
      closed: (cause) => this.closed(cause),
    });
    this.link.connect();
  }

  push(chunk: Buffer): void {
    this.listener.bytes(chunk);
    this.reader.push(chunk);
  }

  close(): void {
    this.link?.close();
  }

  private newReader(): StreamReader {
    const sink = { record: (record: DecoderRecord) => this.take(record), damaged: () => void this.counters.damaged++ };
    return new StreamReader(sink, this.settings.acceptZeroCrc);
  }

  private opened(): void {
    this.reader = this.newReader();
    // A peer that accepts and then says nothing is one long outage, not a new one at each attempt.
    if (!this.lastConnectionWasMute) this.up();
    this.lastConnectionWasMute = true;
  }

  private up(): void {
    const before = this.state;
    this.state = 'up';
    if (before !== 'up') this.listener.connected(before === 'down');
  }

  private closed(cause: Problem): void {
    const isNewOutage = this.state !== 'down';
    this.state = 'down';
    if (isNewOutage) this.counters.outages++;
    this.listener.disconnected(cause, isNewOutage);
  }

  private take(record: DecoderRecord): void {
    this.lastConnectionWasMute = false;
    this.up();
    this.listener.record(record);
    if (record.type === 'status') {
      this.counters.statuses++;
      this.link?.heardStatus();
      this.listener.status(toStatus(record));
    } else if (record.type === 'passing') {
      this.counters.passings++;
      this.link?.heardPassing();
      this.listener.passing(toPassing(record, Date.now(), false));
    }
  }
}
