import type { PassingInput } from '../../base/messages';
import type { Hold } from '../../base/slip';
import { DecoderTime } from './decoder-time';
import { Heat } from './heat';
import type { RaceLine, RedFlag } from './lines';

/** A reading of the decoder's clock is rough when it is older than this, since clocks drift by up to 0.1 ms a second. */
const STALE_MS = 600_000;
/** Where the tone only says who is early, an error in it must cost nobody the start. */
const LENIENCE_US = 2e6;

export type Recorder = (line: RaceLine, hold?: Hold) => void;

/** Puts the moments of a race, such as its tone and its red flags, onto the decoder's clock. */
export class Moments {
  /** When the tone sounded, on the monotonic clock. It is unknown after a restart of the timer. */
  toneAtMs: number | undefined;
  /** The latest time that the decoder's clock is known to have shown, and when that became known. */
  reached: { timeUs: number; atMs: number };
  private readonly calledAfter: DecoderTime['last'];
  private isToneRough = false;
  /** The ends of the last red flag that had to be guessed, on the monotonic clock. */
  private guessed: { flagAtMs?: number; restartAtMs?: number } = {};

  constructor(
    private readonly heat: Heat,
    private readonly time: DecoderTime,
    private readonly record: Recorder,
  ) {
    const knownUs = [heat.lastUs, ...heat.parts.map(({ fromUs }) => fromUs), ...heat.redFlags.map(({ atUs }) => atUs)];
    this.reached = { timeUs: Math.max(...knownUs), atMs: performance.now() };
    this.calledAfter = time.last;
  }

  /** After a restart of the timer, nothing tells how far the race has got until a passing comes live. */
  get isGuessing(): boolean {
    return this.toneAtMs === undefined && this.time.at(0) === null;
  }

  /** What the decoder's clock most likely shows at a moment of the monotonic one. */
  timeUs(atMs = performance.now()): number {
    const { heat, time, reached } = this;
    const byReading = time.last?.epoch === heat.clock?.epoch ? time.at(atMs) : null;
    return Math.max(reached.timeUs, byReading ?? reached.timeUs + (atMs - reached.atMs) * 1000);
  }

  /** The present time as it can be stored. */
  nowUs(): number {
    const timeUs = this.timeUs();
    return Number.isFinite(timeUs) ? Math.round(timeUs) : 0;
  }

  reach(timeUs: number): void {
    if (timeUs > this.reached.timeUs) this.reached = { timeUs, atMs: performance.now() };
  }

  tone(): void {
    this.toneAtMs = performance.now();
    this.isToneRough = this.time.ageMs > STALE_MS;
    this.record({ stage: 'go' });
    if (this.time.last) this.mapTone(this.time.last.timeUs + 1);
  }

  redFlag(): void {
    this.guessed = this.time.at(0) === null ? { flagAtMs: performance.now() } : {};
    this.record({ redFlags: [...this.heat.redFlags, { atUs: this.nowUs(), restartUs: null }] });
  }

  takeRedFlagBack(): void {
    this.guessed = {};
    this.record({ redFlags: this.heat.redFlags.slice(0, -1) });
  }

  /** Ends the red flag at a gate's pulse, or else now. */
  restart(pulseUs?: number): void {
    const isRough = pulseUs === undefined && this.time.ageMs > STALE_MS;
    this.guessed.restartAtMs = isRough ? performance.now() : undefined;
    this.moveRedFlag({ restartUs: pulseUs ?? this.nowUs() });
  }

  /** Corrects the guessed ends of a red flag. It is to be called when a passing has come live. */
  refineRedFlag(): void {
    const { flagAtMs, restartAtMs } = this.guessed;
    if (flagAtMs === undefined && restartAtMs === undefined) return;
    const atUs = flagAtMs === undefined ? null : this.time.at(flagAtMs);
    const restartUs = restartAtMs === undefined ? null : this.time.at(restartAtMs);
    this.guessed = {};
    this.moveRedFlag({ ...(atUs !== null && { atUs }), ...(restartUs !== null && { restartUs }) });
  }

  /** Until the first car crosses, the tone can still be put onto a clock that is new, or better known. */
  findTone(timeUs: number, { decoderId = null, recovered }: PassingInput, epoch: number): void {
    const { heat } = this;
    const { clock } = heat;
    const isKnown = clock?.epoch === epoch && clock.decoderId === decoderId && clock.toneUs !== null;
    const canBeBettered = heat.rules.start === 'grid' && this.isToneRough && !recovered;
    if (isKnown && !canBeBettered) return;
    this.isToneRough = false;
    this.reached = { timeUs: -Infinity, atMs: performance.now() };
    this.mapTone();
    if (!heat.clock || heat.clock.toneUs !== null) return;
    this.record({ clock: { ...heat.clock, toneUs: timeUs } });
    this.record({ note: 'start' });
  }

  private moveRedFlag(change: Partial<RedFlag>): void {
    const last = this.heat.redFlags.at(-1);
    if (!last) return;
    const { atUs, restartUs } = { ...last, ...change };
    const moved = { atUs, restartUs: restartUs === null ? null : Math.max(restartUs, atUs + 1) };
    this.record({ redFlags: [...this.heat.redFlags.slice(0, -1), moved] });
  }

  private mapTone(notBeforeUs = 0): void {
    const { heat, time, toneAtMs, calledAfter } = this;
    if (!time.last) return;
    const { decoderId, epoch } = time.last;
    const mappedUs = toneAtMs === undefined ? null : time.at(toneAtMs);
    const toneUs = heat.rules.start === 'grid' ? mappedUs : Math.max(notBeforeUs, (mappedUs ?? 0) - LENIENCE_US);
    const isSameClock = heat.clock?.epoch === epoch && heat.clock.decoderId === decoderId;
    const gaps = isSameClock && heat.clock ? heat.clock.gaps : time.last.gaps;
    const calledUs = calledAfter?.epoch === epoch ? calledAfter.timeUs : undefined;
    this.record({ clock: { decoderId, epoch, gaps, toneUs, calledUs } });
  }
}
