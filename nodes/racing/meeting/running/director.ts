import type { RaceEvent } from '../../../base/race-events';
import { raceName } from '../../../base/race-label';
import { SerialQueue } from '../../../base/serial-queue';
import { asProblem, Problem, render } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { MeetingReport } from '../../../contract/meeting';
import { RaceControl } from '../../race/running/control';
import { readGrid } from '../../race/rules';
import { changeOf, Draft, hasBegun } from '../planning/draft';
import { nextRaceEvent, StandingsAnnouncer } from './events';
import { GapTimer } from './gap-timer';
import type { Change } from '../recording/lines';
import { Meeting } from '../recording/meeting';
import { MeetingFiles } from '../recording/meeting-files';
import type { MeetingRace } from '../programme/meeting-race';
import { rulesFor } from '../planning/plan';
import { Programme } from '../programme/programme';
import { refuseIfTooLarge, refuseUndoIfRaced } from '../planning/refusals';
import { ResultBook } from '../results/result-book';
import { Secretary } from '../secretary';

/** A meeting that nobody has touched for this long is over, although nobody ended it. */
const FORGOTTEN_MS = 36 * 3600_000;
/** A meeting that has stood still for this long does not start a race by itself. */
const UNATTENDED_MS = 2 * 3600_000;
/** After a hold, drivers get at least this long to the start. */
const LEAST_WARNING_SECONDS = 10;
const DECODER_POLL_MS = 500;

export interface MeetingListener {
  event(event: RaceEvent & { meeting: number; race: number; late: boolean }): void;
  changed(): void;
  warn(problem: Problem): void;
  /** The language in which races are named for scoreboards and programs. */
  language: string;
}

/** Runs one meeting at a time: it stores the edits, starts the races, and has the next one called. */
export class Director {
  readonly files: MeetingFiles;
  readonly results: ResultBook;
  /** Commands take turns, so that each finds the meeting as the one before has left it. */
  readonly turns = new SerialQueue();
  readonly gapTimer = new GapTimer(() => this.startByItself());
  secretary = new Secretary(undefined);
  /** The running meeting, or the last. */
  meeting: Meeting | undefined;
  private known: { version: string; programme: Programme } | undefined;
  /** The race that was last called, and how many had been started by then. */
  private called = '';
  private readonly announcer = new StandingsAnnouncer();
  private isClosed = true;
  private decoderTimer: NodeJS.Timeout | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    folder: string,
    readonly control: RaceControl,
    public listener: MeetingListener,
  ) {
    this.files = new MeetingFiles(folder, control.writer, (problem) => this.listener.warn(problem));
    this.results = new ResultBook(control);
    control.writer.refuseIfUnreadable(() => (this.meeting = this.files.load()));
    control.watcher = (race, standing) => {
      this.results.take(race, standing);
      this.review();
    };
  }

  get running(): Meeting | undefined {
    const { meeting } = this;
    return meeting && !meeting.decisions.hasEnded && this.idleMs(meeting) < FORGOTTEN_MS ? meeting : undefined;
  }

  /** It changes whenever the running meeting's programme may have. */
  get version(): string {
    return `${this.meeting?.id} ${this.meeting?.version} ${this.results.version}`;
  }

  /** The running meeting's programme. It is undefined for a moment after a start, while the races are being read. */
  get programme(): Programme | undefined {
    const { running, version } = this;
    if (!running) return undefined;
    if (this.known?.version === version) return this.known.programme;
    if (this.results.lacks(running)) return undefined;
    this.known = { version, programme: new Programme(running, this.results.resultOf) };
    return this.known.programme;
  }

  get isRaceOn(): boolean {
    return this.control.race?.isOver === false;
  }

  get awaitsDecoder(): boolean {
    return this.control.paddock.reception !== 'live';
  }

  damageOf(meeting: Meeting): MeetingReport['damage'] {
    const lines = this.results.damagedLinesOf(meeting);
    if (lines === 0) return 'none';
    return lines > meeting.acceptedDamage ? 'open' : 'accepted';
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(secretary: Secretary, listener: MeetingListener): void {
    this.secretary = secretary;
    this.listener = listener;
    this.isClosed = false;
    if (!this.running) return;
    this.programmeOf(this.running).then(
      () => this.review(),
      (error: unknown) => this.listener.warn(asProblem(error)),
    );
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.decoderTimer);
    this.gapTimer.reset();
  }

  async programmeOf(meeting: Meeting): Promise<Programme> {
    await this.results.readRacesOf(meeting);
    return (meeting === this.running && this.programme) || new Programme(meeting, this.results.resultOf);
  }

  /** The running meeting as a command finds it, or an empty one if none is running. */
  async draft(): Promise<Draft> {
    this.control.review();
    return new Draft(await this.programmeOf(this.running ?? new Meeting(0)), this.secretary);
  }

  /** Stores a change, in a new meeting if none is running. */
  edit(change: Change): { meeting: Meeting; number: number } {
    const { running, secretary } = this;
    const edit = { edit: (running?.lastEdit ?? 0) + 1, atMs: secretary.nowMs(), ...change };
    if (!change.hasEnded) refuseIfTooLarge(running, edit, this.results.resultOf);
    const meeting = running ?? this.files.create(secretary.local());
    this.meeting = meeting;
    this.files.append(meeting, edit);
    return { meeting, number: edit.edit };
  }

  /** Takes one edit out again. That is refused if a race has been started that rests on it. */
  undo(meeting: Meeting, number: number): void {
    if (meeting !== this.meeting) throw new Problem('undo.overtaken');
    refuseUndoIfRaced(meeting, number);
    this.files.append(meeting, { undo: number });
    this.review();
  }

  /** Starts a race of the running meeting. */
  start(draft: Draft, race: MeetingRace): void {
    const { control, secretary } = this;
    const { programme } = draft;
    const found = programme.classOf(race);
    const { own } = found;
    if (!own.plan) throw new Problem('meeting.noSuchRace');
    if (this.isRaceOn) throw new Problem('race.running');
    const cars = race.grid.flatMap((id) => own.entries.get(id) ?? []).map((entry) => draft.identify(entry, own));
    const shared = cars.find((car) =>
      cars.some((other) => other !== car && isSameTransponder(other.transponder, car.transponder)),
    );
    if (shared) throw new Problem('meeting.sharedTransponder', { transponder: shared.transponder });
    const label = draft.labelOf(race);
    const rules = {
      ...rulesFor(own.plan, label.stage),
      class: label.class,
      drivers: readGrid(cars.map(({ transponder }) => transponder)),
    };

    const grid = cars.map(({ entry, transponder }): [number, string] => [entry, transponder]);
    const isFirstFinal = label.stage === 'final' && !hasBegun(found, 'final');
    const qualified = found.ranking.map(({ entry }) => entry);
    const classes = isFirstFinal ? [changeOf(own, { finalSizes: found.finals?.sizes, qualified })] : undefined;
    const wasCalled = this.called === this.callFor(programme, race);
    const call = nextRaceEvent(draft, race, control.paddock, this.listener.language);
    this.gapTimer.reset();
    const { meeting } = this.edit({
      started: { key: race.key, race: control.files.lastId + 1, grid },
      classes,
      isHeld: false,
    });
    const name = render(raceName(label), this.listener.language);
    const listed = cars.map((car) => secretary.assignmentFor(car));
    control.start(rules, { name, meeting: { id: meeting.id, key: race.key, label } }, listed);
    if (!wasCalled) this.emit(call);
  }

  /** Has the speaker call a race, its drivers and its marshals. */
  call(programme: Programme, race: MeetingRace): void {
    this.called = this.callFor(programme, race);
    this.emit(nextRaceEvent(new Draft(programme, this.secretary), race, this.control.paddock, this.listener.language));
  }

  emit(event: RaceEvent): void {
    this.listener.event({ ...event, meeting: this.meeting?.id ?? 0, race: this.control.race?.id ?? 0, late: false });
  }

  /** Does what has become due: it tells new standings, calls the next race, and runs the gap before it. */
  review(): void {
    const { programme } = this;
    if (!programme || this.isClosed) return this.gapTimer.reset();
    for (const event of this.announcer.follow(new Draft(programme, this.secretary))) this.emit(event);
    const { next, meeting, run } = programme;
    const { gap, isHeld } = meeting.decisions;
    if (!next || this.isRaceOn) return this.gapTimer.reset();

    const isAttended = this.idleMs(meeting) < UNATTENDED_MS;
    const awaitsAnswers = programme.awaitsAnswers(next);
    const isDue = isAttended && !awaitsAnswers && (run.length > 0 || gap !== null);
    if (isDue && this.called !== this.callFor(programme, next)) this.call(programme, next);
    if (gap === null) return this.gapTimer.reset();
    const { awaitsDecoder } = this;
    if (isHeld || awaitsAnswers || awaitsDecoder || !isAttended || this.needsMarshal(meeting))
      this.gapTimer.hold(LEAST_WARNING_SECONDS);
    else this.gapTimer.run(gap);
    clearTimeout(this.decoderTimer);
    if (awaitsDecoder) this.decoderTimer = setTimeout(() => this.review(), DECODER_POLL_MS);
  }

  /** After damage, or a race that was abandoned or in which nobody drove, only a marshal knows whether to go on. */
  needsMarshal(meeting: Meeting): boolean {
    if (this.damageOf(meeting) === 'open') return true;
    const last = meeting.edits.findLast(({ isHeld }) => isHeld !== undefined)?.started;
    const result = last && this.results.resultOf(last.race);
    if (!result || result.state === 'running') return false;
    return !result.rows.some(({ hasStarted }) => hasStarted);
  }

  private idleMs({ edits }: Meeting): number {
    return this.secretary.nowMs() - (edits.at(-1)?.atMs ?? -Infinity);
  }

  private callFor({ meeting, run }: Programme, race: MeetingRace): string {
    return `${meeting.id} ${run.length} ${race.key}`;
  }

  private startByItself(): void {
    const start = async (): Promise<void> => {
      const draft = await this.draft();
      const { next, meeting } = draft.programme;
      const { gap, isHeld } = meeting.decisions;
      if (!next || gap === null || isHeld || this.isClosed || this.isRaceOn || draft.programme.awaitsAnswers(next))
        return;
      if (this.awaitsDecoder) this.review();
      else this.start(draft, next);
    };
    this.turns.run(start).catch((error: unknown) => {
      this.listener.warn(asProblem(error));
      if (this.running && this.control.writer.hasRoom)
        this.files.append(this.running, {
          edit: this.running.lastEdit + 1,
          atMs: this.secretary.nowMs(),
          isHeld: true,
        });
      this.review();
    });
  }
}
