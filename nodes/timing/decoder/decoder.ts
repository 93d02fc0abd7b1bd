import { type HostMoment, timeSince } from '../../base/host-moment';
import type { DecoderStatus, Passing, PassingInput } from '../../base/messages';
import type { Slip } from '../../base/slip';
import { type Problem, asProblem } from '../../base/texts';
import { JournalWriter } from '../../storage/writer';
import { type DecoderHealth, NO_DECODER } from '../../track/health';
import { BetterPort } from './better-port';
import { Checkpoint } from './checkpoint';
import { Diagnosis } from './diagnosis';
import { Finder } from './finder';
import { LineSequence } from './line-sequence';
import { Link, formatAddress } from './link';
import { Losses } from './losses';
import { encodeResend } from './p3-writer';
import { Recorder } from './recorder';
import { type DecoderRecord, type PassingRecord, toStatus } from './records';
import { type Released, Sequencer, type SequencerListener } from './sequencer';
import { type DecoderSettings, isAuto } from './settings';
import { StreamReader } from './stream-reader';

/** No track comes near this. It keeps a replay or a long resend from piling up in the nodes downstream. */
const MAX_RECORDS_PER_SECOND = 5000;
/** A host that was off cannot tell for how long, so this much is allowed for it. */
const USUAL_POWER_CUT_MS = 15 * 60_000;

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
  /** Something in the decoder's health has changed, and no message says so. */
  changed(): void;
  warn(problem: Problem): void;
  isRaceOn(): boolean;
  /** The file of the running session, where there is one. */
  session(): string | undefined;
}

/** Whether a cause says more than that the link is broken. */
export const isTelling = (cause: Problem): boolean => !cause.key.startsWith('link.');

/** Turns the bytes of one decoder, from its socket or handed in, into passings and statuses. */
export class Decoder {
  readonly recorder = new Recorder();
  readonly writer = new JournalWriter((problem) => problem && this.listener.warn(problem));
  trouble: Problem | null = null;
  private readonly counts = { passings: 0, statuses: 0, damaged: 0, unknown: 0, outages: 0 };
  private records = 0;
  private attachments = 0;
  private diagnosis = new Diagnosis();
  private readonly lines = new LineSequence();
  private isText = false;
  private readonly finder: Finder;
  private readonly betterPort = new BetterPort({
    candidate: () => this.finder.betterPort(this.settings.port),
    found: (port) => this.changePort(port),
  });
  private readonly losses: Losses;
  private readonly outlet: SequencerListener = {
    release: (released) => this.release(released),
    lost: (loss) => this.losses.add(loss, this.listener.session()),
    caughtUp: () => this.listener.changed(),
  };
  private readonly sequencer = new Sequencer(this.outlet);
  private checkpoint: Checkpoint | undefined;
  private link: Link | undefined;
  private reader: StreamReader;
  private state: 'starting' | 'up' | 'down' = 'starting';
  private outage: Problem | undefined;
  private lastConnectionWasMute = false;
  private heardAtMs = -Infinity;
  private readings = NO_DECODER.readings;
  /** How far the decoder's own clock is ahead of its UTC time, as the last passing with both has shown. */
  private aheadOfUtcUs = 0;

  /** Nothing happens until `attach`. */
  constructor(
    private settings: DecoderSettings,
    private listener: DecoderListener,
    private readonly checkpointPath: string,
  ) {
    const pathFor = (suffix: string): string => checkpointPath.replace(/(\.jsonl)?$/, `-${suffix}.jsonl`);
    const warn = (problem: Problem): void => this.listener.warn(problem);
    this.finder = new Finder(pathFor('found'), warn);
    this.losses = new Losses(this.writer, pathFor('lost'), warn);
    this.reader = this.newReader();
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. The connection stays if the address does: not every decoder can resend. */
  attach(settings: DecoderSettings, listener: DecoderListener): void {
    const before = this.settings;
    this.settings = settings;
    this.listener = listener;
    this.attachments++;
    this.writer.reopen();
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
      isSilentByNature: () => this.sendsNoStatus,
      opened: (isRenewal) => this.opened(isRenewal),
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
    const { trouble, readings, counters, state, outage } = this;
    const cause = state === 'down' ? outage : trouble;
    const isHeardByItsLink = this.link && state === 'up' && this.sendsNoStatus;
    return {
      heardAtMs: isHeardByItsLink ? performance.now() : this.heardAtMs,
      outage: state === 'down' ? (outage ?? null) : null,
      isFetching: this.sequencer.isFetching,
      losses: this.losses.all,
      trouble,
      cause: cause && isTelling(cause) ? cause : null,
      readings,
      counters,
    };
  }

  private get sendsNoStatus(): boolean {
    return this.counts.passings > 0 && this.counts.statuses === 0;
  }

  push(chunk: Buffer): void {
    const before = this.records;
    this.listener.bytes(chunk);
    this.reader.push(chunk);
    this.recorder.add(chunk);
    if (this.records === before) this.diagnosis.heardNothingIn(chunk);
    else this.sequencer.heard();
    const { trouble } = this.diagnosis;
    // Only a record ends it: a new connection that brings the same bytes has mended nothing.
    if (trouble?.key !== this.trouble?.key && (trouble || this.records > before)) {
      this.trouble = trouble;
      this.listener.troubled(trouble);
    }
    this.link?.rest(((this.records - before) * 1000) / MAX_RECORDS_PER_SECOND);
  }

  async close(): Promise<void> {
    const { attachments } = this;
    this.hangUp();
    await Promise.all([this.checkpoint?.close(), this.finder.close()]);
    // A successor may have taken the decoder up meanwhile.
    if (attachments === this.attachments) await this.writer.close();
  }

  private hangUp(): void {
    this.link?.close();
    this.betterPort.stop();
    this.heardAtMs = -Infinity;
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
      this.checkpoint = new Checkpoint(this.writer, this.checkpointPath, (problem) => this.listener.warn(problem));
    } catch (error) {
      this.listener.warn(asProblem(error));
    }
    const { position, known = [], listeningSince } = this.checkpoint ?? {};
    if (this.counts.passings > 0) return;
    if (position) this.sequencer.resume(position, known);
    else if (listeningSince) this.resumeListening(listeningSince);
  }

  private resumeListening(since: HostMoment): void {
    const { ms, isExact } = timeSince(since);
    this.sequencer.resumeListening(isExact ? ms : ms + USUAL_POWER_CUT_MS);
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

  /** A race would lose its clock, since the two protocols name the decoder differently. */
  private changePort(port: number): boolean {
    if (this.listener.isRaceOn()) return false;
    this.finder.changePort(port);
    this.link?.renew();
    return true;
  }

  private opened(isRenewal: boolean): void {
    this.reader = this.newReader();
    if (isRenewal) {
      this.mayHaveMissed();
      return this.sequencer.linkRenewed();
    }
    if (this.counts.passings === 0) this.checkpoint?.listen();
    // A peer that accepts and then says nothing is one long outage, not a new one at each attempt.
    if (!this.lastConnectionWasMute || this.sendsNoStatus) this.up();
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
    const trouble = failure.key === 'link.silent' ? this.trouble : null;
    const cause = unreadable ?? trouble ?? this.finder.explain(failure, this.link?.host ?? '');
    this.betterPort.stop();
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
    if (this.isText && isAuto(this.settings)) this.betterPort.start(this.settings.acceptZeroCrc);
    if (record.type === 'passing') this.completeTime(record);
    this.diagnosis.heard(record, this.isText);
    if (sequence !== undefined && this.lines.follow(sequence)) this.sequencer.mayHaveMissed();
    if (record.type === 'unknown') this.counts.unknown++;
    this.lastConnectionWasMute = false;
    this.up();
    this.listener.record(record);
    if (record.type === 'status') {
      this.counts.statuses++;
      this.link?.heard();
      const status = toStatus(record);
      this.readings = { noise: status.noise, temperature: status.temperature, inputVoltage: status.inputVoltage };
      this.listener.status(status);
    } else if (record.type === 'passing') {
      this.counts.passings++;
      this.link?.heard();
      this.sequencer.add(record);
    }
  }

  /** A passing that has only a UTC time is timed by that. */
  private completeTime(passing: PassingRecord): void {
    const { decoderTimeUs, utcUs } = passing;
    if (!utcUs) return;
    if (decoderTimeUs === null) passing.decoderTimeUs = utcUs + this.aheadOfUtcUs;
    else this.aheadOfUtcUs = decoderTimeUs - utcUs;
  }

  private release(released: Released): void {
    for (const { passing, epoch, gaps, reads = [] } of this.checkpoint?.takeRestoredStarts(released) ?? []) {
      this.listener.passing({ ...passing, recovered: true }, { epoch, gaps, restored: true });
      for (const [passingNumber, decoderTimeUs] of reads)
        this.listener.passing({ ...passing, passingNumber, decoderTimeUs, recovered: true }, { epoch, gaps });
    }
    const { passing, epoch, gaps, heldMs, hasGpsTime, lastGap } = released;
    const slip = { epoch, gaps, lastGap, heldMs, hasGpsTime, ...this.checkpoint?.track(released) };
    // A copy, because the flow may change the payload while the checkpoint still needs it.
    this.listener.passing({ ...passing }, slip);
  }
}
