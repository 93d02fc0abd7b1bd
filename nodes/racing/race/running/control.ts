import type { PassingInput } from '../../../base/messages';
import type { RaceEvent } from '../../../base/race-events';
import type { Slip } from '../../../base/slip';
import { asProblem, Problem } from '../../../base/texts';
import type { Assignment } from '../../../contract/drivers';
import type { Who } from '../../../contract/laps';
import type { RaceHead, Rules } from '../../../contract/race';
import type { Trackside } from '../../trackside';
import { type RoundJudge, withRound } from '../asking/questions';
import type { Scoreboard } from '../counting/counter';
import { unnamedCarOf } from '../counting/field';
import type { Competitor } from '../counting/scoring';
import type { Opening } from '../recording/lines';
import { COUNTING } from '../recording/older-races';
import type { Race } from '../recording/race';
import type { RaceFiles } from '../recording/race-files';
import { promptNamer } from '../results/namer';
import { headOf, type Standing, standingOn, type Verdict } from '../results/report';
import { drawDelayMs, readRules } from '../rules';
import type { RaceSettings } from '../settings';
import { Commentary } from './commentary';
import { Countdown } from './countdown';
import { DecoderTime } from './decoder-time';
import { LapChart } from './lap-chart';
import { eventOf, type RaceListener } from './listener';
import { liveClockOf } from './live-clock';
import { Timekeeper } from './timekeeper';

/** The standings are worked out this soon after a crossing, and no more often. */
const REVIEW_MS = 100;
const TICK_MS = { running: 250, over: 1000 };
const SHOWN_AFTER_MS = 120_000;
/** So long after a race's end, nobody is waiting to hear of it. */
const STALE_US = 600e6;
const MAX_RED_FLAGS = 50;

/** The running race or the last, as it was last reviewed. */
export interface RaceView {
  head: RaceHead;
  board: Scoreboard;
  nameOf: (car: Pick<Competitor, 'entrant' | 'transponder'>) => Who;
}

/** Runs one race at a time: its countdown, its flags and its events. */
export class RaceControl {
  view: RaceView | undefined;
  /** It is told how the race stands whenever that may have changed. */
  onReview: ((race: Race, standing: Standing) => void) | undefined;
  /** It finds the judge of the last race's round, if that is known. */
  findJudge: ((race: Race) => RoundJudge | undefined) | undefined;
  isClosed = true;
  private keeper: Timekeeper | undefined;
  private readonly time = new DecoderTime();
  private readonly countdown = new Countdown((job) => this.safely(job));
  private commentary = new Commentary();
  private lapChart = new LapChart();
  private activeAtMs = -Infinity;
  private isLate = true;
  private isReviewDue = false;
  private timer: NodeJS.Timeout | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    readonly files: RaceFiles,
    readonly trackside: Trackside,
    public settings: RaceSettings,
    private listener: RaceListener,
  ) {
    files.writer.refuseIfUnreadable(() => {
      const race = files.load();
      if (!race) return;
      const keeper = this.keep(race);
      keeper.noteRestart();
      // What had happened by then was announced by the run before.
      this.show(race, standingOn(race, keeper.peek()), false);
    });
  }

  /** The running race, or the last. */
  get race(): Race | undefined {
    return this.keeper?.race;
  }

  get isRaceOn(): boolean {
    return this.race?.isOver === false;
  }

  /** Whether the page and the scoreboards show the race instead of practice. */
  get isShown(): boolean {
    if (this.race?.phase.name !== 'over') return this.isRaceOn;
    return performance.now() - this.activeAtMs < SHOWN_AFTER_MS;
  }

  get lastRules(): Rules {
    return this.race?.rules ?? readRules({}, this.settings);
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(settings: RaceSettings, listener: RaceListener): void {
    this.settings = settings;
    this.listener = listener;
    this.isClosed = false;
    // If the power went during the countdown, nobody has heard a tone.
    if (this.race?.phase.name === 'countdown' && !this.countdown.isRunning) this.keeper?.callOff();
    this.reviewIn(REVIEW_MS);
  }

  take(passing: PassingInput, slip: Slip = {}): void {
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return;
    this.time.hear(timeUs, passing, slip);
    if (!this.keeper) return;
    const { race } = this.keeper;
    const { version } = race;
    this.files.writer.holdUntilTouched(slip.hold);
    this.noteSession(race);
    this.keeper.take(transponder, timeUs, passing, slip);
    if (race.isOver && version === race.version) return;
    // A gate's pulse has restarted the race before the tone.
    if (race.phase.name === 'racing') this.countdown.cancel();
    this.isLate = passing.recovered === true;
    if (!this.isReviewDue) this.reviewIn(REVIEW_MS);
    this.isReviewDue = true;
  }

  /** `listed` says who drives with the listed transponders, where that may not be as the register has it. */
  start(rules: Rules, naming: Pick<Opening, 'name' | 'meeting'> = {}, listed: Assignment[] = []): Race {
    const { trackside } = this;
    this.review();
    if (this.isRaceOn) throw new Problem('race.running');
    const { minLapTime, gate } = this.settings;
    const shortest = minLapTime || trackside.shortestLap;
    const race = this.files.create({ rules, ...naming, gate, shortest, local: trackside.local(), counting: COUNTING });
    const keeper = this.keep(race);
    const { scrutineer } = keeper;
    for (const [slot, transponder] of rules.drivers.entries()) scrutineer.note(transponder, listed[slot]);
    this.isLate = false;

    const grid = this.gridOf(race, keeper.peek().scores);
    const out = trackside.outByPace().filter((transponder) => scrutineer.admits(transponder));
    const order = grid.length > 0 ? grid : out.map((transponder) => trackside.names.holderOf(transponder));
    // A gate has its own cadence.
    this.countDown(rules.start === 'gate' ? 0 : rules.countdown, order, () => {
      keeper.go();
      if (rules.start !== 'gate') this.emit({ event: 'start', tone: true });
    });
    return race;
  }

  /** Returns false if there was nothing to stop. A race that has not started is abandoned. */
  stop(): boolean {
    this.review();
    const { keeper, view } = this;
    if (!keeper || !this.isRaceOn) return false;
    const mayHaveStarted = view?.board.zeroUs !== undefined || view?.head.state === 'running' || keeper.mayBeUnderWay;
    if (mayHaveStarted) keeper.stop();
    else keeper.callOff();
    this.review();
    return true;
  }

  /** Shows the red flag, or calls a restart off. Returns false if the flag is out already. */
  pause(): boolean {
    const keeper = this.keeperOfRunningRace();
    const { race } = keeper;
    if (race.isUnderRedFlag && !this.countdown.isRunning) return false;
    if (race.redFlags.length >= MAX_RED_FLAGS) throw new Problem('race.tooManyFlags', { max: MAX_RED_FLAGS });
    this.countdown.cancel();
    keeper.awaitsPulse = false;
    if (!race.isUnderRedFlag) keeper.moments.redFlag();
    this.review();
    return true;
  }

  /** Lets the race go on as if the red flag had never been shown. */
  takeRedFlagBack(): void {
    const keeper = this.keeperOfRunningRace();
    if (!keeper.race.isUnderRedFlag || this.countdown.isRunning) throw new Problem('undo.overtaken');
    keeper.moments.takeRedFlagBack();
    this.review();
  }

  /** Counts down to the restart. Returns false if the race is not waiting for one. */
  resume(seconds: number | undefined): boolean {
    const keeper = this.keeperOfRunningRace();
    const { race } = keeper;
    if (!race.isUnderRedFlag || this.countdown.isRunning) return false;
    keeper.awaitsPulse = true;
    const racing = keeper.peek().scores.filter(({ finished, disqualified }) => !finished && !disqualified);
    this.countDown(seconds ?? race.rules.countdown, this.gridOf(race, racing), () => {
      keeper.moments.restart();
      this.emit({ event: 'start', tone: true });
    });
    return true;
  }

  /** How the last race stands at this moment. Nothing is recorded. */
  peek(): Scoreboard | undefined {
    return this.keeper?.peek();
  }

  /** The head of any race. That of the running one has its clock. */
  headOf(race: Race, verdict: Verdict, board?: Scoreboard): RaceHead {
    const keeper = race === this.race && !race.isOver ? this.keeper : undefined;
    const live = keeper && liveClockOf(race, board ?? keeper.peek(), keeper.moments, this.countdown);
    return headOf(race, this.files.localOf(race.id, race.opening), verdict, live);
  }

  /** Brings the view up to date, and puts out what has happened. */
  review(): void {
    const { keeper } = this;
    this.isReviewDue = false;
    if (!keeper || this.isClosed) return;
    const { race, moments } = keeper;
    if (!race.isOver) this.activeAtMs = performance.now();
    this.noteSession(race);
    const standing = standingOn(race, keeper.settle());
    if (race.isOver) this.countdown.cancel();
    if (this.isShown || race.isUnheard) this.reviewIn(race.isOver ? TICK_MS.over : TICK_MS.running);

    const isStale = moments.isGuessing || moments.timeUs() - standing.board.endUs > STALE_US;
    for (const event of this.show(race, standing, this.listener.wantsLaps?.() ?? false)) {
      const isOfCrossing = event.event === 'lead' || event.event === 'finish';
      const isMarshals = event.event === 'abandoned' || event.event === 'pause';
      this.emit(event, (isStale && !isMarshals) || (this.isLate && isOfCrossing));
    }
    this.onReview?.(race, standing);
    this.listener.changed();
  }

  /** The last race may have had passings since it was reviewed. */
  reviewIfDue(): void {
    if (this.isReviewDue) this.review();
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.countdown.cancel();
  }

  /** Makes the view, and returns what has happened since the last. */
  private show(race: Race, standing: Standing, putsLapsOut: boolean): RaceEvent[] {
    const { board, stakes = [] } = standing;
    const judge = stakes.length > 0 ? this.findJudge?.(race) : undefined;
    const view = { head: this.headOf(race, withRound(standing, judge), board), board, nameOf: this.namerOf(race) };
    this.view = view;
    for (const lap of this.lapChart.follow(view, putsLapsOut)) this.listener.lap?.(lap);
    return [...this.commentary.follow(view, (score) => this.trackside.names.announced(view.nameOf(score)))];
  }

  private namerOf({ id }: Race): RaceView['nameOf'] {
    const { nameOf } = promptNamer(this.trackside, this.files.index.sessionOf(id));
    return ({ entrant, transponder }) => nameOf(unnamedCarOf(entrant, transponder));
  }

  private gridOf(race: Race, cars: Competitor[]): Who[] {
    this.noteSession(race);
    return cars.map(this.namerOf(race));
  }

  /** Until a car has been round, the day's first lap may yet show that the running session is another. */
  private noteSession(race: Race): void {
    const sessionFile = race.isOver ? undefined : this.trackside.sessionFile;
    const { index } = this.files;
    if (sessionFile === undefined || index.sessionsOf(race.id).includes(sessionFile)) return;
    const own = this.trackside.session(index.sessionOf(race.id));
    const isSameDay = own?.day === this.trackside.session(sessionFile)?.day;
    if (isSameDay && race.crossings > race.traceCount) index.alsoIn(race, sessionFile);
    else index.bind(race, sessionFile);
  }

  private keep(race: Race): Timekeeper {
    const earlier = this.race;
    const lastBefore =
      earlier?.clock && earlier.crossings > 0 ? { epoch: earlier.clock.epoch, timeUs: earlier.lastUs } : undefined;
    race.isTouched ||= !race.isOver;
    this.keeper?.retire();
    this.commentary = new Commentary();
    this.lapChart = new LapChart();
    this.keeper = new Timekeeper(race, this.files, this.time, this.trackside, lastBefore);
    return this.keeper;
  }

  private keeperOfRunningRace(): Timekeeper {
    this.review();
    // The cars leave a grid at the tone, though no passing may have told the decoder's time yet.
    const hasLeftTheGrid = this.race?.rules.start === 'grid' && this.race.hasHadTone;
    const isUnderWay = hasLeftTheGrid || this.view?.board.zeroUs !== undefined;
    if (!this.keeper || !this.isRaceOn || !isUnderWay) throw new Problem('race.notRunning');
    return this.keeper;
  }

  private countDown(seconds: number, order: Who[], go: () => void): void {
    const drivers = order.map((who) => this.trackside.names.announced(who));
    if (seconds > 0 && drivers.length > 0) this.emit({ event: 'order', drivers });
    const delayMs = drawDelayMs(this.lastRules);
    this.countdown.start(seconds, delayMs, (left) => {
      if (left > 0) this.emit({ event: 'countdown', seconds: left, ...(delayMs > 0 && { delayMs }) });
      else {
        go();
        this.files.writer.hurry();
      }
      this.review();
    });
  }

  private reviewIn(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.safely(() => this.review()), delayMs);
  }

  /** An exception in a timer would end Node-RED. The race is looked at again instead. */
  private safely(job: () => void): void {
    try {
      job();
    } catch (error) {
      this.listener.warn(asProblem(error));
      if (this.isRaceOn) this.reviewIn(TICK_MS.over);
    }
  }

  private emit(event: RaceEvent, late = false): void {
    this.listener.event(eventOf(this.race, event, late));
  }
}
