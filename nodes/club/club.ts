import type { Lap } from '../base/messages';
import { forEachSlowly } from '../base/slowly';
import { asProblem, type Text } from '../base/texts';
import type { Assignment, ListRow, Respelling } from '../contract/drivers';
import { isRestored, unmark } from '../storage/restored-mark';
import { JournalWriter } from '../storage/writer';
import { Slots } from '../track/slots';
import { type Change, ChangeFeed } from './change-feed';
import { type ListSource, withoutLists } from './drivers/card';
import { DriverEdits } from './drivers/driver-edits';
import { ListImport } from './drivers/list-import';
import { type Foreseen, foresee } from './drivers/list-preview';
import { collectRows } from './drivers/lists/list-row';
import { RosterSources } from './drivers/lists/sources';
import { OlderFiles, type OlderSettings } from './drivers/older-files';
import { Register } from './drivers/register';
import { respellingsIn } from './drivers/respellings';
import { TransponderEdits } from './drivers/transponder-edits';
import { type DriverInSession, type Logbook, RACING, type Racing, type StoreHealth } from './logbook';
import { LoadedSession } from './sessions/loaded-session';
import type { Session } from './sessions/session-files';
import { LapStore } from './sessions/store';
import { isHostSynchronised } from './sessions/time-sync';
import type { SessionSettings } from './settings';
import { doubtOf, statedIn } from './standings/lap';
import { Standings } from './standings/standings';

const CLOCK_CHECK_MS = 5000;
/** Asking whether the host follows a time server may start a program, so that is done only at every so many checks. */
const CHECKS_PER_QUESTION = 12;

export interface ClubListener {
  changed(): void;
  warn(problem: Text): void;
  put?(change: Change): void;
}

/** What a club needs of its track. */
export interface Surroundings {
  slots: Slots;
  olderRenames: OlderSettings['renames'];
}

/** All that one amb-session node keeps: its laps and its drivers. Other nodes know it only as a `Logbook`. */
export class Club implements Logbook {
  title = '';
  readonly store: LapStore;
  readonly register: Register;
  readonly edits: DriverEdits;
  readonly sources: RosterSources;
  readonly feed: ChangeFeed;
  private readonly transponders: TransponderEdits;
  private readonly olderFiles: OlderFiles;
  private readonly noStandings: Standings;
  private slots = new Slots();
  private isRegisterRead = false;
  /** A name has been corrected in a finished session, whose records do not know of it yet. */
  private hasCorrectedThePast = false;
  private clockTimer: NodeJS.Timeout | undefined;
  private readonly warn = (problem: Text): void => this.listener.warn(problem);

  constructor(
    readonly folder: string,
    private listener: ClubListener,
  ) {
    const { warn } = this;
    const changed = (): void => this.listener.changed();
    const writer = new JournalWriter(changed);
    this.register = new Register(folder, writer, () => {
      this.store.sessions.open.identifyAgain();
      this.followCorrectionsOfFinishedSessions();
      this.feed.registerChanged();
      changed();
    });
    this.feed = new ChangeFeed(this, this.register, { put: (change) => this.listener.put?.(change), warn });
    this.store = new LapStore(folder, writer, this.register, {
      changed: () => this.storeChanged(),
      warn,
      added: (session, lap, isStruck) => this.feed.lapAdded(session, lap, isStruck),
      revised: (session, revision) => this.feed.review(session, revision),
      lineupFor: ({ decoderTimeUs }) =>
        typeof decoderTimeUs === 'number' ? this.racing?.lineupAt(decoderTimeUs) : undefined,
      holderFor: (lap, raced) => this.holderFor(lap, raced),
      judged: (file, endUs) => this.tellOfJudgedLap(file, endUs),
      dayEnded: (agoMs) => this.transponders.dayEnded(agoMs),
      dayBegan: (restMs) => this.racing?.dayBegan(restMs),
      dateCorrected: (correction) => this.racing?.dateCorrected(correction),
    });
    this.transponders = new TransponderEdits(this.register, {
      places: () => this.placesToCorrect(),
      earlierSessions: () => this.earlierSessionsOfTheDay(),
      hasSeen: (transponder) => this.hasSeen(transponder),
    });
    this.edits = new DriverEdits(this.register, this.transponders);
    this.sources = new RosterSources({ warn, changed, take: (source, rows) => this.takeList(source, rows) });
    this.olderFiles = new OlderFiles(folder, writer);
    this.noStandings = new Standings((assignment) => this.register.identify(assignment));
    writer.refuseIfUnreadable(() => {
      this.isRegisterRead = this.register.load(warn);
      this.store.load();
    });
  }

  get isBroken(): boolean {
    return this.store.writer.isRefusing;
  }

  get clock(): Logbook['clock'] {
    return this.store.sessions.clock;
  }

  get records(): Logbook['records'] {
    return this.store.records;
  }

  get drivers(): Logbook['drivers'] {
    return this.register;
  }

  get racing(): Racing | undefined {
    return this.slots.get(RACING);
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. The settings' paths are absolute. */
  attach(settings: SessionSettings, listener: ClubListener, track?: Surroundings): void {
    this.listener = listener;
    this.title = settings.title;
    this.slots = track?.slots ?? this.slots;
    this.store.writer.reopen();
    this.store.writer.refuseIfUnreadable(() => {
      this.takeOverOlderFiles(settings, track?.olderRenames ?? []);
      if (isRestored(this.folder)) this.keepListsOfRestoredFlow(settings);
    });
    this.store.sessions.history.reopen();
    this.sources.follow(settings);
    this.watchClock();
  }

  health(): StoreHealth {
    const { writer, counters, sessions } = this.store;
    const damaged = new Set(writer.damage.all.map(({ file }) => file));
    const damagedSessions = damaged.size > 0 ? sessions.catalog.all.filter(({ file }) => damaged.has(file)) : [];
    return {
      problem: writer.problem,
      isUnreadable: writer.isRefusing,
      counters: { waiting: writer.waiting, ...counters },
      damagedSessions: damagedSessions.map(({ label }) => label),
      rosterProblem: this.sources.problem,
      rosterNotes: this.sources.notes,
    };
  }

  async settled(): Promise<void> {
    const { open, history } = this.store.sessions;
    await Promise.allSettled([open.settled(), history.idle()]);
  }

  restMs(): number {
    return this.store.sessions.restMs;
  }

  restMsByDate(): number {
    return this.store.sessions.restMsByDate;
  }

  currentSession(): Session {
    return this.store.sessions.current;
  }

  sessions(): readonly Session[] {
    return this.store.sessions.catalog.all;
  }

  liveStandings(): Standings {
    const { current, open } = this.store.sessions;
    return current === open.session ? open.standings : this.noStandings;
  }

  async standingsOf(session: Session): Promise<Standings> {
    const { open, files } = this.store.sessions;
    if (session === open.session) return open.standings;
    const loaded = await LoadedSession.readSlowly(files, session);
    return loaded.standings;
  }

  async driversOf(session: Session): Promise<DriverInSession[]> {
    const { rows } = await this.store.sessions.digestOf(session);
    return rows.map(({ who, laps, bestMs, medianMs }) => ({
      who: this.register.identify(who, session.file),
      from: who.from,
      laps,
      bestMs,
      medianMs,
    }));
  }

  async eachLap(session: Session, visit: Parameters<Logbook['eachLap']>[1]): Promise<Standings> {
    const standings = await this.standingsOf(session);
    await forEachSlowly(this.store.sessions.files.read(session), (reading) => {
      if (reading.kind !== 'lap') return;
      const { lap } = reading;
      const who =
        standings.runnerOf(lap.transponder, lap.lapNumber)?.who ?? this.register.identify(statedIn(lap), session.file);
      const { driver, driverId, class: driverClass, carNumber } = who;
      visit({ ...reading, lap: { ...lap, driver, driverId, driverClass, carNumber, doubt: doubtOf(reading) } }, who);
    });
    return standings;
  }

  changed(): void {
    this.listener.changed();
  }

  /** Resolves when all that a command has changed is on disk. Only then is it answered with OK. */
  async saved(): Promise<void> {
    this.listener.changed();
    await this.store.writer.storedSoon();
  }

  async close(): Promise<void> {
    const { sessions, writer } = this.store;
    clearTimeout(this.clockTimer);
    this.sources.stop();
    this.feed.isOn = false;
    await Promise.all([sessions.history.close(), writer.close()]);
    await sessions.digests.idle();
  }

  /** Has the register take in what a list now says. Returns the transponders that this has changed. */
  takeList(source: ListSource, rows: ListRow[]): { changed: string[]; takeBack: () => void } {
    const list = new ListImport(this.register, this.transponders);
    let changed: string[] | undefined;
    try {
      changed = list.take(source, rows);
      return { changed, takeBack: () => list.takeBack() };
    } finally {
      // A list that has passed a card's limit of corrections is taken as far as it got.
      if (changed?.length !== 0) this.register.commit();
    }
  }

  foresee(rows: ListRow[]): Foreseen {
    return foresee(this.register, rows);
  }

  respellings(): Respelling[] {
    return respellingsIn(this.register).map(({ transponder, from, to }) => ({ transponder, from, to }));
  }

  private storeChanged(): void {
    if (this.feed.isOn) this.feed.follow(this.currentSession());
    this.listener.changed();
  }

  private holderFor({ transponder }: Lap, raced: Assignment | undefined): Assignment {
    this.transponders.heardLap();
    if (raced?.driverId && raced.class) this.transponders.noteRaced(raced.driverId, raced.class);
    return this.register.assignmentOf(transponder);
  }

  private tellOfJudgedLap(sessionFile: string, endUs: number | undefined): void {
    const timesUs = endUs === undefined ? undefined : [endUs];
    this.racing?.lapsJudged(sessionFile, timesUs).catch((error: unknown) => this.warn(asProblem(error)));
  }

  private placesToCorrect(): string[] {
    const { runningFile } = this.store.sessions;
    if (runningFile === null) return [];
    const linked = this.racing?.placesLinkedTo(runningFile) ?? [];
    this.hasCorrectedThePast ||= this.sessions().some(({ file }) => file !== runningFile && linked.includes(file));
    return [...new Set([runningFile, ...linked])];
  }

  private earlierSessionsOfTheDay(): string[] {
    const { runningFile, current } = this.store.sessions;
    const earlier = this.sessions().filter(({ file, day }) => day === current.day && file !== runningFile);
    this.hasCorrectedThePast ||= earlier.length > 0;
    return earlier.map(({ file }) => file);
  }

  private followCorrectionsOfFinishedSessions(): void {
    if (!this.hasCorrectedThePast) return;
    this.hasCorrectedThePast = false;
    const { history } = this.store.sessions;
    history.outdate('stale');
    void history.refresh();
  }

  private hasSeen(transponder: string): boolean {
    const isInRace = this.racing?.hasCar(transponder) ?? false;
    return isInRace || this.liveStandings().hasTransponder(transponder);
  }

  /** Makes the register from what an earlier release has stored. Until it is on disk, the older files stay as they are. */
  private takeOverOlderFiles(settings: SessionSettings, renames: OlderSettings['renames']): void {
    const { register, olderFiles } = this;
    const { writer, sessions } = this.store;
    const isOlderFolder = olderFiles.exist || sessions.catalog.all.length > 0;
    if (!this.isRegisterRead && isOlderFolder) {
      const dialogRows = collectRows(
        settings.roster.map((row, index) => [index + 1, row]),
        () => undefined,
      ).filter(({ transponder }) => transponder !== '');
      const lists = new ListImport(register, this.transponders);
      const usesFile = settings.rosterFile !== '' || isRestored(this.folder);
      olderFiles.readInto(register, lists, { dialogRows, usesFile, renames }, this.warn);
      // Release 1 showed a lap that was stored with no name under its transponder's present one.
      if (sessions.isOfRelease1)
        for (const { transponder } of register.cards()) this.transponders.claimNamelessLaps(transponder);
      if (register.cards().length + register.forgotten.size > 0) register.commit();
    }
    this.isRegisterRead = true;
    if (writer.hasRoom) olderFiles.remove();
  }

  /** The lists that the backup's flow had, and this one lacks, go on as if they had been uploaded. */
  private keepListsOfRestoredFlow({ roster, rosterFile }: SessionSettings): void {
    const { register } = this;
    const lacking = { dialog: roster.length === 0, file: rosterFile === '' };
    for (const card of register.cards()) register.putCard(withoutLists(card, lacking));
    register.commit();
    unmark(this.folder, this.store.writer);
  }

  private watchClock(checks = 0): void {
    clearTimeout(this.clockTimer);
    this.clockTimer = setTimeout(() => this.watchClock(checks + 1), CLOCK_CHECK_MS).unref();
    this.checkClock(checks % CHECKS_PER_QUESTION === 0).catch((error: unknown) => this.warn(asProblem(error)));
  }

  private async checkClock(asksHost: boolean): Promise<void> {
    const { sessions, writer } = this.store;
    const { clock } = sessions;
    sessions.checkClock();
    const isSynchronised = asksHost && (await isHostSynchronised());
    if (isSynchronised && !clock.isSure && writer.hasRoom) sessions.correctClock(() => clock.synchronise(0));
  }
}
