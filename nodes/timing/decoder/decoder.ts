import type { DecoderStatus, Passing, PassingInput } from '../../base/messages';
import type { Slip } from '../../base/slip';
import { type Problem, asProblem } from '../../base/texts';
import { type DecoderHealth, NO_DECODER } from '../../track/health';
import { Checkpoint } from './checkpoint';
import { Diagnosis } from './diagnosis';
import { Finder } from './finder';
import { LineSequence } from './line-sequence';
import { Link, formatAddress } from './link';
import { encodeResend } from './p3-writer';
import { Recorder } from './recorder';
import { type DecoderRecord, toStatus } from './records';
import { type Released, Sequencer, type SequencerListener } from './sequencer';
import { type DecoderSettings, isAuto } from './settings';
import { StreamReader } from './stream-reader';

/** No track comes near this. It keeps a replay or a long resend from piling up in the nodes downstream. */
const MAX_RECORDS_PER_SECOND = 5000;

export interface DecoderListener {
  passing(passing: Passing | PassingInput, slip: Slip): void;
  status(status: DecoderStatus): void;
  /** This is called once for each change, however many attempts an outage takes. */
  connected(afterOutage: boolean): void;
  disconnected(cause: Problem, isNewOutage: boolean): void;
  /** What is arriving cannot be read; or with null, it can again. */
  troubled(trouble: Problem | null): void;
  record(record: DecoderRecord): void;
  bytes(chunk: Buffer): void;
  warn(problem: Problem): void;
}

/** Whether a cause says more than that the link is broken. */
export const isTelling = (cause: Problem): boolean => !cause.key.startsWith('link.');

/** Turns the bytes of one decoder, from its socket or handed in, into passings and statuses. */
export class Decoder {
  readonly recorder = new Recorder();
  trouble: Problem | null = null;
  private readonly counts = { passings: 0, statuses: 0, damaged: 0, unknown: 0, outages: 0 };
  private records = 0;
  private diagnosis = new Diagnosis();
  private readonly lines = new LineSequence();
  private isText = false;
  private readonly finder: Finder;
  private readonly outlet: SequencerListener = { release: (released) => this.release(released) };
  private readonly sequencer = new Sequencer(this.outlet);
  private checkpoint: Checkpoint | undefined;
  private link: Link | undefined;
  private reader: StreamReader;
  private state: 'starting' | 'up' | 'down' = 'starting';
  private outage: Problem | undefined;
  private lastConnectionWasMute = false;
  private heardAtMs = -Infinity;
  private readings = NO_DECODER.readings;

  /** Nothing happens until `attach`. */
  constructor(
    private settings: DecoderSettings,
    private listener: DecoderListener,
    private readonly checkpointPath: string,
  ) {
    this.finder = new Finder(checkpointPath.replace(/(\.jsonl)?$/, '-found.jsonl'), (problem) =>
      this.listener.warn(problem),
    );
    this.reader = this.newReader();
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. The connection stays if the address does: not every decoder can resend. */
  attach(settings: DecoderSettings, listener: DecoderListener): void {
    const before = this.settings;
    this.settings = settings;
    this.listener = listener;
    if (settings.acceptZeroCrc !== before.acceptZeroCrc) this.reader = this.newReader();
    if (isAuto(settings)) this.finder.start();
    else this.finder.forget();
    this.useRecovery(settings.recovery && settings.source === 'tcp');
    if (settings.source === before.source && (settings.source === 'input' || this.link?.adopt(settings))) {
      if (this.state === 'up') listener.connected(false);
      else if (this.outage) listener.disconnected(this.outage, true);
      return;
    }
    if (this.link) this.hangUp();
    if (settings.source === 'input') return;
    this.link = new Link(settings, {
      aim: isAuto(settings) ? () => this.finder.aim(this.settings.port) : undefined,
      opened: () => this.opened(),
      data: (chunk) => this.push(chunk),
      closed: (cause) => this.closed(cause),
    });
    this.link.connect();
  }

  get address(): string {
    return this.link?.address ?? (this.settings.source === 'tcp' ? formatAddress(this.settings) : 'input');
  }

  get counters(): Record<string, number> {
    return { ...this.counts, ...this.sequencer.counters };
  }

  get health(): DecoderHealth {
    const { heardAtMs, trouble, readings, counters } = this;
    const cause = this.state === 'down' ? this.outage : trouble;
    return { heardAtMs, trouble, cause: cause && isTelling(cause) ? cause : null, readings, counters };
  }

  push(chunk: Buffer): void {
    const before = this.records;
    this.listener.bytes(chunk);
    this.reader.push(chunk);
    this.recorder.add(chunk);
    if (this.records === before) this.diagnosis.heardNothingIn(chunk);
    const { trouble } = this.diagnosis;
    // Only a record ends it: a new connection that brings the same bytes has mended nothing.
    if (trouble?.key !== this.trouble?.key && (trouble || this.records > before)) {
      this.trouble = trouble;
      this.listener.troubled(trouble);
    }
    this.link?.rest(((this.records - before) * 1000) / MAX_RECORDS_PER_SECOND);
  }

  async close(): Promise<void> {
    this.hangUp();
    await Promise.all([this.checkpoint?.close(), this.finder.close()]);
  }

  private hangUp(): void {
    this.link?.close();
    this.sequencer.linkDown();
    this.mayHaveMissed();
    this.diagnosis = new Diagnosis();
    this.trouble = null;
    this.link = undefined;
    this.outage = undefined;
    this.state = 'starting';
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
    const damaged = (isPassing?: boolean): void => {
      this.counts.damaged++;
      if (isPassing) this.diagnosis.heardBadPassing();
      this.mayHaveMissed();
    };
    return new StreamReader(
      { record: (record, sequence) => this.take(record, sequence), damaged },
      this.settings.acceptZeroCrc,
    );
  }

  /** For a decoder that speaks text, the next line's sequence number tells whether anything was missed. */
  private mayHaveMissed(): void {
    if (this.isText) this.lines.doubt();
    else this.sequencer.mayHaveMissed();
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
    this.heardAtMs = performance.now();
    if (before !== 'up') this.listener.connected(before === 'down');
  }

  private closed(failure: Problem): void {
    const unreadable =
      this.lastConnectionWasMute && ['link.silent', 'link.closed'].includes(failure.key)
        ? this.diagnosis.unreadable
        : null;
    const cause = unreadable ?? (failure.key === 'link.silent' ? this.trouble : null) ?? this.finder.explain(failure);
    this.diagnosis.forgetBytes();
    this.sequencer.linkDown();
    this.mayHaveMissed();
    const isNewOutage = this.state !== 'down';
    this.state = 'down';
    this.outage = cause;
    this.heardAtMs = -Infinity;
    if (isNewOutage) this.counts.outages++;
    this.listener.disconnected(cause, isNewOutage);
  }

  private take(record: DecoderRecord, sequence?: number | null): void {
    this.records++;
    this.isText = sequence !== undefined;
    const refusal = 'decoderId' in record ? this.finder.confirm(this.isText ? null : record.decoderId) : null;
    if (refusal) return this.link?.drop(refusal);
    this.diagnosis.heard(record, this.isText);
    if (sequence !== undefined && this.lines.follow(sequence)) this.sequencer.mayHaveMissed();
    if (record.type === 'unknown') this.counts.unknown++;
    this.lastConnectionWasMute = false;
    this.up();
    this.listener.record(record);
    if (record.type === 'status') {
      this.counts.statuses++;
      this.link?.heardStatus();
      const status = toStatus(record);
      this.readings = { noise: status.noise, temperature: status.temperature, inputVoltage: status.inputVoltage };
      this.listener.status(status);
    } else if (record.type === 'passing') {
      this.counts.passings++;
      this.link?.heardPassing();
      this.sequencer.add(record);
    }
  }

  private release(released: Released): void {
    for (const { passing, epoch, gaps, reads = [] } of this.checkpoint?.takeRestoredStarts(released) ?? []) {
      this.listener.passing({ ...passing, recovered: true }, { epoch, gaps, restored: true });
      for (const [passingNumber, decoderTimeUs] of reads)
        this.listener.passing({ ...passing, passingNumber, decoderTimeUs, recovered: true }, { epoch, gaps });
    }
    const { passing, epoch, gaps, heldMs, hasGpsTime } = released;
    // A copy, because the flow may change the payload while the checkpoint still needs it.
    this.listener.passing({ ...passing }, { epoch, gaps, heldMs, hasGpsTime, ...this.checkpoint?.track(released) });
  }
}
