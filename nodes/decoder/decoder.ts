import type { DecoderStatus, Passing, PassingInput } from '../shared/messages';
import { type Problem, asProblem } from '../shared/texts';
import type { Trail } from '../shared/trail';
import { Checkpoint } from './checkpoint';
import { Link } from './link';
import { encodeResend } from './p3-writer';
import { type DecoderRecord, toStatus } from './records';
import { type Released, Sequencer, type SequencerListener } from './sequencer';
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
  private readonly outlet: SequencerListener = { release: (released) => this.release(released) };
  private readonly sequencer = new Sequencer(this.outlet);
  private checkpoint: Checkpoint | undefined;
  private link: Link | undefined;
  private reader: StreamReader;
  private state: 'starting' | 'up' | 'down' = 'starting';
  private outage: Problem | undefined;
  private lastConnectionWasMute = false;

  /** Nothing happens until `attach`. */
  constructor(
    private settings: DecoderSettings,
    private listener: DecoderListener,
    private readonly checkpointPath: string,
  ) {
    this.reader = this.newReader();
  }

  /** Starts, or goes on for another node. The connection stays if the address does: not every decoder can resend. */
  attach(settings: DecoderSettings, listener: DecoderListener): void {
    const before = this.settings;
    [this.settings, this.listener] = [settings, listener];
    if (settings.acceptZeroCrc !== before.acceptZeroCrc) this.reader = this.newReader();
    this.useRecovery(settings.recovery && settings.source === 'tcp');
    if (settings.source === before.source && (settings.source === 'input' || this.link?.adopt(settings))) {
      if (this.state === 'up') listener.connected(false);
      else if (this.outage) listener.disconnected(this.outage, true);
      return;
    }
    if (this.link) this.hangUp();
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
    this.hangUp();
    await this.checkpoint?.close();
  }

  private hangUp(): void {
    this.link?.close();
    this.sequencer.linkDown();
    [this.link, this.outage, this.state] = [undefined, undefined, 'starting'];
  }

  private useRecovery(recovers: boolean): void {
    this.outlet.resend = recovers
      ? ({ from, until }, decoderId) => this.link?.write(encodeResend(from, until, decoderId))
      : undefined;
    if (!recovers) return this.sequencer.giveUpGaps();
    if (this.checkpoint) return;
    try {
      this.checkpoint = new Checkpoint(this.checkpointPath, (problem) => this.listener.warn(problem));
    } catch (error) {
      this.listener.warn(asProblem(error));
    }
    const { position, known = [] } = this.checkpoint ?? {};
    if (position && this.counts.passings === 0) this.sequencer.resume(position, known);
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
    this.outage = cause;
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
    for (const { passing, epoch, gaps, reads = [] } of this.checkpoint?.takeRestoredStarts(released) ?? []) {
      this.listener.passing({ ...passing, recovered: true }, { epoch, gaps });
      for (const [passingNumber, decoderTimeUs] of reads)
        this.listener.passing({ ...passing, passingNumber, decoderTimeUs, recovered: true }, { epoch, gaps });
    }
    const { passing, epoch, gaps, heldMs, hasGpsTime } = released;
    // A copy, because the flow may change the payload while the checkpoint still needs it.
    this.listener.passing({ ...passing }, { epoch, gaps, heldMs, hasGpsTime, ...this.checkpoint?.track(released) });
  }
}
