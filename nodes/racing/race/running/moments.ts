import { thisMoment, timeSince } from '../../../base/host-moment';
import type { PassingInput } from '../../../base/messages';
import type { Hold } from '../../../base/slip';
import { DecoderTime } from './decoder-time';
import { Race } from '../recording/race';
import type { RaceLine, RedFlag } from '../recording/lines';

/** A reading of the decoder's clock is rough when it is older than this, since clocks drift by up to 0.1 ms a second. */
const STALE_MS = 600_000;
/** Where the tone only says who is early, an error in it must cost nobody the start. */
const LENIENCE_US = 2e6;
/** If the host's date says that a power cut was longer than this, the date has more likely been set. */
const LONGEST_CUT_US = 3600e6;

/** A passing that is known to have come before a race. */
export interface Before {
  epoch: number;
  timeUs: number;
}

export type Recorder = (line: RaceLine, hold?: Hold) => void;

/** Puts the moments of a race, such as its tone and its red flags, onto the decoder's clock. */
export class Moments {
  /** When the tone sounded, on the monotonic clock. It is unknown if the host has been off since. */
  toneAtMs: number | undefined;
  /** The latest time that the decoder's clock is known to have shown, and when that became known. */
  reached: { timeUs: number; atMs: number };
  private readonly calledAfter: Before | undefined;
  /** The decoder's time by the host's date, as it was when this run of the timer took the race up. */
  private readonly byDate: { offsetUs: number; isExact: boolean } | undefined;
  private readonly isRestored: boolean;
  private hasStoredReading = false;
  private isToneRough = false;
  /** By a red flag's index, those of its ends that had to be guessed, on the monotonic clock. */
  private readonly guessed = new Map<number, { flagAtMs?: number; restartAtMs?: number }>();

  constructor(
    private readonly race: Race,
    private readonly time: DecoderTime,
    private readonly record: Recorder,
    lastOfEarlierRace: Before | undefined,
  ) {
    const knownUs = [race.lastUs, ...race.parts.map(({ fromUs }) => fromUs), ...race.redFlags.map(({ atUs }) => atUs)];
    this.reached = { timeUs: Math.max(...knownUs), atMs: performance.now() };
    this.calledAfter = time.last ?? lastOfEarlierRace;
    this.isRestored = race.hasHadTone;
    const sinceTone = race.tone && timeSince(race.tone.at);
    if (sinceTone?.isExact) this.toneAtMs = performance.now() - sinceTone.ms;
    if (!race.reading) return;
    const { ms, isExact } = timeSince(race.reading.at);
    this.byDate = { offsetUs: race.reading.timeUs + (ms - performance.now()) * 1000, isExact };
  }

  /** After a restart of the timer, nothing tells how far the race has got until a passing comes live. */
  get isGuessing(): boolean {
    return this.isRestored && this.time.at(0) === null;
  }

  get isClockRough(): boolean {
    const isExact = this.byDate ? this.byDate.isExact : this.toneAtMs !== undefined;
    return this.isGuessing && !isExact;
  }

  /** The time for the race's clock on a screen. That may rest on a date which is too unsure to end the race by. */
  shownUs(): number {
    const knownUs = this.timeUs();
    if (!this.isGuessing || !this.byDate) return knownUs;
    const byDateUs = performance.now() * 1000 + this.byDate.offsetUs;
    return byDateUs > knownUs && byDateUs < knownUs + LONGEST_CUT_US ? byDateUs : knownUs;
  }

  /** Ties the decoder's clock to the host's in the race's file, once in each run of the timer. */
  storeReading(): void {
    const timeUs = this.time.at(performance.now());
    if (this.hasStoredReading || timeUs === null || this.time.last?.epoch !== this.race.clock?.epoch) return;
    this.hasStoredReading = true;
    this.record({ reading: { at: thisMoment(), timeUs } });
  }

  /** What the decoder's clock most likely shows at a moment of the monotonic one. */
  timeUs(atMs = performance.now()): number {
    const { race, time, reached } = this;
    const byReading = time.last?.epoch === race.clock?.epoch ? time.at(atMs) : null;
    const byDateUs = this.byDate?.isExact ? atMs * 1000 + this.byDate.offsetUs : -Infinity;
    return Math.max(reached.timeUs, byReading ?? Math.max(byDateUs, reached.timeUs + (atMs - reached.atMs) * 1000));
  }

  /** The present time as it can be stored. */
  nowUs(): number {
    const timeUs = this.timeUs();
    return Number.isFinite(timeUs) ? Math.round(timeUs) : 0;
  }

  reach(timeUs: number): void {
    if (timeUs > this.reached.timeUs) this.reached = { timeUs, atMs: performance.now() };
  }

  /** `wasLive` says that no passing from before now is still on its way. */
  tone(wasLive: boolean): void {
    this.toneAtMs = performance.now();
    this.isToneRough = this.time.ageMs > STALE_MS;
    this.record({ stage: 'go', tone: { at: thisMoment(), wasLive } });
    if (this.time.last) this.placeTone(this.toneByClock(this.time.last.timeUs + 1));
    this.storeReading();
  }

  redFlag(): void {
    const { redFlags } = this.race;
    this.guessed.set(redFlags.length, this.time.at(0) === null ? { flagAtMs: performance.now() } : {});
    this.record({ redFlags: [...redFlags, { atUs: this.nowUs(), restartUs: null }] });
  }

  takeRedFlagBack(): void {
    this.guessed.delete(this.race.redFlags.length - 1);
    this.record({ redFlags: this.race.redFlags.slice(0, -1) });
  }

  /** Ends the red flag at a gate's pulse, or else now. */
  restart(pulseUs?: number): void {
    const { redFlags } = this.race;
    const last = redFlags.length - 1;
    const isRough = pulseUs === undefined && this.time.ageMs > STALE_MS;
    this.guessed.set(last, { ...this.guessed.get(last), restartAtMs: isRough ? performance.now() : undefined });
    this.moveRedFlags(
      redFlags.map((flag, index) => (index === last ? { ...flag, restartUs: pulseUs ?? this.nowUs() } : flag)),
    );
  }

  /** Corrects the guessed ends of the red flags. It is to be called when a passing has come live. */
  refineRedFlags(): void {
    const { redFlags, startUs = 0 } = this.race;
    // A flag lies before the start only if it fell before any passing, and the timer has been off since.
    if (this.guessed.size === 0 && (redFlags[0]?.atUs ?? Infinity) >= startUs) return;
    const usAt = (atMs: number | undefined): number | null => (atMs === undefined ? null : this.time.at(atMs));
    const refined = redFlags.map(({ atUs, restartUs }, index) => {
      const { flagAtMs, restartAtMs } = this.guessed.get(index) ?? {};
      return { atUs: usAt(flagAtMs) ?? atUs, restartUs: usAt(restartAtMs) ?? restartUs };
    });
    this.guessed.clear();
    this.moveRedFlags(refined);
  }

  /** How long a race from a grid has run by the host's clock, for as long as no passing has told the decoder's. */
  get sinceToneMs(): number {
    const nowMs = performance.now();
    let sinceMs = nowMs - (this.toneAtMs ?? nowMs);
    for (const { flagAtMs = nowMs, restartAtMs = nowMs } of this.guessed.values()) sinceMs -= restartAtMs - flagAtMs;
    return Math.max(0, sinceMs);
  }

  /**
   * Until the first car crosses, the tone can still be put onto a clock that is new, or better known. `firstUs` is the
   * first passing that has come since the tone.
   */
  findTone(timeUs: number, firstUs: number, { decoderId = null, recovered }: PassingInput, epoch: number): void {
    const { race, calledAfter } = this;
    const { clock } = race;
    const isKnown = clock?.epoch === epoch && clock.decoderId === decoderId && clock.toneUs !== null;
    const canBeBettered = race.rules.start === 'grid' && this.isToneRough && !recovered;
    if (isKnown && !canBeBettered) return;
    this.isToneRough = false;
    this.reached = { timeUs: -Infinity, atMs: performance.now() };
    const toneUs = this.toneByClock(calledAfter?.epoch === epoch ? calledAfter.timeUs + 1 : 0);
    if (toneUs !== null || recovered) this.placeTone(toneUs);
    // Where each car starts its own clock, or a gate all, the tone is not needed if nothing has crossed since.
    else if (race.rules.start !== 'grid' && firstUs === timeUs) this.placeTone(timeUs);
    else this.startAt(race.tone?.wasLive === false ? timeUs : firstUs);
  }

  /** The moment of the tone is lost, so the race counts from the first passing that surely came after it. */
  startAt(timeUs: number): void {
    this.placeTone(timeUs);
    this.record({ hole: 'start', fromUs: timeUs });
  }

  /** No flag or restart may come before the one that it followed. */
  private moveRedFlags(wanted: RedFlag[]): void {
    let earliestUs = this.race.startUs ?? 0;
    const redFlags = wanted.map((flag): RedFlag => {
      const atUs = Math.max(flag.atUs, earliestUs);
      const restartUs = flag.restartUs === null ? null : Math.max(flag.restartUs, atUs + 1);
      earliestUs = restartUs ?? atUs;
      return { atUs, restartUs };
    });
    if (JSON.stringify(redFlags) !== JSON.stringify(this.race.redFlags)) this.record({ redFlags });
  }

  /** Where the tone lies on the decoder's clock. It is null while that cannot be told, as during a replay. */
  private toneByClock(notBeforeUs: number): number | null {
    const { race, time, toneAtMs } = this;
    const mappedUs = toneAtMs === undefined ? null : time.at(toneAtMs);
    if (race.rules.start === 'grid' || mappedUs === null) return mappedUs;
    return Math.max(notBeforeUs, mappedUs - LENIENCE_US);
  }

  private placeTone(toneUs: number | null): void {
    const { race, time, calledAfter } = this;
    if (!time.last) return;
    const { decoderId, epoch, gaps } = time.last;
    const isSameClock = race.clock?.epoch === epoch && race.clock.decoderId === decoderId;
    if (isSameClock && race.clock?.toneUs === toneUs) return;
    const calledUs = calledAfter?.epoch === epoch ? calledAfter.timeUs : undefined;
    this.record({ clock: { decoderId, epoch, gaps, toneUs, calledUs } });
  }
}
