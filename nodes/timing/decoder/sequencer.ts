import { randomInt } from 'node:crypto';
import type { Passing } from '../../base/messages';
import { CLOCK_TOLERANCE_US, DecoderClock } from './decoder-clock';
import { type Fingerprint, PassingMemory } from './passing-memory';
import { type PassingRecord, toPassing } from './records';
import { type Range, Resender } from './resender';

const MAX_HELD = 12_000;
/** A numbering that starts again is fetched from 1 only if it is this young; else it may be years of history. */
const MAX_RESTARTED_NUMBER = 10_000;
/** A passing that the decoder's clock puts within this of now is live, even if it was asked for. */
const LIVE_MS = 1000;
/** A clock that shows less counts from power-on. */
const YEAR_US = 365 * 86_400e6;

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
}

export interface SequencerListener {
  release(released: Released): void;
  /** It is absent where the decoder cannot be asked. Then no passing is ever held back. */
  resend?: (request: Range, decoderId: string | null) => void;
}

interface Arrival {
  record: PassingRecord;
  number: number;
  recovered: boolean;
  atMs: number;
}

/** Releases one decoder's passings in the order of their numbers, each once. */
export class Sequencer {
  readonly counters = { recovered: 0, missed: 0, repeats: 0, late: 0, restarts: 0 };
  private decoderId: string | null = null;
  private next: number | null = null;
  private lastTimeUs = 0;
  private epoch = randomInt(2 ** 40);
  private gaps = 0;
  /** The passings that wait for an earlier one, sorted by their numbers. */
  private held: Arrival[] = [];
  private isNumbered = true;
  private linkBroke = false;
  private renumbered = false;
  private clock = new DecoderClock();
  private readonly memory = new PassingMemory();
  private readonly resender = new Resender({
    next: () => this.next,
    gap: () => this.gap(),
    giveUpGap: () => this.skipGap(),
    send: (request) => this.listener.resend?.(request, this.decoderId),
  });

  constructor(private readonly listener: SequencerListener) {}

  /** Goes on from where an earlier run stood. */
  resume(position: Position, known: Fingerprint[]): void {
    this.decoderId = position.decoderId;
    this.next = position.next;
    this.lastTimeUs = position.decoderTimeUs;
    this.epoch = position.epoch;
    this.gaps = position.gaps;
    const atMs = performance.now() - (Date.now() - position.hostTimeMs);
    this.clock = new DecoderClock({ passingNumber: position.next - 1, decoderTimeUs: position.decoderTimeUs, atMs });
    for (const [number, timeUs] of known) this.memory.add(number, timeUs);
    this.linkBroke = true;
  }

  linkUp(): void {
    if (this.listener.resend) this.resender.linkUp();
  }

  /** What is held stays held: the gap can still be filled when the link is back. */
  linkDown(): void {
    this.resender.linkDown();
    this.linkBroke = true;
  }

  /** Releases what is held back, as when nobody can be asked for the gap any more. */
  giveUpGaps(): void {
    while (this.held.length > 0) this.skipGap();
  }

  /** Passing numbers tell for certain. Without them, the laps under way are marked. */
  mayHaveMissed(): void {
    if (!this.isNumbered) this.gaps++;
  }

  add(record: PassingRecord): void {
    const { passingNumber: number } = record;
    this.isNumbered = number !== null;
    if (number === null) return this.release({ record, number: -1, recovered: false, atMs: performance.now() });
    if (!this.admit(record, number)) return;

    const ageMs = this.clock.ageMs(record);
    const looksLive = this.clock.isTrusted && ageMs !== null && Math.abs(ageMs) < LIVE_MS;
    const recovered = number < (this.held.at(-1)?.number ?? 0) || (this.resender.isProbed(number) && !looksLive);
    if (!recovered) this.clock.heardLive(record);
    this.memory.add(number, record.decoderTimeUs ?? -1);
    this.hold({ record, number, recovered, atMs: performance.now() });
    this.releaseReady();
    if (!this.listener.resend || this.held.length > MAX_HELD) this.skipGap();
    const ifRecovered = (ageMs ?? 0) > LIVE_MS ? 'surely-old' : 'recovered';
    this.resender.arrived(number, recovered ? ifRecovered : 'live');
  }

  /** Returns false for a passing that is to be dropped. Otherwise `next` is now right for the numbering that it belongs to. */
  private admit({ decoderId, decoderTimeUs }: PassingRecord, number: number): boolean {
    if (this.next === null || decoderId !== this.decoderId) {
      this.startAgain(decoderId, number);
      this.lastTimeUs = 0;
      return true;
    }
    const known = this.memory.recall(number, decoderTimeUs ?? -1);
    if (known === 'repeat' || known === 'late') {
      this.counters[known === 'late' ? 'late' : 'repeats']++;
      return false;
    }
    if (known === 'different' || number < this.next) {
      this.startAgain(decoderId, number <= MAX_RESTARTED_NUMBER ? Math.min(number, 1) : number);
      this.renumbered = true;
    }
    return true;
  }

  private startAgain(decoderId: string | null, next: number): void {
    this.giveUpGaps();
    if (this.next !== null) this.counters.restarts++;
    this.gaps++;
    this.decoderId = decoderId;
    this.next = next;
    this.memory.clear();
    this.resender.reset();
    this.clock = new DecoderClock();
  }

  private hold(arrival: Arrival): void {
    let low = 0;
    let high = this.held.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.held[middle]?.number ?? 0) < arrival.number) low = middle + 1;
      else high = middle;
    }
    if (this.held[low]?.number !== arrival.number) this.held.splice(low, 0, arrival);
  }

  private gap(): Range | null {
    const [first] = this.held;
    return first && this.next !== null ? { from: this.next, until: first.number - 1 } : null;
  }

  private skipGap(): void {
    const gap = this.gap();
    if (!gap) return;
    this.memory.skip(gap, this.lastTimeUs, this.held[0]?.record.decoderTimeUs ?? Infinity);
    this.counters.missed += gap.until - gap.from + 1;
    this.gaps++;
    this.next = gap.until + 1;
    this.releaseReady();
  }

  private releaseReady(): void {
    let count = 0;
    while (this.next !== null && this.held[count]?.number === this.next + count) count++;
    for (const arrival of this.held.splice(0, count)) {
      this.next = arrival.number + 1;
      this.release(arrival);
    }
  }

  private release({ record, recovered, atMs }: Arrival): void {
    const timeUs = record.decoderTimeUs ?? this.lastTimeUs;
    if (this.clockHasRestarted(timeUs)) this.epoch++;
    this.lastTimeUs = timeUs;
    this.linkBroke = false;
    this.renumbered = false;

    const heldMs = Math.floor(performance.now() - atMs);
    const ageMs = recovered ? Math.max(0, Math.round(this.clock.ageMs(record) ?? 0)) : heldMs;
    const hostTimeMs = Math.max(0, Date.now() - ageMs);
    if (recovered) this.counters.recovered++;
    this.listener.release({
      passing: toPassing(record, hostTimeMs, recovered),
      hostTimeMs,
      heldMs,
      hasGpsTime: Boolean(record.utcUs),
      epoch: this.epoch,
      gaps: this.gaps,
    });
  }

  private clockHasRestarted(timeUs: number): boolean {
    if (!this.renumbered) return timeUs < this.lastTimeUs - CLOCK_TOLERANCE_US;
    // New numbers after a broken link mean a reboot, and a clock that counts from power-on may have overtaken its old self.
    return timeUs < this.lastTimeUs || (this.linkBroke && timeUs < YEAR_US);
  }
}
