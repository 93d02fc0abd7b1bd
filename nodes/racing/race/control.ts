import type { PassingInput } from '../../base/messages';
import type { Entrant, RaceEvent } from '../../base/race-events';
import type { Hold, Slip } from '../../base/slip';
import { Problem, asProblem } from '../../base/texts';
import type { RaceHead, Rules } from '../../contract/race';
import { JournalWriter } from '../../storage/writer';
import { Commentary } from './commentary';
import { DecoderTime } from './decoder-time';
import type { Entry } from './entries';
import type { Heat } from './heat';
import { type Namer, Paddock } from './paddock';
import { RaceFiles } from './race-files';
import { headOf } from './report';
import { readRules } from './rules';
import { type Score, scoreboardOf } from './scoring';
import type { RaceSettings } from './settings';
import { Timekeeper } from './timekeeper';

/** The standings are worked out this soon after a crossing, and no more often. */
const REVIEW_MS = 100;
const TICK_MS = 250;
const SHOWN_AFTER_MS = 120_000;
/** A start that nobody takes is given up. */
const PATIENCE_MS = 1_800_000;

/** So long after a race's end, nobody is waiting to hear of it. */
const STALE_US = 600e6;

export interface RaceListener {
  /** `late`: its moment has passed, as when it was worked out from recovered passings. */
  event(event: RaceEvent & { race: number; late: boolean }): void;
  changed(): void;
  warn(problem: Problem): void;
}

export interface RaceView {
  head: RaceHead;
  scores: Score[];
  nameOf: Namer;
}

/** Runs one heat at a time: its countdown, its file, and its events. */
export class RaceControl {
  readonly writer: JournalWriter;
  readonly files: RaceFiles;
  paddock = new Paddock(undefined);
  /** The running race or the last, as it was last reviewed. */
  view: RaceView | undefined;
  private keeper: Timekeeper | undefined;
  private readonly time = new DecoderTime();
  private commentary = new Commentary();
  private toneDueMs = 0;
  private activeAtMs = -Infinity;
  private isLate = true;
  private isReviewDue = false;
  private timer: NodeJS.Timeout | undefined;
  private countTimer: NodeJS.Timeout | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    folder: string,
    public settings: RaceSettings,
    private listener: RaceListener,
  ) {
    this.writer = new JournalWriter(() => this.listener.changed());
    this.files = new RaceFiles(folder, this.writer, (problem) => this.listener.warn(problem));
    this.writer.refuseIfUnreadable(() => {
      const heat = this.files.load();
      if (heat) this.keep(heat);
    });
    // What had happened by then was announced by the run before.
    if (this.keeper) this.review(true);
  }

  get isBroken(): boolean {
    return this.writer.isRefusing;
  }

  get heat(): Heat | undefined {
    return this.keeper?.heat;
  }

  /** Whether the page and the scoreboards show the race instead of practice. */
  get isShown(): boolean {
    const { heat } = this;
    return (
      heat !== undefined &&
      !heat.stages.has('abandoned') &&
      (!heat.isOver || performance.now() - this.activeAtMs < SHOWN_AFTER_MS)
    );
  }

  get lastRules(): Rules {
    return this.heat?.opening.rules ?? readRules({}, this.settings);
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(settings: RaceSettings, paddock: Paddock, listener: RaceListener): void {
    this.settings = settings;
    this.paddock = paddock;
    this.listener = listener;
    this.writer.reopen();
    // The power went during the countdown, so nobody heard a tone.
    if (this.heat && !this.heat.isOver && !this.heat.stages.has('go') && !this.countTimer)
      this.record({ stage: 'abandoned' });
    this.reviewIn(REVIEW_MS);
  }

  take(passing: PassingInput, slip: Slip = {}): void {
    const { transponder, decoderTimeUs: timeUs } = passing;
    if (transponder === null || timeUs === null) return;
    this.time.hear(timeUs, passing, slip);
    if (!this.keeper) return;
    const { version } = this.keeper.heat;
    this.keeper.take(transponder, timeUs, passing, slip);
    if (this.keeper.heat.isOver && version === this.keeper.heat.version) return;
    this.isLate = passing.recovered === true;
    if (!this.isReviewDue) this.reviewIn(REVIEW_MS);
    this.isReviewDue = true;
  }

  start(rules: Rules): Heat {
    this.review();
    if (this.heat && !this.heat.isOver) throw new Problem('race.running');
    const { minLapTime, gate } = this.settings;
    const heat = this.files.create({
      rules,
      gate,
      shortest: minLapTime || this.paddock.shortestLap,
      local: this.paddock.local,
    });
    const keeper = this.keep(heat);
    this.isLate = false;
    // A gate has its own cadence.
    const seconds = rules.start === 'gate' ? 0 : rules.countdown;
    this.toneDueMs = performance.now() + seconds * 1000;
    const order =
      rules.drivers.length > 0
        ? rules.drivers
        : this.paddock.onTheGrid().filter((transponder) => keeper.admits(transponder));
    if (seconds > 0 && order.length > 0)
      this.emit({ event: 'order', drivers: order.map((transponder) => this.entrant(transponder)) });
    this.count(seconds);
    return heat;
  }

  /** False if there was nothing to stop. */
  stop(): boolean {
    this.review();
    if (!this.keeper || this.keeper.heat.isOver) return false;
    if (this.view?.head.state === 'running') this.keeper.stop();
    else this.abandon();
    this.review();
    return true;
  }

  abandon(): void {
    if (!this.heat) throw new Problem('race.none');
    clearTimeout(this.countTimer);
    this.record({ stage: 'abandoned' });
    this.emit({ event: 'abandoned' });
    this.review();
  }

  /** Counts even if it cannot be written: its passing is then not released, and a restart replays it. */
  record(entry: Entry, hold?: Hold): void {
    const { heat } = this;
    if (!heat) return;
    heat.apply(entry);
    const onStored = hold?.();
    try {
      this.files.append(heat, entry, { onStored });
    } catch (error) {
      if (!this.writer.problem) this.listener.warn(asProblem(error));
    }
  }

  /** Works out how any race stands at this moment, and changes nothing. */
  standingsOf(heat: Heat): Pick<RaceView, 'head' | 'scores'> {
    const keeper = this.keeper?.heat === heat ? this.keeper : undefined;
    const board = keeper ? keeper.peek() : scoreboardOf(heat);
    return { head: headOf(heat, board, keeper && this.secondsOf(keeper)), scores: board.scores };
  }

  /** Brings the view up to date, and puts out what has happened. */
  review(isSilent = false): void {
    const { keeper, files } = this;
    this.isReviewDue = false;
    if (!keeper) return;
    const { heat } = keeper;
    if (!heat.isOver) this.activeAtMs = performance.now();
    if (!heat.isOver && heat.zeroUs === undefined && performance.now() - this.toneDueMs > PATIENCE_MS)
      this.record({ stage: 'abandoned' });
    // The day's first laps can still change which session it is.
    if (!heat.isOver && heat.crossings <= 3 * heat.cars.size) files.bind(heat.id, this.paddock.session?.file);

    const board = keeper.settle();
    const before = this.view?.head;
    const view = {
      head: headOf(heat, board, this.secondsOf(keeper)),
      scores: board.scores,
      nameOf: this.paddock.presentNames(files.sessionOf(heat.id)),
    };
    this.view = view;
    const hasSetOff =
      view.head.state === 'running' && before?.state === 'waiting' && heat.opening.rules.start === 'gate';
    if (hasSetOff) this.emit({ event: 'start', tone: false });
    const isStale = keeper.isGuessing || keeper.timeUs() - board.endUs > STALE_US;
    for (const event of this.commentary.follow(view.head, view.scores, ({ car }) => this.entrant(car.transponder)))
      if (!isSilent) this.emit(event, isStale || (this.isLate && (event.event === 'lead' || event.event === 'finish')));
    if (isSilent) return;
    this.listener.changed();
    if (this.isShown) this.reviewIn(heat.isOver ? 1000 : TICK_MS);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    clearTimeout(this.countTimer);
    this.countTimer = undefined;
    await this.writer.close();
  }

  private keep(heat: Heat): Timekeeper {
    this.commentary = new Commentary();
    this.toneDueMs = performance.now();
    return (this.keeper = new Timekeeper(
      heat,
      this.time,
      () => this.paddock,
      (entry, hold) => this.record(entry, hold),
    ));
  }

  private secondsOf(keeper: Timekeeper): number | undefined {
    const { heat, toneAtMs = performance.now() } = keeper;
    if (heat.isOver) return undefined;
    if (!heat.stages.has('go')) return Math.max(0, Math.ceil((this.toneDueMs - performance.now()) / 1000));
    if (heat.zeroUs !== undefined) return Math.max(0, Math.floor((keeper.timeUs() - heat.zeroUs) / 1e6));
    return heat.opening.rules.start === 'grid' ? Math.floor((performance.now() - toneAtMs) / 1000) : 0;
  }

  private count(seconds: number): void {
    if (seconds > 0) {
      this.emit({ event: 'countdown', seconds });
      this.countTimer = setTimeout(
        () => this.count(seconds - 1),
        this.toneDueMs - (seconds - 1) * 1000 - performance.now(),
      );
    } else {
      this.keeper?.go();
      if (this.heat?.opening.rules.start !== 'gate') this.emit({ event: 'start', tone: true });
      this.writer.hurry();
    }
    this.review();
  }

  private reviewIn(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.review(), delayMs);
  }

  private entrant(transponder: string): Entrant {
    return this.paddock.entrant(transponder);
  }

  private emit(event: RaceEvent, late = false): void {
    this.listener.event({ ...event, race: this.heat?.id ?? 0, late });
  }
}
