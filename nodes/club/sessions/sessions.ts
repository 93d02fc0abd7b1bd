import { join } from 'node:path';
import { dateIn, readLabel, withSuffix } from '../../base/labels';
import type { Lap } from '../../base/messages';
import { Problem, asProblem } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import type { Register } from '../drivers/register';
import { Catalog } from './catalog';
import { ClubClock } from './club-clock';
import { ClubDays } from './club-days';
import { type Digest, Digests, digestOf } from './digests';
import { History } from './history';
import { LoadedSession } from './loaded-session';
import { OpenSession } from './open-session';
import { type Reading, type Revision, type Session, SessionFiles } from './session-files';
import { type ChosenSession, type SavedSummary, type Summary, summarySchema } from './summary';
import { type Arrival, type Dating, HOUR_MS, Timeline, lastLapOf } from './timeline';

const MAX_SESSION_LAPS = 100_000;

/** Less than this is not worth giving anything another date for. */
const SLIGHT_MS = 60_000;

/** By how much the club's clock was wrong, as an instant and on the wall. The two differ if its zone was wrong too. */
export interface Shift {
  shiftMs: number;
  wallShiftMs: number;
}

export interface DateCorrection extends Shift {
  /** The files of the sessions that have got their right date. */
  sessions: string[];
  /** Whether it holds for all that was dated since the timer started. If not, that has been corrected before. */
  isOfThisRun: boolean;
}

export interface SessionsListener {
  changed(): void;
  warn(problem: Problem): void;
  /** A lap has been read from a session's file. */
  found(reading: Reading & { kind: 'lap' }): void;
  /** Something has been noted of a session's earlier laps. */
  revised(session: Session, revision: Revision): void;
  /** The open session is about to be closed, as it turns out to have ended so long ago. */
  dayEnded(agoMs: number): void;
  /** The first lap of a club day has come, after a rest of this length. */
  dayBegan(restMs: number): void;
  dateCorrected(correction: DateCorrection): void;
}

export interface Started {
  session: Session;
  isReopened: boolean;
  /** Where new laps will go, if the session is of another day. */
  next: string | undefined;
  /** Goes back to the session that was open before. It throws if another has been opened since. */
  takeBack(): void;
}

/** Keeps the session that laps go to open. Only a lap or a command changes it; asking does not. */
export class Sessions {
  readonly files: SessionFiles;
  readonly clock: ClubClock;
  readonly catalog: Catalog;
  readonly digests: Digests;
  readonly history: History;
  readonly timeline: Timeline;
  open: OpenSession;
  /** Whether the folder was last written by release 1. */
  isOfRelease1 = false;
  private readonly days: ClubDays;
  private fileCount = 0;
  /** The clock was corrected before any lap had come, so nobody can tell yet whether the open session was misdated, or is old. */
  private undecided: Shift | undefined;
  private readonly summary: SnapshotFile<SavedSummary>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    register: Register,
    private readonly listener: SessionsListener,
  ) {
    this.summary = new SnapshotFile(writer, join(folder, 'summary.jsonl'), 'summary', summarySchema);
    this.files = new SessionFiles(folder, writer, register, (session, revision) => listener.revised(session, revision));
    this.clock = new ClubClock(folder, writer);
    this.timeline = new Timeline(this.clock);
    this.catalog = new Catalog(this.files, this.clock);
    this.digests = new Digests(folder, this.files, writer);
    this.history = new History(this.catalog, this.digests, register, {
      isOpen: (session) => this.isOpen(session),
      changed: () => this.save(),
      warn: (problem) => listener.warn(problem),
    });
    this.days = new ClubDays(this.catalog, this.clock, this.timeline, (agoMs) => listener.dayEnded(agoMs));
    this.open = new OpenSession(this.days.choice.session, this.files);
  }

  /** The open session is today's, and not an old one that was reopened. */
  get isRunning(): boolean {
    return !this.days.isOver && this.open.session.day === this.days.choice.day;
  }

  /** How long the track has been empty, as far as that is known. */
  get restMs(): number {
    return this.timeline.restMs - (this.undecided?.shiftMs ?? 0);
  }

  /** The same, if a correction of the date that is still undecided means that so much time has passed. */
  get restMsByDate(): number {
    return this.timeline.restMs;
  }

  /** The file of the session that a correction of a name is meant for. It is null while one of another day is open. */
  get runningFile(): string | null {
    const { current } = this;
    return current === this.open.session && !this.isRunning ? null : current.file;
  }

  /** The session to show: the open one, or the one that the next lap will start. */
  get current(): Session {
    if (this.days.postponed) return this.days.postponed.session;
    return this.days.isOver ? this.days.newDay(this.clock.date()).session : this.open.session;
  }

  isOpen({ file }: Session): boolean {
    return file === this.open.session.file;
  }

  async digestOf(session: Session): Promise<Digest> {
    return this.isOpen(session) ? digestOf(this.open.contents) : this.digests.of(session);
  }

  load(): void {
    const warn = (problem: Problem): void => this.listener.warn(problem);
    const { catalog, history, timeline } = this;
    this.clock.load(warn);
    const saved = this.summary.read(warn);
    const present = saved && 'catalog' in saved ? saved : undefined;
    const older = saved && 'sessions' in saved ? saved : undefined;
    this.fileCount = this.files.names().length;
    catalog.restore(present?.catalog ?? []);
    const filesChanged = this.fileCount !== (present?.files ?? 0);
    if (filesChanged) catalog.scan(older?.sessions ?? catalog.all.map(({ label }) => label), warn);
    history.layout = saved?.layout ?? 0;
    history.restore(present?.holdings ?? []);
    this.isOfRelease1 = older !== undefined;
    history.state = filesChanged || present?.stale ? 'stale' : 'exact';

    const choice = present?.state?.choice ?? this.days.withoutSummary(older?.current);
    choice.session = catalog.all.find(({ file }) => file === choice.session.file) ?? choice.session;
    this.days.choice = choice;
    this.days.postponed = present?.state?.postponed;
    timeline.last = present?.state?.lastLap;
    this.undecided = present?.state?.undecided;
    this.open = this.read(choice.session);
    const { layout, lastLap, heading } = this.open.contents;
    // The file is written first, so it may know of a corrected date that the summary does not.
    if (heading && heading.label !== choice.session.label && !catalog.find(heading.label)) this.rename(heading);
    history.layout = Math.max(history.layout, layout);
    const atMs = Date.parse(lastLap?.time ?? '');
    if (lastLap && atMs > 0 && choice.session.day === choice.day) timeline.last = lastLapOf(lastLap, atMs);
    this.writer.touch(this.summary.journal);
    if (catalog.has(choice.session)) this.writer.touch(this.files.journal(choice.session));
  }

  /** Dates a new lap, and opens the session that it belongs to. */
  admit(lap: Lap, arrival: Arrival): Dating {
    this.checkClock();
    const before = this.timeline.last;
    const dayBefore = this.days.choice.day;
    const dating = this.date(lap, arrival);
    const next = this.days.forLap(dating, before !== undefined, this.open.standings.lapCount);
    if (next !== this.days.choice) this.switchOrRefuse(next);
    while (this.open.standings.lapCount >= MAX_SESSION_LAPS) {
      const label = this.catalog.freeLabel(this.open.session.label.replace(/ \(\d+\)$/, ''));
      this.switchOrRefuse({ ...this.days.choice, session: this.catalog.draft({ ...this.open.session, label }) });
    }
    this.list();
    if (dating.restMs > HOUR_MS && this.days.choice.day !== dayBefore) this.listener.dayBegan(dating.restMs);
    return dating;
  }

  /** The first lap since the timer started can show that the host's date stood still, or that the open session goes on. */
  private date(lap: Lap, arrival: Arrival): Dating {
    const { clock, timeline, undecided } = this;
    if (timeline.hasSeenLap) return timeline.advance(lap, arrival);
    const offsetBeforeMs = clock.offsetMs;
    const dating = timeline.advance(lap, arrival);
    const shiftMs = clock.offsetMs - offsetBeforeMs;
    if (Math.abs(shiftMs) > SLIGHT_MS)
      this.listener.dateCorrected({ shiftMs, wallShiftMs: shiftMs, sessions: [], isOfThisRun: true });

    this.undecided = undefined;
    if (undecided) this.save();
    const goesOn = lap.recovered !== true && dating.restMs < HOUR_MS;
    if (undecided && goesOn)
      this.listener.dateCorrected({ ...undecided, sessions: this.redate(undecided.shiftMs), isOfThisRun: false });
    return dating;
  }

  /** Call this now and then. A step of the host's date is a correction like any other. */
  checkClock(): void {
    if (this.clock.hasJumped && this.writer.hasRoom) this.correctClock(() => undefined);
    else this.clock.check();
  }

  /** Starts a session, or goes back to one. A blank label is the club day's own. */
  start(typed: string): Started {
    this.checkClock();
    const { day, date } =
      this.days.postponed ?? (this.days.isOver ? this.days.newDay(this.clock.date()) : this.days.choice);
    const label = readLabel(typed) || day;
    const known = this.catalog.find(withSuffix(label, date)) ?? this.catalog.find(label);
    const session = known ?? this.catalog.draft({ label, date, day });
    const opened = known && this.isOpen(known) ? this.open : this.read(session);
    const { choice, postponed, byHandAtMs } = this.days;
    const takeBack = (): void => {
      if (!this.isOpen(session)) throw new Problem('undo.overtaken');
      const before = this.isOpen(choice.session) ? this.open : this.read(choice.session);
      this.days.postponed = postponed;
      this.days.byHandAtMs = byHandAtMs;
      this.switchTo(choice, before);
    };
    this.days.postponed = undefined;
    this.days.byHandAtMs = performance.now();
    this.switchTo({ session, day, date, byHandAtMs: this.clock.now() }, opened);
    return {
      session,
      isReopened: known !== undefined,
      takeBack,
      next: session.day === day ? undefined : this.days.continuedOnItsDay(this.days.choice).session.label,
    };
  }

  /** After a named session the day's own goes on, and after that one a fresh one. */
  end(): Started {
    const { label, day, date } = this.current;
    return this.start(
      label === day || dateIn(label) ? this.catalog.freeLabel(this.isRunning ? date : this.clock.date()) : '',
    );
  }

  /** Changes the clock. A session that is running was dated by the old one, and gets its right date. */
  correctClock(change: () => void): void {
    const { clock, timeline, undecided } = this;
    const beforeMs = clock.now() - clock.check();
    const zoneBeforeMs = clock.zoneMs(beforeMs);
    const wasToday = this.open.session.day === this.days.choice.day && !this.days.isOverAt(beforeMs);
    const wasStartedEmpty = this.days.byHandAtMs !== undefined && this.open.standings.lapCount === 0;
    change();
    const shiftMs = Math.round(clock.now() - beforeMs);
    const wallShiftMs = shiftMs + clock.zoneMs(clock.now()) - zoneBeforeMs;
    timeline.shift(shiftMs);

    const wasRunning = wasToday && (timeline.hasSeenLap || wasStartedEmpty);
    if (!wasRunning && (wasToday || undecided) && timeline.last)
      this.undecided = {
        shiftMs: shiftMs + (undecided?.shiftMs ?? 0),
        wallShiftMs: wallShiftMs + (undecided?.wallShiftMs ?? 0),
      };
    if (this.undecided !== undecided) this.save();
    const sessions = wasRunning ? this.redate(shiftMs) : [];
    this.listener.dateCorrected({ shiftMs, wallShiftMs, sessions, isOfThisRun: true });
    this.listener.changed();
  }

  /** Gives the sessions of the club day their right date, and returns their files. */
  private redate(shiftMs: number): string[] {
    const { choice } = this.days;
    const { open, clock } = this;
    const ofDay = this.catalog.all.filter((session) => session.day === choice.day);
    const files = ofDay.map(({ file }) => file);
    const date = clock.date(open.standings.firstLapMs + shiftMs || clock.now());
    if (date === choice.date && Math.abs(shiftMs) <= SLIGHT_MS) return files;

    // A second correction may come before the session has been read again.
    open.standings.firstLapMs += shiftMs;
    const day = date === choice.date ? choice.day : this.catalog.freeLabel(date);
    const label = open.session.label === choice.day ? day : open.session.label;
    for (const other of ofDay.filter((session) => !this.isOpen(session))) {
      const heading = { label: other.label === choice.day ? day : other.label, date, day };
      this.history.outdate('rough');
      this.files.append(other, { heading, shiftMs });
      Object.assign(other, heading);
    }
    this.rename({ label, date, day });
    if (choice.byHandAtMs !== undefined) choice.byHandAtMs += shiftMs;
    if (this.catalog.has(open.session))
      open.revise([{ heading: { label, date, day }, shiftMs }]).then(
        () => this.listener.changed(),
        () => undefined,
      );
    else open.session.file = this.catalog.draft(open.session).file;
    this.save();
    void this.history.refresh();
    return files;
  }

  private rename(heading: Omit<Session, 'file'>): void {
    Object.assign(this.open.session, heading);
    Object.assign(this.days.choice, { day: heading.day, date: heading.date });
  }

  /** Puts the open session into the catalog. Call this before anything is written to it. */
  list(): void {
    const { session } = this.open;
    if (this.catalog.has(session)) return;
    this.catalog.add(session);
    this.fileCount++;
    this.save();
    const { label, date, day } = session;
    if (label !== day && this.writer.hasRoom) this.files.append(session, { heading: { label, date, day } });
  }

  private read(session: Session): OpenSession {
    const onDamage = (report: Problem): void => this.listener.warn(report);
    return new OpenSession(
      session,
      this.files,
      LoadedSession.read(this.files, session, this.clock.now(), (lap) => this.listener.found(lap), onDamage),
    );
  }

  private switchOrRefuse(next: ChosenSession): void {
    let opened =
      this.catalog.has(next.session) && this.isOpen(next.session)
        ? this.open
        : new OpenSession(next.session, this.files);
    if (opened !== this.open) this.writer.refuseIfUnreadable(() => (opened = this.read(next.session)));
    this.switchTo(next, opened);
  }

  private switchTo(next: ChosenSession, opened: OpenSession): void {
    const { open, history } = this;
    this.days.choice = { ...next, lapsBefore: opened.standings.lapCount };
    this.open = opened;
    if (opened !== open && this.catalog.has(open.session)) {
      const digest = digestOf(open.contents);
      history.add(open.session, digest);
      if (open.isSettled) this.digests.keep(open.session, digest);
      else history.outdate('stale');
    }
    if (opened !== open && this.catalog.has(next.session)) history.outdate('rough');
    this.save();
    void history.refresh();
  }

  /** A summary that cannot be saved is made again from the session files, and the writer reports the disk's state. */
  save(): void {
    try {
      this.summary.save(this.present);
    } catch (error) {
      if (error !== this.writer.problem) this.listener.warn(asProblem(error));
    }
    this.listener.changed();
  }

  /** Saves the summary, and leaves nothing of its earlier states in the file. */
  replaceSummary(): Promise<void> {
    return this.summary.replace(this.present);
  }

  private get present(): Summary {
    const { choice, postponed } = this.days;
    const { history } = this;
    return {
      state: { choice, postponed, lastLap: this.timeline.last, undecided: this.undecided },
      layout: history.layout,
      catalog: [...this.catalog.all],
      files: this.fileCount,
      stale: history.state !== 'exact',
      holdings: history.past.saved,
    };
  }
}
