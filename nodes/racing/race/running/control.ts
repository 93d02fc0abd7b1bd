import type { PassingInput } from '../../../base/messages';
import type { RaceEvent } from '../../../base/race-events';
import type { Hold, Slip } from '../../../base/slip';
import { asProblem, Problem } from '../../../base/texts';
import type { Assignment } from '../../../contract/drivers';
import type { Question, RaceHead, Rules } from '../../../contract/race';
import { JournalWriter } from '../../../storage/writer';
import { Commentary } from './commentary';
import { Countdown } from './countdown';
import { Counter, type Scoreboard } from '../counting/counter';
import { DecoderTime } from './decoder-time';
import { FalseLaps } from '../false-laps';
import { Race } from '../recording/race';
import { COUNTING, type Opening, type RaceLine } from '../recording/lines';
import { type Namer, Paddock } from '../../trackside';
import { openQuestions } from '../asking/questions';
import { RaceFiles } from '../recording/race-files';
import { headOf } from '../results/report';
import { readRules } from '../rules';
import type { RaceSettings } from '../settings';
import { Timekeeper } from './timekeeper';

/** The standings are worked out this soon after a crossing, and no more often. */
const REVIEW_MS = 100;
const TICK_MS = { running: 250, over: 1000 };
const SHOWN_AFTER_MS = 120_000;
/** A start that nobody takes is given up. */
const PATIENCE_MS = 1_800_000;
/** So long after a race's end, nobody is waiting to hear of it. */
const STALE_US = 600e6;
const MAX_RED_FLAGS = 50;

export interface RaceListener {
  /** An event is `late` if its moment has passed, as when it was worked out from recovered passings. */
  event(event: RaceEvent & { race: number; late: boolean }): void;
  changed(): void;
  warn(problem: Problem): void;
}

/** How a race stands at one moment. */
export interface RaceStanding {
  head: RaceHead;
  board: Scoreboard;
  questions: Question[];
}

export interface RaceView extends RaceStanding {
  nameOf: Namer;
}

/** Runs one race at a time: its countdown, its file, and its events. */
export class RaceControl {
  readonly writer: JournalWriter;
  readonly files: RaceFiles;
  readonly falseLaps = new FalseLaps(
    ({ id }) => this.paddock.raceSession(this.files.sessionOf(id)),
    (race, line) => this.amend(race, line),
  );
  paddock = new Paddock(undefined);
  /** The running race or the last, as it was last reviewed. */
  view: RaceView | undefined;
  /** It is told how a race stands whenever that may have changed. */
  watcher: ((race: Race, standing: RaceStanding) => void) | undefined;
  private keeper: Timekeeper | undefined;
  private readonly time = new DecoderTime();
  private readonly countdown = new Countdown();
  private commentary = new Commentary();
  private calledAtMs = 0;
  private activeAtMs = -Infinity;
  private isLate = true;
  private isReviewDue = false;
  private timer: NodeJS.Timeout | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    folder: string,
    public settings: RaceSettings,
    private listener: RaceListener,
  ) {
    this.writer = new JournalWriter(() => this.listener.changed());
    this.files = new RaceFiles(folder, this.writer, (problem) => this.listener.warn(problem));
    this.writer.refuseIfUnreadable(() => {
      const race = this.files.load();
      if (race) this.keep(race).noteRestart();
    });
    // What had happened by then was announced by the run before.
    if (this.keeper) this.review(true);
  }

  get isBroken(): boolean {
    return this.writer.isRefusing;
  }

  get race(): Race | undefined {
    return this.keeper?.race;
  }

  /** Whether the page and the scoreboards show the race instead of practice. */
  get isShown(): boolean {
    const { race } = this;
    if (!race || race.isAbandoned) return false;
    return !race.isOver || performance.now() - this.activeAtMs < SHOWN_AFTER_MS;
  }

  get lastRules(): Rules {
    return this.race?.rules ?? readRules({}, this.settings);
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(settings: RaceSettings, paddock: Paddock, listener: RaceListener): void {
    this.settings = settings;
    this.paddock = paddock;
    this.listener = listener;
    this.writer.reopen();
    // If the power went during the countdown, nobody has heard a tone.
    const isUnstarted = this.race && !this.race.isOver && !this.race.stages.has('go');
    if (isUnstarted && !this.countdown.isRunning) this.record({ stage: 'abandoned' });
    this.reviewIn(REVIEW_MS);
  }

  take(passing: PassingInput, slip: Slip = {}): void {
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return;
    this.time.hear(timeUs, passing, slip);
    if (!this.keeper) return;
    const { race } = this.keeper;
    const { version } = race;
    this.writer.holdUntilTouched(slip.hold);
    this.keeper.take(transponder, timeUs, passing, slip);
    if (race.isOver && version === race.version) return;
    // A gate's pulse has restarted the race before the tone.
    if (race.stages.has('go') && !race.isPaused) this.countdown.cancel();
    this.isLate = passing.recovered === true;
    if (!this.isReviewDue) this.reviewIn(REVIEW_MS);
    this.isReviewDue = true;
  }

  /** `listed` says whose the listed transponders are, where that may not be as the register has it. */
  start(rules: Rules, naming: Pick<Opening, 'name' | 'meeting'> = {}, listed: Assignment[] = []): Race {
    this.review();
    if (this.race && !this.race.isOver) throw new Problem('race.running');
    const { minLapTime, gate } = this.settings;
    const shortest = minLapTime || this.paddock.shortestLap;
    const race = this.files.create({ rules, ...naming, gate, shortest, local: this.paddock.local, counting: COUNTING });
    const keeper = this.keep(race);
    const { scrutineer } = keeper;
    for (const [slot, transponder] of rules.drivers.entries()) scrutineer.note(transponder, listed[slot]);
    this.isLate = false;

    const grid = keeper.peek().scores.map(({ transponder }) => transponder);
    const order = grid.length > 0 ? grid : this.paddock.onTheGrid().filter((each) => scrutineer.admits(each));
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
    if (!this.keeper || this.keeper.race.isOver) return false;
    this.countdown.cancel();
    if (this.view?.board.zeroUs !== undefined || this.view?.head.state === 'running') this.keeper.stop();
    else this.record({ stage: 'abandoned' });
    this.review();
    return true;
  }

  /** Shows the red flag, or calls a restart off. Returns false if the flag is out already. */
  pause(): boolean {
    const keeper = this.keeperOfRunningRace();
    if (keeper.race.isPaused && !this.countdown.isRunning) return false;
    if (keeper.race.redFlags.length >= MAX_RED_FLAGS) throw new Problem('race.tooManyFlags', { max: MAX_RED_FLAGS });
    this.countdown.cancel();
    keeper.awaitsPulse = false;
    if (!keeper.race.isPaused) keeper.moments.redFlag();
    this.review();
    return true;
  }

  /** Lets the race go on as if the red flag had never been shown. */
  takeRedFlagBack(): void {
    const keeper = this.keeperOfRunningRace();
    if (!keeper.race.isPaused || this.countdown.isRunning) throw new Problem('undo.overtaken');
    keeper.moments.takeRedFlagBack();
    this.review();
  }

  /** Counts down to the restart. Returns false if the race is not waiting for one. */
  resume(seconds: number | undefined): boolean {
    const keeper = this.keeperOfRunningRace();
    const { race } = keeper;
    if (!race.isPaused || this.countdown.isRunning) return false;
    keeper.awaitsPulse = true;
    const racing = keeper.peek().scores.filter(({ finished, disqualified }) => !finished && !disqualified);
    this.countDown(
      seconds ?? race.rules.countdown,
      racing.map(({ transponder }) => transponder),
      () => {
        keeper.moments.restart();
        this.emit({ event: 'start', tone: true });
      },
    );
    return true;
  }

  /** Adds a line to any race. */
  amend(race: Race, line: RaceLine): void {
    if (race === this.race) this.record(line);
    else {
      this.files.append(race, line);
      race.apply(line);
      this.watcher?.(race, this.standingOf(race));
    }
    if (this.race?.isOver) this.countdown.cancel();
    this.review();
  }

  /** Works out how any race stands at this moment, and changes nothing. */
  standingOf(race: Race): RaceStanding {
    const keeper = this.keeper?.race === race ? this.keeper : undefined;
    return this.describe(race, keeper ? keeper.peek() : new Counter(race).scoreboard());
  }

  /** Brings the view up to date, and puts out what has happened. */
  review(isSilent = false): void {
    const { keeper, files } = this;
    this.isReviewDue = false;
    if (!keeper) return;
    const { race, moments } = keeper;
    if (!race.isOver) this.activeAtMs = performance.now();
    const isUntaken = this.view?.head.id === race.id && !race.isOver && this.view.board.zeroUs === undefined;
    if (isUntaken && performance.now() - this.calledAtMs > PATIENCE_MS) this.record({ stage: 'abandoned' });
    // The day's first laps can still change which session it is.
    if (!race.isOver && race.crossings <= 3 * race.traceCount) files.bind(race.id, this.paddock.session?.file);

    const view = {
      ...this.describe(race, isSilent ? keeper.peek() : keeper.settle()),
      nameOf: this.paddock.presentNames(files.sessionOf(race.id)),
    };
    this.view = view;
    const events = [...this.commentary.follow(view, (score) => this.paddock.announced(view.nameOf(score)))];
    if (isSilent) return;
    const isStale = moments.isGuessing || moments.timeUs() - view.board.endUs > STALE_US;
    for (const event of events) {
      const isOfCrossing = event.event === 'lead' || event.event === 'finish';
      const isMarshals = event.event === 'abandoned' || event.event === 'pause';
      this.emit(event, (isStale && !isMarshals) || (this.isLate && isOfCrossing));
    }
    this.falseLaps.catchUp(race);
    this.watcher?.(race, view);
    this.listener.changed();
    if (this.isShown || race.isUnheard) this.reviewIn(race.isOver ? TICK_MS.over : TICK_MS.running);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.countdown.cancel();
    await this.writer.close();
  }

  /** A line counts even if it cannot be written. Its passing is then not released, and a restart replays it. */
  private record(line: RaceLine, hold?: Hold): void {
    const { race } = this;
    if (!race) return;
    race.apply(line);
    const onStored = hold?.();
    try {
      this.files.append(race, line, { onStored });
    } catch (error) {
      if (!this.writer.problem) this.listener.warn(asProblem(error));
    }
  }

  private keep(race: Race): Timekeeper {
    const earlier = this.race;
    this.keeper?.retire();
    this.commentary = new Commentary();
    this.calledAtMs = performance.now();
    this.keeper = new Timekeeper(
      race,
      this.time,
      () => this.paddock,
      (line, hold) => this.record(line, hold),
      (then) => (this.writer.hasRoom ? this.writer.whenStored(then) : undefined),
      earlier?.clock && earlier.crossings > 0 ? { epoch: earlier.clock.epoch, timeUs: earlier.lastUs } : undefined,
    );
    return this.keeper;
  }

  private keeperOfRunningRace(): Timekeeper {
    this.review();
    if (!this.keeper || this.keeper.race.isOver || this.view?.board.zeroUs === undefined)
      throw new Problem('race.notRunning');
    return this.keeper;
  }

  private describe(race: Race, board: Scoreboard): RaceStanding {
    const questions = openQuestions(race, board);
    const awaitsAnswer = questions.some(({ cause }) => cause !== undefined);
    if (race.damagedLines > 0) this.files.settleDamage(race.id, !awaitsAnswer);
    const keeper = race === this.race && !race.isOver ? this.keeper : undefined;
    const live = keeper && {
      seconds: this.secondsOf(keeper, board),
      isCounting: this.countdown.isRunning,
      isRough: keeper.moments.isClockRough,
    };
    return { head: headOf(race, board, questions, live), board, questions };
  }

  private secondsOf({ race, moments }: Timekeeper, { zeroUs }: Scoreboard): number {
    const nowUs = moments.shownUs();
    if (this.countdown.isRunning) return this.countdown.secondsLeft;
    if (zeroUs !== undefined) return Math.max(0, Math.floor((nowUs - zeroUs - race.pausedUs(nowUs)) / 1e6));
    // No passing has told the decoder's time yet.
    const toneAtMs = race.rules.start === 'grid' ? moments.toneAtMs : undefined;
    return toneAtMs === undefined ? 0 : Math.floor((performance.now() - toneAtMs) / 1000);
  }

  private countDown(seconds: number, order: string[], go: () => void): void {
    const drivers = order.map((transponder) => this.paddock.announcedNow(transponder));
    if (seconds > 0 && drivers.length > 0) this.emit({ event: 'order', drivers });
    this.countdown.start(seconds, (left) => {
      if (left > 0) this.emit({ event: 'countdown', seconds: left });
      else {
        go();
        this.writer.hurry();
      }
      this.review();
    });
  }

  private reviewIn(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.review(), delayMs);
  }

  private emit(event: RaceEvent, late = false): void {
    this.listener.event({ ...event, race: this.race?.id ?? 0, late });
  }
}
