import { type Text, asProblem } from '../../base/texts';
import { Neighbours } from '../../track/neighbours';
import { Roster } from '../drivers/roster';
import { RosterSources } from '../drivers/sources';
import { Naming } from './naming';
import type { SessionSettings } from './settings';
import { LapStore } from './store';
import { isHostSynchronised } from './time-sync';

const CLOCK_CHECK_MS = 60_000;

export interface LogbookListener {
  changed(): void;
  warn(problem: Text): void;
}

/** All that one amb-session node keeps. The paths in its settings are absolute. */
export class Logbook {
  title = '';
  readonly store: LapStore;
  readonly roster: Roster;
  readonly sources: RosterSources;
  readonly naming: Naming;
  /** On a track, the track's. */
  neighbours = new Neighbours();
  private clockTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly folder: string,
    private listener: LogbookListener,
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

  /** Starts, or goes on for another node. */
  attach(settings: SessionSettings, listener: LogbookListener): void {
    this.listener = listener;
    this.title = settings.title;
    this.store.writer.reopen();
    this.store.sessions.history.reopen();
    this.sources.follow(settings);
    this.watchClock();
  }

  /** Resolves when the standings and the records show all that has been noted. */
  async settled(): Promise<void> {
    const { open, history } = this.store.sessions;
    await Promise.allSettled([open.settled(), history.idle()]);
  }

  async close(): Promise<void> {
    const { sessions, writer } = this.store;
    clearTimeout(this.clockTimer);
    this.sources.stop();
    await Promise.all([sessions.history.close(), writer.close()]);
    await sessions.digests.saving;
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
