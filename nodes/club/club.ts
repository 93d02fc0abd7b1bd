import { forEachSlowly } from '../base/slowly';
import { type Text, asProblem } from '../base/texts';
import { Roster } from './drivers/roster';
import { RosterSources } from './drivers/lists/sources';
import type { Logbook, StoreHealth } from './logbook';
import type { Digest } from './sessions/digests';
import { LoadedSession } from './sessions/loaded-session';
import { Naming } from './sessions/naming';
import type { Session } from './sessions/session-files';
import { LapStore } from './sessions/store';
import { isHostSynchronised } from './sessions/time-sync';
import type { SessionSettings } from './settings';
import { doubtOf, drivingOf } from './standings/lap';
import { Standings } from './standings/standings';

const CLOCK_CHECK_MS = 60_000;
const NO_STANDINGS = new Standings();

export interface ClubListener {
  changed(): void;
  warn(problem: Text): void;
}

/** All that one amb-session node keeps: its laps and its drivers. Other nodes know it only as a `Logbook`. */
export class Club implements Logbook {
  title = '';
  readonly store: LapStore;
  readonly roster: Roster;
  readonly sources: RosterSources;
  readonly naming: Naming;

  private clockTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly folder: string,
    private listener: ClubListener,
  ) {
    const warn = (problem: Text): void => this.listener.warn(problem);
    const changed = (): void => this.listener.changed();
    this.store = new LapStore(folder, {
      changed,
      warn,
      driving: (transponder) => this.naming.driving(transponder),
      dayEnded: (agoMs) => this.naming.dayEnded(agoMs),
    });
    const { writer, sessions } = this.store;
    this.roster = new Roster(folder, writer);
    this.naming = new Naming(sessions, this.roster);
    this.sources = new RosterSources(this.roster, {
      warn,
      changed: () => {
        changed();
        if (writer.hasRoom)
          this.naming.follow().then(changed, (error: unknown) => writer.hasRoom && warn(asProblem(error)));
      },
    });
    writer.refuseIfUnreadable(() => {
      this.store.load();
      this.roster.load(warn);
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
    return this.roster;
  }

  /** Starts, or goes on for the node that a deploy has put in its predecessor's place. The settings' paths are absolute. */
  attach(settings: SessionSettings, listener: ClubListener): void {
    this.listener = listener;
    this.title = settings.title;
    this.store.writer.reopen();
    this.store.sessions.history.reopen();
    this.sources.follow(settings);
    this.watchClock();
  }

  health(): StoreHealth {
    const { writer, counters } = this.store;
    return {
      problem: writer.problem,
      isUnreadable: writer.isRefusing,
      counters: { waiting: writer.waiting, ...counters },
      rosterProblem: this.sources.problem,
      rosterNotes: this.sources.notes,
    };
  }

  async settled(): Promise<void> {
    const { open, history } = this.store.sessions;
    await Promise.allSettled([open.settled(), history.idle()]);
  }

  currentSession(): Session {
    return this.store.sessions.current;
  }

  sessions(): readonly Session[] {
    return this.store.sessions.catalog.all;
  }

  liveStandings(): Standings {
    const { current, open } = this.store.sessions;
    return current === open.session ? open.standings : NO_STANDINGS;
  }

  async standingsOf(session: Session): Promise<Standings> {
    const { open, files } = this.store.sessions;
    if (session === open.session) return open.standings;
    const loaded = await LoadedSession.readSlowly(files, session);
    return loaded.standings;
  }

  digestOf(session: Session): Promise<Digest> {
    return this.store.sessions.digestOf(session);
  }

  async eachLap(session: Session, visit: Parameters<Logbook['eachLap']>[1]): Promise<Standings> {
    const standings = await this.standingsOf(session);
    await forEachSlowly(this.store.sessions.files.read(session), (reading) => {
      if (reading.kind !== 'lap') return;
      const { lap } = reading;
      const stated = {
        transponder: lap.transponder,
        driver: lap.driver,
        class: typeof lap.driverClass === 'string' ? lap.driverClass : null,
      };
      const drivings = standings.runnersOf(lap.transponder).map((runner) => runner.who);
      const who = drivingOf(drivings, lap) ?? stated;
      visit(
        { ...reading, lap: { ...lap, driver: who.driver, driverClass: who.class ?? null, doubt: doubtOf(reading) } },
        who,
      );
    });
    return standings;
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
    await Promise.all([sessions.history.close(), writer.close()]);
    await sessions.digests.idle();
  }

  private watchClock(): void {
    const { sessions, writer } = this.store;
    clearTimeout(this.clockTimer);
    this.clockTimer = setTimeout(() => this.watchClock(), CLOCK_CHECK_MS).unref();
    void isHostSynchronised().then((isSynchronised) => {
      const { clock } = sessions;
      const isNews = isSynchronised && !clock.isSure && writer.hasRoom;
      if (isNews) sessions.correctClock(() => clock.synchronise(0));
      else clock.check();
    });
  }
}
