import { join } from 'node:path';
import { type Journal, readSnapshot } from '../disk/journal';
import type { JournalWriter } from '../disk/writer';
import type { Lap } from '../shared/messages';
import { type Problem, asProblem } from '../shared/texts';
import { RecordBook } from '../standings/record-book';
import { Catalog } from './catalog';
import { ClubClock } from './club-clock';
import { type Digest, Digests, digestOf } from './digests';
import { History } from './history';
import { dateIn, readLabel, withSuffix } from './labels';
import { LoadedSession } from './loaded-session';
import { OpenSession } from './open-session';
import { type Reading, type Session, SessionFiles } from './session-files';
import { type Choice, type Summary, summarySchema } from './summary';
import { type Arrival, type Dating, NIGHT_MS, Timeline, endsDay, lastLapOf } from './timeline';

const MAX_SESSION_LAPS = 100_000;

export interface SessionsListener {
  changed(): void;
  warn(problem: Problem): void;
  /** This lap is in a file. */
  found(reading: Reading & { kind: 'lap' }): void;
  damaged(lines: number): void;
  /** The open session is about to be closed, as it turns out to have ended so long ago. */
  dayEnded(agoMs: number): void;
}

export interface Started {
  session: Session;
  isReopened: boolean;
  /** Where new laps will go, if the session is of another day. */
  next: string | undefined;
}

/** Chooses the session that laps go to. Only a lap or a command changes that; asking does not. */
export class Sessions {
  readonly files: SessionFiles;
  readonly clock: ClubClock;
  readonly catalog: Catalog;
  readonly digests: Digests;
  readonly history: History;
  readonly timeline: Timeline;
  open: OpenSession;
  private choice: Choice;
  /** A session started by hand, which waits while laps of an earlier day are being recovered. */
  private postponed: Choice | undefined;
  /** When a session was last started by hand, on the monotonic clock. */
  private byHandAtMs: number | undefined;
  private fileCount = 0;
  private readonly journal: Journal;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
    private readonly listener: SessionsListener,
  ) {
    this.journal = { path: join(folder, 'summary.jsonl'), header: { kind: 'summary' } };
    this.files = new SessionFiles(folder, writer);
    this.clock = new ClubClock(folder, writer);
    this.timeline = new Timeline(this.clock);
    this.catalog = new Catalog(this.files, this.clock);
    this.digests = new Digests(folder, this.files, writer);
    this.history = new History(this.catalog, this.digests, {
      isOpen: (session) => this.isOpen(session),
      changed: () => this.save(),
      warn: (problem) => listener.warn(problem),
    });
    this.choice = this.newDay(this.clock.date());
    this.open = new OpenSession(this.choice.session, this.files);
  }

  /** The open session's day has ended. It is closed by the first lap of the next. */
  get isOver(): boolean {
    const { date, byHandAtMs } = this.choice;
    const byClockMs = this.clock.now() - (byHandAtMs ?? -Infinity);
    const sinceChosenMs =
      this.byHandAtMs === undefined || this.postponed ? byClockMs : performance.now() - this.byHandAtMs;
    return endsDay(Math.min(this.timeline.restMs, sinceChosenMs), date !== this.clock.date());
  }

  /** The open session is today's, and not an old one that was reopened. */
  get isRunning(): boolean {
    return !this.isOver && this.open.session.day === this.choice.day;
  }

  /** The session to show: the open one, or the one that the next lap will start. */
  get current(): Session {
    if (this.postponed) return this.postponed.session;
    return this.isOver ? this.newDay(this.clock.date()).session : this.open.session;
  }

  get isWritable(): boolean {
    return this.writer.hasRoom;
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
    const saved = readSnapshot(this.journal, summarySchema, warn);
    const present = saved && 'catalog' in saved ? saved : undefined;
    const older = saved && 'sessions' in saved ? saved : undefined;
    this.fileCount = this.files.names().length;
    catalog.restore(present?.catalog ?? []);
    const filesChanged = this.fileCount !== (present?.files ?? 0);
    if (filesChanged) catalog.scan(older?.sessions ?? catalog.all.map(({ label }) => label), warn);
    history.layout = saved?.layout ?? 0;
    [history.records, history.unnamed] = [new RecordBook(present?.holdings), new Set(present?.unnamed)];
    history.state = filesChanged || present?.stale ? 'stale' : 'exact';

    const choice = present?.state?.choice ?? this.choiceWithoutSummary(older?.current);
    choice.session = catalog.all.find(({ file }) => file === choice.session.file) ?? choice.session;
    [this.choice, this.postponed, timeline.last] = [choice, present?.state?.postponed, present?.state?.lastLap];
    this.open = this.read(choice.session);
    const { layout, lastLap, heading } = this.open.contents;
    // The file is written first, so it may know of a corrected date that the summary does not.
    if (heading && heading.label !== choice.session.label && !catalog.find(heading.label)) this.rename(heading);
    history.layout = Math.max(history.layout, layout);
    const atMs = Date.parse(lastLap?.time ?? '');
    if (lastLap && atMs > 0 && choice.session.day === choice.day) timeline.last = lastLapOf(lastLap, atMs);
    this.writer.touch(this.journal);
    if (catalog.has(choice.session)) this.writer.touch(this.files.journal(choice.session));
  }

  /** Dates a new lap, and opens the session that it belongs to. */
  admit(lap: Lap, arrival: Arrival): Dating {
    this.clock.check();
    const before = this.timeline.last;
    const dating = this.timeline.advance(lap, arrival);
    const next = this.choiceFor(dating, before !== undefined);
    if (next !== this.choice) this.switchOrRefuse(next);
    while (this.open.standings.lapCount >= MAX_SESSION_LAPS) {
      const label = this.catalog.freeLabel(this.open.session.label.replace(/ \(\d+\)$/, ''));
      this.switchOrRefuse({ ...this.choice, session: this.catalog.draft({ ...this.open.session, label }) });
    }
    this.list();
    return dating;
  }

  /** Starts a session, or goes back to one. A blank label is the club day's own. */
  start(typed: string): Started {
    this.clock.check();
    const { day, date } = this.postponed ?? (this.isOver ? this.newDay(this.clock.date()) : this.choice);
    const label = readLabel(typed) || day;
    const known = this.catalog.find(withSuffix(label, date)) ?? this.catalog.find(label);
    const session = known ?? this.catalog.draft({ label, date, day });
    const opened = known && this.isOpen(known) ? this.open : this.read(session);
    [this.postponed, this.byHandAtMs] = [undefined, performance.now()];
    this.switchTo({ session, day, date, byHandAtMs: this.clock.now() }, opened);
    return {
      session,
      isReopened: known !== undefined,
      next: session.day === day ? undefined : this.sequelOf(this.choice).session.label,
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
    const { clock, open } = this;
    const wasRunning =
      this.isRunning && (this.timeline.hasSeenLap || (this.byHandAtMs !== undefined && open.standings.lapCount === 0));
    const beforeMs = clock.now() - clock.check();
    change();
    const shiftMs = Math.round(clock.now() - beforeMs);
    this.timeline.shift(shiftMs);
    const date = clock.date(open.contents.firstLapMs + shiftMs || clock.now());
    if (wasRunning && (date !== this.choice.date || Math.abs(shiftMs) > 60_000)) this.redate(date, shiftMs);
    this.listener.changed();
  }

  private redate(date: string, shiftMs: number): void {
    const { choice, open } = this;
    const day = date === choice.date ? choice.day : this.catalog.freeLabel(date);
    const label = open.session.label === choice.day ? day : open.session.label;
    for (const other of this.catalog.all.filter((session) => session.day === choice.day && !this.isOpen(session))) {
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
  }

  private rename(heading: Omit<Session, 'file'>): void {
    Object.assign(this.open.session, heading);
    Object.assign(this.choice, { day: heading.day, date: heading.date });
  }

  private choiceFor({ atMs, restMs }: Dating, hasEarlierLap: boolean): Choice {
    const date = this.clock.date(atMs);
    const byHand = this.postponed ?? (this.choice.byHandAtMs !== undefined && this.isUnused ? this.choice : undefined);
    const isNewDay = (choice: Choice): boolean => !hasEarlierLap || endsDay(restMs, date !== choice.date);
    if (!byHand) {
      if (!isNewDay(this.choice) && (this.catalog.has(this.choice.session) || date === this.choice.date))
        return this.sequelOf(this.choice);
      this.listener.dayEnded(restMs + this.clock.now() - atMs - NIGHT_MS);
      return this.newDay(date);
    }
    const sinceChosenMs =
      this.byHandAtMs === undefined
        ? atMs - (byHand.byHandAtMs ?? 0)
        : performance.now() - this.byHandAtMs - (this.clock.now() - atMs);
    if (sinceChosenMs < 0 && endsDay(-sinceChosenMs, date !== this.clock.date())) {
      // Driven on a day before the session was started.
      const session = this.postponed ? this.choice.session : this.catalog.all.at(-1);
      const earlier = session && (this.postponed ? this.choice : { session, day: session.day, date: session.date });
      this.postponed = byHand;
      return earlier && !isNewDay(earlier) ? earlier : this.newDay(date);
    }
    this.postponed = undefined;
    if (endsDay(Math.min(sinceChosenMs, hasEarlierLap ? restMs : Infinity), date !== byHand.date))
      return this.newDay(date);
    // It was started today, but perhaps before the decoder had shown that today is a new day.
    const lastDay = this.catalog.all.at(-1)?.day;
    const isMisdated = date !== byHand.date ? isNewDay(byHand) : byHand.day === lastDay && restMs > NIGHT_MS;
    if (!isMisdated) return this.sequelOf(byHand);
    const today = this.newDay(date);
    const { session } = byHand;
    if (session.label === byHand.day) return today;
    return this.sequelOf({
      ...today,
      session: this.catalog.has(session) ? session : this.catalog.draft({ label: session.label, date, day: today.day }),
    });
  }

  /** No lap has come since the open session was chosen. */
  private get isUnused(): boolean {
    return this.open.standings.lapCount === (this.choice.lapsBefore ?? 0);
  }

  /** Two days never share a session, so one of another day that was reopened goes on under a label of its own. */
  private sequelOf(choice: Choice): Choice {
    const { session, day, date } = choice;
    if (session.day === day) return choice;
    const label = dateIn(session.label) ? day : this.catalog.freeLabel(withSuffix(session.label, date));
    return { session: this.catalog.find(label) ?? this.catalog.draft({ label, date, day }), day, date };
  }

  private newDay(date: string): Choice {
    const day = this.catalog.freeLabel(date);
    return { session: this.catalog.draft({ label: day, date, day }), day, date };
  }

  private choiceWithoutSummary(current: { label: string; date: string } | undefined): Choice {
    const session = current ? this.catalog.find(current.label) : this.catalog.all.at(-1);
    if (session) return { session, day: current?.date ?? session.day, date: current?.date ?? session.date };
    if (!current) return this.newDay(this.clock.date());
    const { label, date } = current;
    const byHandAtMs = label === date ? undefined : Math.min(this.clock.now(), Date.parse(`${date}T23:59`));
    return { session: this.catalog.draft({ label, date, day: date }), day: date, date, byHandAtMs };
  }

  /** To be called before anything is written to the open session. */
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
    const onDamage = (report: Problem, lines: number): void => {
      this.listener.damaged(lines);
      this.listener.warn(report);
    };
    return new OpenSession(
      session,
      this.files,
      LoadedSession.read(this.files, session, this.clock.now(), (lap) => this.listener.found(lap), onDamage),
    );
  }

  private switchOrRefuse(next: Choice): void {
    let opened =
      this.catalog.has(next.session) && this.isOpen(next.session)
        ? this.open
        : new OpenSession(next.session, this.files);
    if (opened !== this.open) this.writer.refuseIfUnreadable(() => (opened = this.read(next.session)));
    this.switchTo(next, opened);
  }

  private switchTo(next: Choice, opened: OpenSession): void {
    const { open, history } = this;
    [this.choice, this.open] = [{ ...next, lapsBefore: opened.standings.lapCount }, opened];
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

  // A summary that cannot be saved is made again from the session files; the writer reports the disk's state.
  save(how: 'supersede' | 'replace' = 'supersede'): void {
    const { choice, postponed, history } = this;
    const summary: Summary = {
      state: { choice, postponed, lastLap: this.timeline.last },
      layout: history.layout,
      catalog: [...this.catalog.all],
      files: this.fileCount,
      stale: history.state !== 'exact',
      holdings: history.records.holdings(),
      unnamed: [...history.unnamed],
    };
    try {
      this.writer[how](this.journal, summary);
    } catch (error) {
      if (error !== this.writer.problem) this.listener.warn(asProblem(error));
    }
    this.listener.changed();
  }
}
