import type { PassingInput } from '../../base/messages';
import type { Hold, Slip } from '../../base/slip';
import { isSameTransponder } from '../../base/transponders';
import { findScore } from './corrections';
import { Counter, type Scoreboard } from './counter';
import { DecoderTime } from './decoder-time';
import { Heat } from './heat';
import type { RaceClock } from './lines';
import { Moments, type Recorder } from './moments';
import { Paddock } from './paddock';
import { MAX_CARS } from './rules';
import { Scrutineer } from './scrutineer';
import { JUMP_START_US } from './starts';

const MAX_CROSSINGS = 1_000_000;
/** Crossings are recorded for so long after the end, in case a correction moves it. */
const AFTERMATH_US = 120e6;
/** A passing is on its way for no longer than this while the link is up. */
const IN_TRANSIT_MS = 2000;
const BLIND_AFTER_MS = 12_000;
/** A clock that kept pace has stepped when it leaps this far. A replay leaps too, and is given much more. */
const STEP_US = { steady: 10e6, ofARacingCar: 600e6, ofAnyCar: 1800e6 };

/** Decides which passings a race records, and when it is over. */
export class Timekeeper {
  readonly moments: Moments;
  readonly scrutineer: Scrutineer;
  /** After a marshal has called the restart of a gate race, its next pulse is that restart. */
  awaitsPulse = false;
  private readonly counter: Counter;
  /** The latest crossings from before the start is known. One of them may turn out to be a jump start. */
  private early: { transponder: string; timeUs: number; epoch: number }[] = [];
  private endUs = -Infinity;
  /** The time of the last passing for which the end was worked out afresh. A full race records no more of them. */
  private checkedUs = -Infinity;

  constructor(
    readonly heat: Heat,
    private readonly time: DecoderTime,
    private readonly paddock: () => Paddock,
    private readonly record: Recorder,
  ) {
    this.counter = new Counter(heat);
    this.moments = new Moments(heat, time, record);
    this.scrutineer = new Scrutineer(heat, paddock, record);
  }

  /** To be called at the tone. */
  go(): void {
    this.moments.tone();
    this.takeEarlyCrossings();
  }

  /** To be called after the decoder's time has heard the passing. */
  take(transponder: string, timeUs: number, passing: PassingInput, { epoch = 0, gaps = 0, hold }: Slip): void {
    const { heat, moments } = this;
    if (heat.stages.has('closed') || heat.stages.has('abandoned')) return;
    if (!heat.stages.has('go')) return this.keepEarly(transponder, timeUs, epoch);
    // A restart replays passings from before the race, and so perhaps from before the decoder's last reboot.
    if (heat.clock && passing.recovered && epoch < heat.clock.epoch && epoch > heat.clock.epoch - 100) return;
    const hasBegun = heat.startUs !== undefined && (heat.rules.start === 'gate' || heat.lastUs >= heat.startUs);
    if (!hasBegun && !heat.isOver) moments.findTone(timeUs, passing, epoch);
    const { clock } = heat;
    if (!clock || clock.decoderId !== (passing.decoderId ?? null)) return;
    if (epoch !== clock.epoch || (hasBegun && this.hasClockStepped(transponder))) return this.lose();
    if (timeUs < this.earliestUs(clock)) return;
    if (!passing.recovered) moments.refineRedFlag();
    moments.reach(timeUs);

    // The standings are worked out for this only if the end that they last showed, or a long pause, calls for it.
    const mayBeBeyond = timeUs > Math.min(this.endUs, Math.max(heat.lastUs, this.checkedUs)) + AFTERMATH_US;
    if (mayBeBeyond) this.checkedUs = timeUs;
    const isBeyond = mayBeBeyond && timeUs > this.score().endUs + AFTERMATH_US;
    if (gaps > clock.gaps && !heat.notes.has('gap') && this.couldBeMissing(isBeyond)) this.record({ note: 'gap' });
    if (isBeyond) this.close();
    else if (isSameTransponder(transponder, heat.opening.gate)) this.takePulse(timeUs, hold);
    else if (heat.startUs === undefined) this.keepEarly(transponder, timeUs, epoch);
    else this.cross(transponder, timeUs, hold);
    this.takeEarlyCrossings();
  }

  /** The standings now. Nothing is recorded. */
  peek(): Scoreboard {
    return this.counter.scoreboard(this.moments.timeUs());
  }

  /** The standings now. If they show that the race is over, that is recorded. */
  settle(): Scoreboard {
    const { heat } = this;
    this.scrutineer.followRegister((trace) => findScore(heat, this.peek(), trace.transponder) !== undefined);
    const board = this.score();
    if (heat.isOver || !heat.stages.has('go')) return board;
    // Silence alone ends nothing: the link may be cut, with the last laps still in the decoder.
    const surelyReachedUs = this.moments.timeUs(this.paddock().heardAtMs - IN_TRANSIT_MS);
    if (!board.allFinished && !(surelyReachedUs > board.endUs)) return board;
    this.record({ stage: 'over' });
    return this.score();
  }

  /** Ends the race as it stands. Crossings from before now that come late still count. */
  stop(): void {
    this.record({ stopUs: this.moments.nowUs() });
    const isDecoderSilent = performance.now() - this.paddock().heardAtMs > BLIND_AFTER_MS;
    if (isDecoderSilent && performance.now() - this.moments.reached.atMs > IN_TRANSIT_MS)
      this.record({ note: 'blind' });
    this.record({ stage: 'over' });
    this.score();
  }

  private score(): Scoreboard {
    const board = this.peek();
    this.endUs = board.endUs;
    return board;
  }

  private earliestUs({ toneUs, calledUs = -Infinity }: RaceClock): number {
    const { rules, startUs = -Infinity } = this.heat;
    if (rules.start === 'grid') return Math.min(startUs, Math.max(startUs - JUMP_START_US, calledUs + 1));
    return Math.max(toneUs ?? 0, rules.start === 'gate' ? startUs - JUMP_START_US : 0);
  }

  private keepEarly(transponder: string, timeUs: number, epoch: number): void {
    this.early = [...this.early, { transponder, timeUs, epoch }].slice(-MAX_CARS);
  }

  private takeEarlyCrossings(): void {
    const { clock, startUs } = this.heat;
    if (this.early.length === 0 || !clock || startUs === undefined) return;
    for (const { transponder, timeUs, epoch } of this.early.splice(0))
      if (epoch === clock.epoch && timeUs >= this.earliestUs(clock)) this.cross(transponder, timeUs, undefined);
  }

  private takePulse(timeUs: number, hold: Hold | undefined): void {
    const { heat } = this;
    if (heat.rules.start !== 'gate') return;
    if (heat.startUs === undefined) return this.record({ pulseUs: timeUs }, hold);
    const flag = heat.redFlags.at(-1);
    const areCarsAway = flag?.restartUs !== null && heat.lastUs >= (flag?.restartUs ?? -Infinity);
    if (!flag || !this.awaitsPulse || areCarsAway || timeUs <= flag.atUs) return;
    this.awaitsPulse = false;
    this.moments.restart(timeUs);
  }

  private cross(transponder: string, timeUs: number, hold: Hold | undefined): void {
    const { heat, scrutineer } = this;
    const trace = heat.trace(transponder);
    if (trace ? trace.has(timeUs) : !scrutineer.isCar(transponder)) return;
    if (heat.crossings >= MAX_CROSSINGS || (!trace && !scrutineer.hasRoom)) {
      if (!heat.notes.has('full')) this.record({ note: 'full' });
      return;
    }
    if (!trace) scrutineer.note(transponder);
    this.record({ t: transponder, us: timeUs }, hold);
  }

  /** Whether the decoder's clock has been set forward. Under a red flag that does no harm. */
  private hasClockStepped(transponder: string): boolean {
    const { heat } = this;
    const { leapUs = 0, wasSteady = false } = this.time.last ?? {};
    if (leapUs < STEP_US.steady || heat.isOver || heat.isPaused) return false;
    if (wasSteady) return true;
    if (leapUs < STEP_US.ofARacingCar) return false;
    const board = this.counter.scoreboard();
    const isRacing = findScore(heat, board, transponder)?.finished === false;
    return isRacing || (leapUs >= STEP_US.ofAnyCar && !board.scores.some(({ finished }) => finished));
  }

  private couldBeMissing(isBeyond: boolean): boolean {
    const { heat } = this;
    return !this.score().allFinished && (!heat.isOver || !isBeyond || heat.notes.has('blind'));
  }

  /** The decoder's clock has started again or stepped, so nothing more can be timed. */
  private lose(): void {
    if (this.couldBeMissing(true)) this.record({ note: 'clock' });
    this.close();
  }

  private close(): void {
    if (!this.heat.stages.has('over')) this.record({ stage: 'over' });
    this.record({ stage: 'closed' });
  }
}
