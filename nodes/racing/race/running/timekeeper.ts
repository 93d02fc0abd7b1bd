import type { PassingInput } from '../../../base/messages';
import type { Gap, Hold, Slip } from '../../../base/slip';
import { isSameTransponder } from '../../../base/transponders';
import { findScore } from '../correcting/corrections';
import { Counter, type Scoreboard } from '../counting/counter';
import { DecoderTime } from './decoder-time';
import { EarlyPassings, type TimedPassing } from './early-passings';
import { Race } from '../recording/race';
import type { RaceClock } from '../recording/lines';
import { type Before, Moments, type Recorder } from './moments';
import type { RaceFiles } from '../recording/race-files';
import type { Trackside } from '../../trackside';
import { MAX_CARS } from '../rules';
import { Scrutineer } from './scrutineer';
import { hasFieldLeft, JUMP_START_US } from '../counting/starts';

const MAX_CROSSINGS = 1_000_000;
/** Crossings are recorded for so long after the end, in case a correction moves it. */
const AFTERMATH_US = 120e6;
/** A passing is on its way for no longer than this while the link is up. */
const IN_TRANSIT_MS = 2000;
/** A race in which nothing has crossed for this long after the tone is abandoned. */
const UNTAKEN_MS = 30 * 60_000;
/** Beyond these, a race is in doubt anyway. */
const MAX_HOLES = 200;
const MAX_OUTAGES = 1000;
/** A clock that kept pace has stepped when it leaps this far. A replay leaps too, and is given much more. */
const STEP_US = { steady: 10e6, ofARacingCar: 600e6, ofAnyCar: 1800e6 };

/** Decides which passings a race records, and when it is over. */
export class Timekeeper {
  readonly moments: Moments;
  readonly scrutineer: Scrutineer;
  /** After a marshal has called the restart of a gate race, its next pulse is that restart. */
  awaitsPulse = false;
  private readonly counter: Counter;
  private readonly early = new EarlyPassings();
  private beforePulse: TimedPassing[] = [];
  private readonly madeAtMs = performance.now();
  private lastGap: Gap | undefined;
  private endUs = -Infinity;
  /** The time of the last passing for which the end was worked out afresh. A full race records no more of them. */
  private checkedUs = -Infinity;
  /** When a marshal stopped the race, on the monotonic clock. */
  private stoppedAtMs: number | undefined;
  private readonly record: Recorder = (line, hold) => this.files.record(this.race, line, hold);

  constructor(
    readonly race: Race,
    private readonly files: RaceFiles,
    private readonly time: DecoderTime,
    private readonly trackside: Trackside,
    lastOfEarlierRace: Before | undefined,
  ) {
    this.counter = new Counter(race);
    this.moments = new Moments(race, time, this.record, lastOfEarlierRace);
    this.scrutineer = new Scrutineer(race, trackside, this.record);
  }

  /** Whether cars may be racing that the timer knows nothing of, since the decoder has been unheard. */
  get mayBeUnderWay(): boolean {
    const { race } = this;
    return race.isUnheard || (race.outages.length > 0 && this.early.first !== undefined);
  }

  /** A race that was stopped before any passing had told the decoder's time can still be counted when one does. */
  private get awaitsTone(): boolean {
    return this.stoppedAtMs !== undefined && typeof this.race.clock?.toneUs !== 'number';
  }

  /** To be called at the tone. */
  go(): void {
    this.moments.tone(this.trackside.reception === 'live');
    // Those of the countdown matter only as jump starts, and must not be taken for the first after the tone.
    if (typeof this.race.clock?.toneUs !== 'number') this.early.takeAll();
    this.takeEarlyPassings();
  }

  /** To be called when the timer has started in mid-race. The decoder may have been off too. */
  noteRestart(): void {
    this.beginOutage(this.moments.reached.timeUs);
  }

  /** To be called when the race makes way for the next. */
  retire(): void {
    this.early.takeAll().release();
  }

  /** To be called after the decoder's time has heard the passing. */
  take(transponder: string, timeUs: number, passing: PassingInput, { epoch = 0, lastGap, hold }: Slip): void {
    const { race, moments } = this;
    if (!race.takesPassings) return;
    if (!race.hasHadTone) return this.early.add({ transponder, timeUs, epoch });
    // A restart replays passings from before the race, and so perhaps from before the decoder's last reboot.
    if (race.clock && passing.recovered && epoch < race.clock.epoch && epoch > race.clock.epoch - 100) return;
    const hasBegun = race.startUs !== undefined && (race.rules.start === 'gate' || race.lastUs >= race.startUs);
    if (this.awaitsTone || (!hasBegun && !race.isOver)) this.findTone(timeUs, passing, epoch);
    const { clock } = race;
    if (!clock || clock.decoderId !== (passing.decoderId ?? null)) return;
    if (epoch !== clock.epoch || (hasBegun && this.hasClockStepped(transponder))) return this.lose();
    // Only a passing that comes live can show whether these were before the tone or after it.
    if (clock.toneUs === null) return this.early.add({ transponder, timeUs, epoch }, hold);
    this.takeEarlyPassings();
    if (timeUs < this.earliestUs(clock)) return;
    if (!passing.recovered) moments.refineRedFlags();
    moments.storeReading();
    moments.reach(timeUs);

    // The standings are worked out for this only if the end that they last showed, or a long pause, calls for it.
    const mayBeBeyond = timeUs > Math.min(this.endUs, Math.max(race.lastUs, this.checkedUs)) + AFTERMATH_US;
    if (mayBeBeyond) this.checkedUs = timeUs;
    const isBeyond = mayBeBeyond && timeUs > this.score().endUs + AFTERMATH_US;
    if (lastGap && lastGap !== this.lastGap) this.noteGap(lastGap, clock, isBeyond, hold);
    if (isBeyond) this.close();
    else this.sort({ transponder, timeUs, epoch }, hold);
  }

  /** The standings now. Nothing is recorded. */
  peek(): Scoreboard {
    return this.counter.scoreboard(this.moments.timeUs());
  }

  /** The standings now. If they show that the race is over, that is recorded. */
  settle(): Scoreboard {
    const { race } = this;
    this.scrutineer.followRegister((trace) => findScore(race, this.peek(), trace.transponder) !== undefined);
    const { reception, heardAtMs } = this.trackside;
    if (reception === 'unheard') this.beginOutage(this.moments.timeUs(heardAtMs));
    if (reception === 'live' && race.isUnheard) this.record({ heardUs: this.moments.nowUs() });
    const board = this.score();
    if (race.isOver && !this.awaitsTone) this.retire();
    if (race.isOver || !race.hasHadTone) return board;
    if (board.zeroUs === undefined && this.isUntaken()) this.callOff();
    // Silence alone ends nothing: the last laps may still be in the decoder, or on their way from it.
    const surelyReachedUs = this.moments.timeUs(reception === 'replaying' ? -Infinity : heardAtMs - IN_TRANSIT_MS);
    if (!board.allFinished && !(surelyReachedUs > board.endUs)) return board;
    this.record({ stage: 'over' });
    return this.score();
  }

  /** Ends the race as it stands. Crossings from before now that come late still count. */
  stop(): void {
    const { race, moments, early } = this;
    if (race.clock?.toneUs === null && race.tone?.wasLive && early.first) moments.startAt(early.first.timeUs);
    this.takeEarlyPassings();
    if (this.trackside.reception !== 'live') this.beginOutage(moments.reached.timeUs);
    this.stoppedAtMs = performance.now();
    this.record({ stopUs: moments.nowUs() });
    this.record({ stage: 'over' });
    this.score();
  }

  /** Abandons a race that has not started. */
  callOff(): void {
    this.record({ stage: 'abandoned' });
  }

  private isUntaken(): boolean {
    const sinceMs = performance.now() - (this.moments.toneAtMs ?? this.madeAtMs);
    return sinceMs > UNTAKEN_MS && !this.mayBeUnderWay;
  }

  private findTone(timeUs: number, passing: PassingInput, epoch: number): void {
    const { moments, stoppedAtMs } = this;
    moments.findTone(timeUs, this.early.first?.timeUs ?? timeUs, passing, epoch);
    if (stoppedAtMs !== undefined && !this.awaitsTone) this.record({ stopUs: Math.round(moments.timeUs(stoppedAtMs)) });
  }

  private score(): Scoreboard {
    const board = this.peek();
    this.endUs = board.endUs;
    return board;
  }

  private earliestUs({ toneUs, calledUs = -Infinity }: RaceClock): number {
    const { rules, startUs } = this.race;
    if (startUs === undefined) return toneUs ?? 0;
    if (rules.start === 'grid') return Math.min(startUs, Math.max(startUs - JUMP_START_US, calledUs + 1));
    return Math.max(toneUs ?? 0, rules.start === 'gate' ? startUs - JUMP_START_US : 0);
  }

  private takeEarlyPassings(): void {
    const { clock } = this.race;
    if (!this.early.first || !clock || clock.toneUs === null) return;
    const { passings, release } = this.early.takeAll();
    for (const passing of passings) {
      if (passing.epoch !== clock.epoch || passing.timeUs < this.earliestUs(clock)) continue;
      this.moments.reach(passing.timeUs);
      this.sort(passing, undefined);
    }
    if (this.files.writer.hasRoom) this.files.writer.whenStored(release);
  }

  /** Takes a passing from after the tone. One that comes before a gate's pulse may turn out to be a jump start. */
  private sort(passing: TimedPassing, hold: Hold | undefined): void {
    const { transponder, timeUs } = passing;
    if (isSameTransponder(transponder, this.race.opening.gate)) this.takePulse(timeUs, hold);
    else if (this.race.startUs === undefined) this.beforePulse = [...this.beforePulse, passing].slice(-MAX_CARS);
    else this.cross(transponder, timeUs, hold);
  }

  private beginOutage(fromUs: number): void {
    const { race } = this;
    if (!race.hasHadTone || race.isOver || race.isUnheard || race.outages.length >= MAX_OUTAGES) return;
    this.record({ unheardUs: Number.isFinite(fromUs) ? Math.round(fromUs) : 0 });
  }

  private noteGap(gap: Gap, clock: RaceClock, isBeyond: boolean, hold: Hold | undefined): void {
    const { race } = this;
    this.lastGap = gap;
    const startUs = race.startUs ?? clock.toneUs ?? 0;
    const fromUs = gap.fromUs > gap.untilUs ? startUs : Math.max(gap.fromUs, startUs);
    const endedBeforeTone = gap.endedAtMs < (this.moments.toneAtMs ?? -Infinity);
    const isBefore = gap.epoch !== clock.epoch || gap.untilUs <= startUs || endedBeforeTone;
    const isUnderRedFlag = race.pausedUs(gap.untilUs) - race.pausedUs(fromUs) >= gap.untilUs - fromUs;
    const isKnown = race.holes.some((hole) => hole.fromUs === fromUs) || race.holes.length >= MAX_HOLES;
    if (isBefore || isUnderRedFlag || isKnown || fromUs >= race.stoppedUs) return;
    if (this.couldBeMissing(isBeyond)) this.record({ hole: 'gap', fromUs }, hold);
  }

  private takePulse(timeUs: number, hold: Hold | undefined): void {
    const { race } = this;
    if (race.rules.start !== 'gate') return;
    if (race.startUs === undefined) return this.start(timeUs, hold);
    const flag = race.redFlags.at(-1);
    if (!flag || !this.awaitsPulse || timeUs <= flag.atUs) return;
    if (flag.restartUs !== null && hasFieldLeft(race, flag.restartUs, timeUs - JUMP_START_US)) return;
    this.awaitsPulse = false;
    this.moments.restart(timeUs);
  }

  private start(pulseUs: number, hold: Hold | undefined): void {
    this.record({ pulseUs }, hold);
    for (const { transponder, timeUs, epoch } of this.beforePulse.splice(0))
      if (epoch === this.race.clock?.epoch && timeUs >= pulseUs - JUMP_START_US)
        this.cross(transponder, timeUs, undefined);
  }

  private cross(transponder: string, timeUs: number, hold: Hold | undefined): void {
    const { race, scrutineer } = this;
    const trace = race.trace(transponder);
    if (trace ? trace.has(timeUs) : !scrutineer.isCar(transponder)) return;
    if (race.crossings >= MAX_CROSSINGS || (!trace && !scrutineer.hasRoom)) {
      if (!race.notes.has('full')) this.record({ note: 'full' });
      return;
    }
    if (!trace) scrutineer.note(transponder);
    this.record({ t: transponder, us: timeUs }, hold);
  }

  /** Whether the decoder's clock has been set forward. Under a red flag that does no harm. */
  private hasClockStepped(transponder: string): boolean {
    const { race } = this;
    const { leapUs = 0, wasSteady = false } = this.time.last ?? {};
    if (leapUs < STEP_US.steady || race.isOver || race.isUnderRedFlag) return false;
    if (wasSteady) return true;
    if (leapUs < STEP_US.ofARacingCar) return false;
    const board = this.counter.scoreboard();
    const isRacing = findScore(race, board, transponder)?.finished === false;
    return isRacing || (leapUs >= STEP_US.ofAnyCar && !board.scores.some(({ finished }) => finished));
  }

  private couldBeMissing(isBeyond: boolean): boolean {
    const { race } = this;
    return !this.score().allFinished && (!race.isOver || !isBeyond || race.isUnheard);
  }

  /** The decoder's clock has started again or stepped, so nothing more can be timed. */
  private lose(): void {
    if (this.couldBeMissing(true))
      this.record({ hole: 'clock', fromUs: Math.max(this.race.lastUs, this.race.startUs ?? 0) });
    this.close();
  }

  private close(): void {
    if (!this.race.isOver) this.record({ stage: 'over' });
    this.record({ stage: 'closed' });
  }
}
