import type { DecoderStatus, Passing, PassingInput } from '../shared/messages';
import { type Problem, asProblem } from '../shared/texts';
import type { Trail } from '../shared/trail';
import { Checkpoint } from './checkpoint';
import { Link } from './link';
import { encodeResend } from './p3-writer';
import { type DecoderRecord, toStatus } from './records';
import { type Released, Sequencer } from './sequencer';
import type { DecoderSettings } from './settings';
import { StreamReader } from './stream-reader';

/** No track comes near this. It keeps a replay or a long resend from piling up in the nodes downstream. */
const MAX_RECORDS_PER_SECOND = 5000;

export interface DecoderListener {
  passing(passing: Passing | PassingInput, trail: Trail): void;
  status(status: DecoderStatus): void;
  /** Once per change, however many attempts an outage takes. */
  connected(afterOutage: boolean): void;
  disconnected(cause: Problem, isNewOutage: boolean): void;
  record(record: DecoderRecord): void;
  bytes(chunk: Buffer): void;
  warn(problem: Problem): void;
}

/** Turns the bytes of one decoder, from its socket or handed in, into passings and statuses. */
export class Decoder {
  private readonly counts = { passings: 0, statuses: 0, damaged: 0, outages: 0 };
  private readonly sequencer: Sequencer;
  private readonly checkpoint: Checkpoint | undefined;
  private readonly link: Link | undefined;
  private reader: StreamReader;
  private state: 'starting' | 'up' | 'down' = 'starting';
  private lastConnectionWasMute = false;

  constructor(
    private readonly settings: DecoderSettings,
    private readonly listener: DecoderListener,
    checkpointPath: string,
  ) {
    const recovers = settings.recovery && settings.source === 'tcp';
    this.reader = this.newReader();
    this.sequencer = new Sequencer({
      release: (released) => this.release(released),
      resend: recovers
        ? ({ from, until }, decoderId) => this.link?.write(encodeResend(from, until, decoderId))
        : undefined,
    });
    try {
      this.checkpoint = recovers ? new Checkpoint(checkpointPath, (problem) => listener.warn(problem)) : undefined;
    } catch (error) {
      listener.warn(asProblem(error));
    }
    if (this.checkpoint?.position) this.sequencer.resume(this.checkpoint.position, this.checkpoint.known);
    if (settings.source === 'input') return;
    this.link = new Link(settings, {
      opened: () => this.opened(),
      data: (chunk) => this.push(chunk),
      closed: (cause) => this.closed(cause),
    });
    this.link.connect();
  }

  get counters(): Record<string, number> {
    return { ...this.counts, ...this.sequencer.counters };
  }

  push(chunk: Buffer): void {
    const before = this.counts.passings + this.counts.statuses;
    this.listener.bytes(chunk);
    this.reader.push(chunk);
    this.link?.rest(((this.counts.passings + this.counts.statuses - before) * 1000) / MAX_RECORDS_PER_SECOND);
  }

  async close(): Promise<void> {
    this.link?.close();
    this.sequencer.linkDown();
    await this.checkpoint?.close();
  }

  private newReader(): StreamReader {
    const damaged = (): void => {
      this.counts.damaged++;
      this.sequencer.mayHaveMissed();
    };
    return new StreamReader({ record: (record) => this.take(record), damaged }, this.settings.acceptZeroCrc);
  }

  private opened(): void {
    this.reader = this.newReader();
    // A peer that accepts and then says nothing is one long outage, not a new one at each attempt.
    if (!this.lastConnectionWasMute) this.up();
    this.lastConnectionWasMute = true;
    this.sequencer.linkUp();
  }

  private up(): void {
    const before = this.state;
    this.state = 'up';
    if (before !== 'up') this.listener.connected(before === 'down');
  }

  private closed(cause: Problem): void {
    this.sequencer.linkDown();
    const isNewOutage = this.state !== 'down';
    this.state = 'down';
    if (isNewOutage) this.counts.outages++;
    this.listener.disconnected(cause, isNewOutage);
  }

  private take(record: DecoderRecord): void {
    this.lastConnectionWasMute = false;
    this.up();
    this.listener.record(record);
    if (record.type === 'status') {
      this.counts.statuses++;
      this.link?.heardStatus();
      this.listener.status(toStatus(record));
    } else if (record.type === 'passing') {
      this.counts.passings++;
      this.link?.heardPassing();
      this.sequencer.add(record);
    }
  }

  private release(released: Released): void {
    for (const { passing, epoch, gaps } of this.checkpoint?.takeRestoredStarts(released) ?? []) {
      this.listener.passing({ ...passing, recovered: true }, { epoch, gaps });
    }
    const { passing, epoch, gaps, heldMs } = released;
    // A copy, because the flow may change the payload while the checkpoint still needs it.
    this.listener.passing({ ...passing }, { epoch, gaps, heldMs, ...this.checkpoint?.track(released) });
  }
}
