import type { RaceEvent } from '../../../base/race-events';
import { raceName } from '../../../base/race-label';
import { SerialQueue } from '../../../base/serial-queue';
import { asProblem, driverText, Problem, render } from '../../../base/texts';
import { isSameTransponder } from '../../../base/transponders';
import type { RaceResult, Results } from '../../race/results/results';
import { readGrid } from '../../race/rules';
import type { RaceControl } from '../../race/running/control';
import type { Trackside } from '../../trackside';
import { changeOf, Draft, hasBegun } from '../planning/draft';
import { rulesFor } from '../planning/plan';
import { refuseIfTooLarge, refuseUndoIfRaced } from '../planning/refusals';
import type { MeetingRace } from '../programme/meeting-race';
import type { Programme } from '../programme/programme';
import type { Decision, Edit } from '../recording/lines';
import { Meeting } from '../recording/meeting';
import { MeetingFiles } from '../recording/meeting-files';
import { MeetingResults } from '../results/meeting-results';
import { RaceDigests } from '../results/race-digests';
import { Calendar } from './calendar';
import { nextRaceEvent, StandingsAnnouncer } from './events';
import { gapBefore, GapTimer } from './gap-timer';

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
  readonly results: MeetingResults;
  readonly calendar: Calendar;
  /** Commands take turns, so that each finds the meeting as the one before has left it. */
  readonly turns = new SerialQueue();
  readonly gapTimer = new GapTimer(() => this.startByItself());
  /** The race that was last called, and how many had been started by then. */
  private called = '';
  private readonly announcer = new StandingsAnnouncer();
  private isClosed = true;
  private decoderTimer: NodeJS.Timeout | undefined;

  /** Nothing happens until `attach`. */
  constructor(
    folder: string,
    readonly control: RaceControl,
    races: Results,
    readonly trackside: Trackside,
    public listener: MeetingListener,
  ) {
    const { writer, index } = races.files;
    this.files = new MeetingFiles(folder, writer, (problem) => this.listener.warn(problem));
    this.results = new MeetingResults(this.files, races, new RaceDigests(folder, races.files), trackside);
    this.calendar = new Calendar(this.files, index, trackside);
    writer.refuseIfUnreadable(() => this.files.load());
  }

  get running(): Meeting | undefined {
    const { last } = this.files;
    if (!last || last.decisions.hasEnded) return undefined;
    return this.calendar.hasLapsed(last, this.results.lastProgramme) ? undefined : last;
  }

  /** The running meeting's programme. It is undefined for a moment after a start, while the races are being read. */
  get programme(): Programme | undefined {
    return this.running && this.results.lastProgramme;
  }

  get awaitsDecoder(): boolean {
    return this.trackside.reception !== 'live';
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. */
  attach(listener: MeetingListener): void {
    this.listener = listener;
    this.isClosed = false;
    if (!this.files.last?.decisions.hasEnded) this.inTurn(() => this.readRaces());
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.decoderTimer);
    this.gapTimer.reset();
  }

  hasCar(transponder: string): boolean {
    return this.running?.decisions.entries.some(({ who }) => isSameTransponder(who.transponder, transponder)) ?? false;
  }

  /** A race has begun, ended or been corrected. */
  takeResult(result: RaceResult): void {
    const id = result.opening.meeting?.id;
    if (id === undefined) return;
    this.results.take(result);
    this.review();
    if (id !== this.running?.id && result.edition > 0) this.keepResult(id);
  }

  /** Stores the result of a meeting that is over, if that has changed. */
  keepResult(id: number): void {
    this.inTurn(async () => {
      const meeting = this.files.openIfPossible(id);
      if (meeting) await this.results.store(meeting);
    });
  }

  /** From the first lap of a club day on, the track no longer shows how long it had rested. */
  dayBegan(restMs: number): void {
    const { last } = this.files;
    if (!last || last.decisions.hasEnded) return;
    this.inTurn(async () => {
      if (this.calendar.hasLapsed(last, await this.results.programmeOf(last), restMs)) await this.endIfOpen(last);
    });
  }

  /** The running meeting as a command finds it, or an empty one if none is running. Whoever `plans` goes by today's date. */
  async draft(plans = false): Promise<Draft> {
    this.control.review();
    await this.readRaces();
    const { last } = this.files;
    if (last && !this.running) await this.endIfOpen(last);
    const { running, programme, trackside } = this;
    const isOfThePast =
      plans && running && this.calendar.hasLapsed(running, programme, trackside.logbook?.restMsByDate());
    const meeting = running && !isOfThePast ? running : new Meeting(0);
    return new Draft(await this.results.programmeOf(meeting), trackside);
  }

  /** Stores decisions, in a new meeting if none is given. */
  edit(own: Meeting | undefined, decisions: Decision[]): { meeting: Meeting; number: number } {
    const { trackside } = this;
    const number = (own?.lastEdit ?? 0) + 1;
    const edit: Edit = { edit: number, atMs: trackside.nowMs(), session: trackside.sessionFile, decisions };
    refuseIfTooLarge(own, edit, (trial) => this.results.programmeIf(trial, own));
    if (!own && this.files.last) this.keepResult(this.files.last.id);
    const meeting = own ?? this.files.create(trackside.local());
    this.files.append(meeting, edit);
    this.calendar.noteEdit(meeting);
    return { meeting, number };
  }

  /** Takes one edit out again. That is refused if a race has been started that rests on it. */
  async undo(id: number, number: number): Promise<void> {
    const { files } = this;
    const meeting = files.last;
    if (meeting?.id !== id) throw new Problem('undo.overtaken');
    refuseUndoIfRaced(meeting, number);
    files.append(meeting, { undo: number });
    if (meeting.edits.length === 0) files.findLast();
    await this.readRaces();
  }

  /** Starts a race of the running meeting. */
  start(draft: Draft, race: MeetingRace): void {
    const { control } = this;
    const { programme } = draft;
    const { meeting } = programme;
    const found = programme.classOf(race);
    const { field } = found;
    if (!field.plan) throw new Problem('meeting.noSuchRace');
    if (control.isRaceOn) throw new Problem('race.running');
    const cars = race.grid.flatMap((entry) => draft.entered(entry) ?? []);
    const shared = cars.find((car) =>
      cars.some((other) => other !== car && isSameTransponder(other.transponder, car.transponder)),
    );
    if (shared) throw new Problem('meeting.sharedTransponder', { transponder: shared.transponder });
    const twice = cars.find(
      (car) => car.driverId && cars.some((other) => other !== car && other.driverId === car.driverId),
    );
    if (twice) throw new Problem('meeting.driverTwice', { name: driverText(twice) });
    const label = draft.labelOf(race);
    const rules = {
      ...rulesFor(field.plan, label.stage),
      // Where classes share a race, each car is in its own.
      class: label.with ? '' : label.class,
      drivers: readGrid(cars.map(({ transponder }) => transponder)),
    };

    const grid = cars.map(({ entry, transponder }): [number, string] => [entry, transponder]);
    const decisions: Decision[] = [{ kind: 'started', key: race.key, race: control.files.lastId + 1, grid }];
    if (label.stage === 'final' && !hasBegun(found, 'final')) {
      const sharing = programme.classes.filter((each) => each.field.id === field.id);
      const hostFirst = [found, ...sharing.filter((each) => each !== found)];
      const qualified = hostFirst.flatMap(({ ranking }) => ranking.map(({ entry }) => entry));
      const finalSizes = found.finals?.all.map(({ members }) => members.length);
      decisions.push(changeOf(field, { finalSizes, areSizesExact: true, qualified }));
    }
    const wasCalled = this.called === this.callFor(programme, race);
    const call = nextRaceEvent(draft, race, this.listener.language);
    this.gapTimer.reset();
    this.edit(meeting, decisions);
    const name = render(raceName(label), this.listener.language);
    const listed = cars.flatMap((car) => {
      const entry = field.entries.get(car.entry);
      return entry ? programme.list.assignmentFor(entry, car.class ?? '') : [];
    });
    control.start(rules, { name, meeting: { id: meeting.id, key: race.key, label } }, listed);
    if (!wasCalled) this.emit(call);
  }

  /** Has the speaker call a race, its drivers and its marshals. */
  call(programme: Programme, race: MeetingRace): void {
    this.called = this.callFor(programme, race);
    this.emit(nextRaceEvent(new Draft(programme, this.trackside), race, this.listener.language));
  }

  emit(event: RaceEvent): void {
    this.listener.event({ ...event, meeting: this.files.last?.id ?? 0, race: this.control.race?.id ?? 0, late: false });
  }

  /** Does what has become due: it tells new standings, calls the next race, and runs the gap before it. */
  review(): void {
    const { programme } = this;
    if (!programme || this.isClosed) return this.gapTimer.reset();
    for (const event of this.announcer.follow(new Draft(programme, this.trackside), this.listener.language))
      this.emit(event);
    const { next, meeting, run } = programme;
    const { gap } = meeting.decisions;
    if (!next || this.control.isRaceOn) return this.gapTimer.reset();

    const isAttended = this.isAttended(meeting);
    const awaitsAnswers = programme.awaitsAnswers(next);
    const isDue = isAttended && !awaitsAnswers && (run.length > 0 || gap !== null);
    if (isDue && this.called !== this.callFor(programme, next)) this.call(programme, next);
    if (gap === null) return this.gapTimer.reset();
    const { awaitsDecoder } = this;
    if (awaitsAnswers || awaitsDecoder || this.isHeld(meeting)) this.gapTimer.hold(LEAST_WARNING_SECONDS);
    else this.gapTimer.run(gapBefore(next, run.at(-1), gap));
    clearTimeout(this.decoderTimer);
    if (awaitsDecoder) this.decoderTimer = setTimeout(() => this.inTurn(() => this.readRaces()), DECODER_POLL_MS);
  }

  /** Whether a meeting that runs by itself waits for a marshal to let it go on. */
  isHeld(meeting: Meeting): boolean {
    return meeting.decisions.isHeld || !this.isAttended(meeting) || this.needsMarshal(meeting);
  }

  private isAttended(meeting: Meeting): boolean {
    return this.calendar.idleMs(meeting) < UNATTENDED_MS;
  }

  /** After damage, or a race that was abandoned or in which nobody drove, only a marshal knows whether to go on. */
  private needsMarshal(meeting: Meeting): boolean {
    if (this.results.damageOf(meeting) === 'open') return true;
    const { unansweredRace } = meeting.decisions;
    const result = unansweredRace === undefined ? undefined : this.results.resultOf(meeting, unansweredRace);
    if (!result || result.state === 'running') return false;
    return !result.rows.some(({ hasStarted }) => hasStarted);
  }

  private async readRaces(): Promise<void> {
    const { last } = this.files;
    if (last && !last.decisions.hasEnded) await this.results.programmeOf(last);
    this.review();
  }

  /** Writes down that a meeting has lapsed, so that it stays over whatever the clock does. */
  private async endIfOpen(meeting: Meeting): Promise<void> {
    const { touchedAtMs: atMs, lastEdit, decisions } = meeting;
    if (decisions.hasEnded || atMs === undefined) return;
    this.files.append(meeting, { edit: lastEdit + 1, atMs, decisions: [{ kind: 'end' }] });
    await this.results.store(meeting);
    this.listener.changed();
  }

  /** Does a job that nobody waits for. An exception in it would end Node-RED. */
  private inTurn(job: () => Promise<void>): void {
    this.turns.run(job).catch((error: unknown) => this.listener.warn(asProblem(error)));
  }

  private callFor({ meeting, run }: Programme, race: MeetingRace): string {
    return `${meeting.id} ${run.length} ${race.key}`;
  }

  private startByItself(): void {
    this.inTurn(async () => {
      const draft = await this.draft();
      const { programme } = draft;
      const { next, meeting } = programme;
      const { gap, isHeld } = meeting.decisions;
      if (!next || gap === null || isHeld || this.isClosed || this.control.isRaceOn || programme.awaitsAnswers(next))
        return;
      try {
        this.gapTimer.reset();
        if (this.awaitsDecoder) this.gapTimer.run(LEAST_WARNING_SECONDS);
        else this.start(draft, next);
      } catch (error) {
        this.listener.warn(asProblem(error));
        this.edit(meeting, [{ kind: 'hold' }]);
      }
      this.review();
    });
  }
}
