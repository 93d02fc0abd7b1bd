import { randomInt } from 'node:crypto';
import type { Passing } from '../../base/messages';
import type { Gap } from '../../base/slip';
import { CLOCK_TOLERANCE_US, DecoderClock, isDate } from './decoder-clock';
import { type Arrival, HeldPassings } from './held-passings';
import { LivePace } from './live-pace';
import { OldPassings } from './old-passings';
import { type Fingerprint, PassingMemory, type Recollection } from './passing-memory';
import { type PassingRecord, toPassing } from './records';
import { CatchUp } from './resend/catch-up';
import { GapFetcher } from './resend/gap-fetcher';
import { type Range, sizeOf } from './resend/range';

const MAX_HELD = 12_000;
/** A numbering that starts again is fetched from 1 only if it is this young; else it may be years of history. */
const MAX_RESTARTED_NUMBER = 10_000;
/** A timer that was switched off before it had heard any passing looks this far back from the first that it hears. */
const MAX_LOOK_BACK = 2000;
/** A passing that the decoder's clock puts within this of now is live, even if it was asked for. */
const LIVE_MS = 1000;
const UTC_TOLERANCE_US = 1e6;

/** Where the sequence stands after a passing. */
export interface Position {
  decoderId: string | null;
  next: number;
  decoderTimeUs: number;
  hostTimeMs: number;
  epoch: number;
  gaps: number;
}

export interface Released extends Pick<Position, 'hostTimeMs' | 'epoch' | 'gaps'> {
  passing: Passing;
  heldMs: number;
  hasGpsTime: boolean;
  lastGap: Gap | undefined;
}

/** Passings that were given up. They were timed between these two dates of the host. */
export interface Loss extends Range {
  fromMs: number;
  untilMs: number;
}

export interface SequencerListener {
  release(released: Released): void;
  /** It is absent where the decoder cannot be asked. Then no passing is ever held back. */
  resend?: (request: Range, decoderId: string | null) => void;
  lost?(loss: Loss): void;
  /** The search for missed passings has ended. */
  caughtUp?(): void;
}

/** Releases one decoder's passings in the order of their numbers, each once. */
export class Sequencer {
  readonly counters = { recovered: 0, missed: 0, repeats: 0, late: 0, restarts: 0 };
  private decoderId: string | null = null;
  private next: number | null = null;
  private lastTimeUs = 0;
  private lastHostTimeMs = 0;
  private epoch = randomInt(2 ** 40);
  private gaps = 0;
  private lastGap: Gap | undefined;
  /** Passings may have been lost since the last one was released, but not later than this, on the monotonic clock. */
  private gapEndedAtMs: number | undefined;
  private isNumbered = true;
  private linkBroke = false;
  /** When the link was last made, on the monotonic clock. It is undefined while bytes are handed in instead. */
  private linkedAtMs: number | undefined;
  private renumbered = false;
  /** An earlier run listened from this moment of the monotonic clock, and heard no passing. */
  private listenedFromMs: number | undefined;
  /** While looking back to that moment, these are the decoder's times of the passings that are wanted. */
  private lookBack: { fromUs: number; untilUs: number } | undefined;
  private clock = new DecoderClock();
  private readonly pace = new LivePace();
  private readonly held = new HeldPassings();
  private readonly memory = new PassingMemory();
  private readonly oldPassings = new OldPassings({
    rebooted: (arrivals) => this.takeAfterReboot(arrivals),
    awaitsAnswer: () => this.catchUp.isUnderWay,
  });
  private readonly send = (request: Range): void => this.listener.resend?.(request, this.decoderId);
  private readonly fetcher = new GapFetcher({
    first: () => this.gap(),
    lastMissing: (until) => this.held.lastMissing(until),
    waitedMs: () => performance.now() - (this.held.first?.atMs ?? 0),
    giveUpFirst: () => this.skipGap(),
    send: this.send,
  });
  private readonly catchUp = new CatchUp({
    next: () => this.next,
    knowsLast: () => this.next !== null && this.memory.has(this.next - 1),
    hasGap: () => this.held.size > 0,
    send: this.send,
    ended: () => this.listener.caughtUp?.(),
  });

  constructor(private readonly listener: SequencerListener) {}

  /** Whether passings of the past may still be on their way. */
  get isFetching(): boolean {
    return this.held.size > 0 || this.catchUp.isUnderWay;
  }

  /** Goes on from where an earlier run stood. */
  resume(position: Position, known: Fingerprint[]): void {
    this.decoderId = position.decoderId;
    this.next = position.next;
    this.lastTimeUs = position.decoderTimeUs;
    this.lastHostTimeMs = position.hostTimeMs;
    this.epoch = position.epoch;
    this.gaps = position.gaps;
    const atMs = performance.now() - (Date.now() - position.hostTimeMs);
    this.clock = new DecoderClock({ passingNumber: position.next - 1, decoderTimeUs: position.decoderTimeUs, atMs });
    this.memory.clear(position.decoderTimeUs);
    for (const [number, timeUs] of known) this.memory.add(number, timeUs);
    this.linkBroke = true;
  }

  /** Goes on from an earlier run that began to listen so long ago, and heard no passing. */
  resumeListening(agoMs: number): void {
    this.listenedFromMs = performance.now() - agoMs;
  }

  linkUp(): void {
    this.linkedAtMs = performance.now();
    if (!this.listener.resend) return;
    this.fetcher.linkUp();
    this.catchUp.begin();
  }

  /** A link that was not known to have failed has been made anew. The decoder may have been rebooted all the same. */
  linkRenewed(): void {
    this.linkBroke = true;
    this.linkedAtMs = performance.now();
    this.heard();
    if (this.listener.resend) this.catchUp.begin();
  }

  /** What is held stays held: the gap can still be filled when the link is back. */
  linkDown(): void {
    this.fetcher.linkDown();
    this.catchUp.stop();
    this.oldPassings.dismiss();
    this.linkBroke = true;
    this.linkedAtMs = undefined;
  }

  /** Call this for each sign that the link works, after any passing in it has been added. */
  heard(): void {
    this.fetcher.heard();
  }

  /** Releases what is held back, as when nobody can be asked for the gap any more. */
  giveUpGaps(): void {
    while (this.held.size > 0) this.skipGap();
    this.fetcher.stop();
  }

  /** Passing numbers tell for certain. Without them, the laps under way are marked. */
  mayHaveMissed(): void {
    if (!this.isNumbered) this.markGap(performance.now());
  }

  add(record: PassingRecord): void {
    const { passingNumber: number } = record;
    const arrival = { record, number: number ?? -1, recovered: false, atMs: performance.now() };
    this.isNumbered = number !== null;
    if (number === null) return this.takeUnnumbered(arrival);
    if (this.next === null || record.decoderId !== this.decoderId) return this.takeFirst(arrival);

    const known = this.recall(arrival, this.next);
    if (known === 'new') return this.take(arrival);
    if (known === 'different') return this.takeAfterReboot([arrival]);
    if (known === 'older') return this.oldPassings.add(arrival, this.linkBroke && !isDate(this.lastTimeUs));
    this.counters[known === 'late' ? 'late' : 'repeats']++;
    this.fetcher.hasAnswered = true;
    if (known === 'repeat') this.confirmNumbering();
    if (number === this.next - 1) this.catchUp.arrived(number, { wasMissed: false, looksOld: false });
    else if (number < this.next) this.fetcher.isBusy();
  }

  private recall({ number, record }: Arrival, next: number): Recollection | 'new' {
    const timeUs = record.decoderTimeUs ?? -1;
    // A time that was worked out from UTC differs a little each time that its passing comes.
    const toleranceUs = record.utcUs ? UTC_TOLERANCE_US : 0;
    if (number >= next) {
      const held = this.held.find(number);
      if (!held) return 'new';
      return Math.abs((held.record.decoderTimeUs ?? -1) - timeUs) <= toleranceUs ? 'repeat' : 'different';
    }
    const known = this.memory.recall(number, timeUs, toleranceUs);
    // Only a decoder on the network has other clients, and their resends are on the same clock as ours.
    const mayBeResent = this.linkedAtMs !== undefined && isDate(timeUs) === isDate(this.lastTimeUs);
    return known === 'older' && !mayBeResent ? 'different' : known;
  }

  private confirmNumbering(): void {
    this.oldPassings.dismiss();
    this.linkBroke = false;
  }

  /** If the decoder comes to number its passings later, those that it has sent without numbers must not be fetched again. */
  private takeUnnumbered(arrival: Arrival): void {
    if (this.next !== null) this.giveUpGaps();
    this.catchUp.stop();
    this.next = null;
    this.listenedFromMs = undefined;
    this.release(arrival);
  }

  /** Takes the first passing that is heard of a decoder. */
  private takeFirst(arrival: Arrival): void {
    const { number, record, atMs } = arrival;
    const { listenedFromMs } = this;
    const timeUs = record.decoderTimeUs ?? 0;
    const looksBack = listenedFromMs !== undefined && this.listener.resend !== undefined && number > 1;
    this.startAgain(record, looksBack ? Math.max(1, number - MAX_LOOK_BACK) : number);
    this.lastTimeUs = 0;
    this.listenedFromMs = undefined;
    if (looksBack) this.lookBack = { fromUs: timeUs - (atMs - listenedFromMs) * 1000, untilUs: timeUs };
    this.take(arrival);
  }

  private takeAfterReboot([first, ...others]: Arrival[]): void {
    if (!first) return;
    const { number, record } = first;
    this.startAgain(record, number <= MAX_RESTARTED_NUMBER ? Math.min(number, 1) : number);
    this.renumbered = true;
    // Whatever the decoder timed between the last known passing and its reboot is gone.
    this.gapEndedAtMs = (this.linkBroke ? this.linkedAtMs : undefined) ?? first.atMs;
    this.take(first);
    for (const other of others) if (other.number > number && !this.held.find(other.number)) this.take(other);
  }

  private startAgain({ decoderId, decoderTimeUs }: PassingRecord, next: number): void {
    this.giveUpGaps();
    this.catchUp.stop();
    this.oldPassings.dismiss();
    if (this.next !== null) this.counters.restarts++;
    this.gaps++;
    this.decoderId = decoderId;
    this.next = next;
    this.memory.clear(decoderTimeUs ?? 0);
    this.clock = new DecoderClock();
  }

  private take(arrival: Arrival): void {
    const { record, number } = arrival;
    const fillsGap = number < (this.held.last?.number ?? 0);
    const keepsPace = !fillsGap && this.pace.keepsPace(record.decoderTimeUs ?? 0);
    const mayBeAnswer = !keepsPace && this.catchUp.hasAskedFor(number);
    if (!fillsGap && !mayBeAnswer) this.catchUp.stop();
    const looksOld = mayBeAnswer && (this.clock.ageMs(record) ?? 0) > LIVE_MS;
    arrival.recovered = fillsGap || looksOld || (this.catchUp.isUnderWay && !this.looksLive(record));
    if (fillsGap) this.fetcher.hasAnswered = true;
    if (!arrival.recovered) this.clock.heardLive(record);
    this.oldPassings.dismiss();

    this.held.add(arrival);
    this.releaseReady();
    if (!this.listener.resend) this.skipGap();
    else if (this.held.size > MAX_HELD) this.makeRoom();
    this.fetcher.arrived(number);
    this.catchUp.arrived(number, { wasMissed: arrival.recovered, looksOld });
    // The answer had only stalled when the search ended, so there may be more of it.
    if (looksOld && !this.catchUp.isUnderWay && this.linkedAtMs !== undefined) this.catchUp.begin();
  }

  private looksLive(record: PassingRecord): boolean {
    const ageMs = this.clock.ageMs(record);
    return this.clock.isTrusted && ageMs !== null && Math.abs(ageMs) < LIVE_MS;
  }

  /** A decoder that answers can send the newest passings again. One that does not must not fill the memory. */
  private makeRoom(): void {
    if (this.fetcher.hasAnswered) this.held.dropNewest(MAX_HELD / 10);
    else this.skipGap();
  }

  private gap(): Range | null {
    const { first } = this.held;
    return first && this.next !== null ? { from: this.next, until: first.number - 1 } : null;
  }

  private markGap(endedAtMs: number): void {
    this.gaps++;
    this.gapEndedAtMs = endedAtMs;
  }

  private skipGap(): void {
    const gap = this.gap();
    const after = this.held.first;
    if (!gap || !after) return;
    this.memory.skip(gap, this.lastTimeUs, after.record.decoderTimeUs ?? Infinity);
    this.markGap(after.atMs);
    // Of a look back, nobody knows how many passings were timed while the timer was meant to hear them.
    if (!this.lookBack) {
      this.counters.missed += sizeOf(gap);
      this.listener.lost?.({ ...gap, fromMs: this.lastHostTimeMs, untilMs: this.hostTimeOf(after) });
    }
    this.next = gap.until + 1;
    this.releaseReady();
  }

  private releaseReady(): void {
    for (const arrival of this.held.takeFrom(this.next ?? -1)) {
      const timeUs = arrival.record.decoderTimeUs ?? -1;
      this.next = arrival.number + 1;
      this.memory.add(arrival.number, timeUs);
      const { fromUs = -Infinity, untilUs = Infinity } = this.lookBack ?? {};
      if (timeUs >= fromUs && timeUs <= untilUs) this.release(arrival);
      else this.gapEndedAtMs = undefined;
    }
  }

  private hostTimeOf({ record, recovered, atMs }: Arrival): number {
    const ageMs = recovered ? Math.round(this.clock.ageMs(record) ?? 0) : Math.floor(performance.now() - atMs);
    return Math.max(0, Date.now() - Math.max(0, ageMs));
  }

  private release(arrival: Arrival): void {
    const { record, recovered, atMs } = arrival;
    const timeUs = record.decoderTimeUs ?? this.lastTimeUs;
    if (this.clockHasRestarted(timeUs)) this.epoch++;
    if (this.gapEndedAtMs !== undefined)
      this.lastGap = { epoch: this.epoch, fromUs: this.lastTimeUs, untilUs: timeUs, endedAtMs: this.gapEndedAtMs };
    this.gapEndedAtMs = undefined;
    this.lastTimeUs = timeUs;
    this.lastHostTimeMs = this.hostTimeOf(arrival);
    this.linkBroke = false;
    this.renumbered = false;
    this.lookBack = undefined;

    if (recovered) this.counters.recovered++;
    this.listener.release({
      passing: toPassing(record, this.lastHostTimeMs, recovered),
      hostTimeMs: this.lastHostTimeMs,
      heldMs: Math.floor(performance.now() - atMs),
      hasGpsTime: Boolean(record.utcUs),
      epoch: this.epoch,
      gaps: this.gaps,
      lastGap: this.lastGap,
    });
  }

  private clockHasRestarted(timeUs: number): boolean {
    if (!this.renumbered) return timeUs < this.lastTimeUs - CLOCK_TOLERANCE_US;
    // New numbers after a broken link mean a reboot, and a clock that counts from power-on may have overtaken its old self.
    return timeUs < this.lastTimeUs || (this.linkBroke && !isDate(timeUs));
  }
}
