import type { PassingInput } from '../../base/messages';
import type { Hold, Slip } from '../../base/slip';
import { transponderKey } from '../../base/transponders';
import type { DecoderTime } from './decoder-time';
import type { Entry } from './entries';
import type { Heat } from './heat';
import type { Paddock } from './paddock';
import { MAX_CARS } from './rules';
import { type Scoreboard, scoreboardOf } from './scoring';

const MAX_CROSSINGS = 1_000_000;
/** A grid start waits for a new reading of the decoder's clock if the last is older: they drift by up to 0.1 ms a second. */
const STALE_MS = 600_000;
/** Where the tone only says who is early, an error in it must cost nobody the start. */
const LENIENCE_US = 2e6;
/** Crossings are recorded for so long after the end, in case a correction moves it. */
const AFTERMATH_US = 120e6;
/** A passing is on its way for no longer than this while the link is up. */
const IN_TRANSIT_MS = 2000;
const BLIND_AFTER_MS = 12_000;

/** Decides which passings belong to a race, and when it is over. */
export class Timekeeper {
  /** This time is on the monotonic clock. Unknown after a restart. */
  toneAtMs: number | undefined;
  /** The latest that the decoder's clock is known to have shown, and when that became known. */
  private reached: { timeUs: number; atMs: number };
  private endUs = -Infinity;
  private isToneRough = false;

  constructor(
    readonly heat: Heat,
    private readonly time: DecoderTime,
    private readonly paddock: () => Paddock,
    private readonly record: (entry: Entry, hold?: Hold) => void,
  ) {
    this.reached = { timeUs: Math.max(heat.lastUs, heat.zeroUs ?? -Infinity), atMs: performance.now() };
  }

  /** After a restart, nothing tells how far the race has got until a passing comes live. */
  get isGuessing(): boolean {
    return this.toneAtMs === undefined && this.time.at(0) === null;
  }

  /** What the decoder's clock most likely shows at a moment of the monotonic one. */
  timeUs(atMs = performance.now()): number {
    const { heat, time, reached } = this;
    const byReading = time.last?.epoch === heat.clock?.epoch ? time.at(atMs) : null;
    return Math.max(reached.timeUs, byReading ?? reached.timeUs + (atMs - reached.atMs) * 1000);
  }

  admits(transponder: string): boolean {
    const { rules, gate } = this.heat.opening;
    const key = transponderKey(transponder);
    if (key === transponderKey(gate) || this.paddock().ignores(transponder)) return false;
    if (rules.drivers.length > 0) return rules.drivers.some((chosen) => transponderKey(chosen) === key);
    return rules.class === '' || this.paddock().isEntered(transponder, rules.class);
  }

  /** To be called at the tone. */
  go(): void {
    this.toneAtMs = performance.now();
    this.isToneRough = this.time.ageMs > STALE_MS;
    this.record({ stage: 'go' });
    if (this.time.last) this.mapTone((this.time.last?.timeUs ?? 0) + 1);
  }

  /** To be called after the decoder's time has heard the passing. */
  take(transponder: string, timeUs: number, passing: PassingInput, { epoch = 0, gaps = 0, hold }: Slip): void {
    const { heat } = this;
    if (!heat.stages.has('go') || heat.stages.has('closed') || heat.stages.has('abandoned')) return;
    const hasBegun = heat.crossings > 0 || (heat.opening.rules.start === 'gate' && heat.zeroUs !== undefined);
    // A restart replays passings from before the race, and so perhaps from before the decoder's last reboot.
    if (heat.clock && passing.recovered && epoch < heat.clock.epoch && epoch > heat.clock.epoch - 100) return;
    if (!hasBegun && !heat.isOver) this.findTone(timeUs, passing, epoch);
    const { clock } = heat;
    if (!clock || clock.decoderId !== (passing.decoderId ?? null)) return;
    if (epoch !== clock.epoch) return this.lose();
    if (timeUs < (clock.toneUs ?? 0)) return;
    if (timeUs > this.reached.timeUs) this.reached = { timeUs, atMs: performance.now() };

    // The standings are worked out for this only if the end that they last showed, or a long pause, calls for it.
    const mayBeBeyond = timeUs > Math.min(this.endUs, heat.lastUs) + AFTERMATH_US;
    const isBeyond = mayBeBeyond && timeUs > this.score().endUs + AFTERMATH_US;
    if (gaps > clock.gaps && !heat.notes.has('gap') && this.couldBeMissing(isBeyond)) this.record({ note: 'gap' });
    if (isBeyond) this.close();
    else if (heat.opening.rules.start !== 'gate' || heat.zeroUs !== undefined) this.cross(transponder, timeUs, hold);
    else if (transponderKey(transponder) === transponderKey(heat.opening.gate)) this.record({ pulseUs: timeUs }, hold);
  }

  /** The standings now. Nothing is recorded. */
  peek(): Scoreboard {
    return scoreboardOf(this.heat, this.timeUs());
  }

  /** The standings now. If they show that the race is over, that is recorded. */
  settle(): Scoreboard {
    const { heat } = this;
    const board = this.score();
    if (heat.isOver || !heat.stages.has('go')) return board;
    // Silence alone ends nothing: the link may be cut, with the last laps still in the decoder.
    if (!board.allFinished && !(this.timeUs(this.paddock().heardAtMs - IN_TRANSIT_MS) > board.endUs)) return board;
    this.record({ stage: 'over' });
    return this.score();
  }

  /** Ends the race as it stands. Crossings from before now that come late still count. */
  stop(): void {
    const nowUs = this.timeUs();
    this.record({ stopUs: Number.isFinite(nowUs) ? Math.round(nowUs) : 0 });
    if (
      performance.now() - this.paddock().heardAtMs > BLIND_AFTER_MS &&
      performance.now() - this.reached.atMs > IN_TRANSIT_MS
    )
      this.record({ note: 'blind' });
    this.record({ stage: 'over' });
    this.score();
  }

  private score(): Scoreboard {
    const board = this.peek();
    this.endUs = board.endUs;
    return board;
  }

  private mapTone(notBeforeUs = 0): void {
    const { heat, time, toneAtMs } = this;
    if (!time.last) return;
    const { decoderId, epoch, gaps } = time.last;
    const mappedUs = toneAtMs === undefined ? null : time.at(toneAtMs);
    const isGrid = heat.opening.rules.start === 'grid';
    const toneUs = isGrid ? mappedUs : Math.max(notBeforeUs, (mappedUs ?? 0) - LENIENCE_US);
    const isSameClock = heat.clock?.epoch === epoch && heat.clock.decoderId === decoderId;
    this.record({ clock: { decoderId, epoch, gaps: isSameClock ? (heat.clock?.gaps ?? gaps) : gaps, toneUs } });
  }

  /** Until the first car crosses, the tone can still be put onto a clock that is new, or better known. */
  private findTone(timeUs: number, { decoderId = null, recovered }: PassingInput, epoch: number): void {
    const { heat } = this;
    const { clock } = heat;
    const isGrid = heat.opening.rules.start === 'grid';
    const isKnown = clock?.epoch === epoch && clock.decoderId === decoderId && clock.toneUs !== null;
    if (isKnown && !(isGrid && this.isToneRough && !recovered)) return;
    this.isToneRough = false;
    this.reached = { timeUs: -Infinity, atMs: performance.now() };
    this.mapTone();
    if (!heat.clock || heat.clock.toneUs !== null) return;
    this.record({ clock: { ...heat.clock, toneUs: timeUs } });
    this.record({ note: 'start' });
  }

  private cross(transponder: string, timeUs: number, hold: Hold | undefined): void {
    const { heat } = this;
    const car = heat.cars.get(transponder);
    const isEarly = heat.opening.rules.start === 'gate' && timeUs < (heat.zeroUs ?? 0);
    if (isEarly || (car ? car.has(timeUs) : !this.admits(transponder))) return;
    if (heat.crossings >= MAX_CROSSINGS || (!car && heat.cars.size >= MAX_CARS)) {
      if (!heat.notes.has('full')) this.record({ note: 'full' });
      return;
    }
    if (!car)
      this.record({
        car: transponder,
        from: 1,
        who: this.paddock().assignmentOf(transponder, heat.opening.rules.class),
      });
    this.record({ t: transponder, us: timeUs }, hold);
  }

  private couldBeMissing(isBeyond: boolean): boolean {
    const { heat } = this;
    return !this.score().allFinished && (!heat.isOver || !isBeyond || heat.notes.has('blind'));
  }

  /** The decoder's clock has started again, so nothing more can be timed. */
  private lose(): void {
    if (this.couldBeMissing(true)) this.record({ note: 'clock' });
    this.close();
  }

  private close(): void {
    if (!this.heat.isOver) this.record({ stage: 'over' });
    this.record({ stage: 'closed' });
  }
}
