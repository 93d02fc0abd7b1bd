import type { Driver } from '../roster/driver';
import { Roster } from '../roster/roster';
import { followRosterFile } from '../roster/roster-file';
import { type Problem, asProblem } from '../shared/texts';
import { Neighbours } from './health';
import { type SessionSettings, dialogDrivers } from './settings';
import { LapStore, type StoreListener } from './store';

/** All that one amb-session node knows of its track. The paths in its settings are absolute. */
export class Track {
  title = '';
  readonly store: LapStore;
  roster: Roster;
  readonly neighbours = new Neighbours();
  private listProblem: Problem | null = null;
  private fileProblem: Problem | null = null;
  private stopFollowing: (() => void) | undefined;

  constructor(
    folder: string,
    private listener: StoreListener,
  ) {
    this.store = new LapStore(folder, { changed: () => this.listener.changed(), warn: (p) => this.listener.warn(p) });
    this.roster = new Roster(folder, this.store.writer);
    this.store.writer.refuseIfUnreadable(() => this.roster.load((problem) => listener.warn(problem)));
  }

  get isBroken(): boolean {
    return this.store.writer.isRefusing;
  }

  /** Starts, or goes on for another node. */
  attach(settings: SessionSettings, listener: StoreListener): void {
    const warn = (problem: Problem): void => listener.warn(problem);
    [this.listener, this.title, this.listProblem, this.fileProblem] = [listener, settings.title, null, null];
    this.stopFollowing?.();
    this.store.reopen();
    let drivers: Driver[] = [];
    try {
      drivers = dialogDrivers(settings);
    } catch (error) {
      warn((this.listProblem = asProblem(error)));
    }
    this.roster.configure(drivers, settings.rosterFile !== '');
    if (settings.rosterFile === '') return;
    this.stopFollowing = followRosterFile(settings.rosterFile, settings.rosterEncoding, {
      read: (found) => {
        this.roster.setFromFile(found);
        this.fileProblem = null;
        listener.changed();
      },
      broken: (problem) => {
        warn((this.fileProblem = problem));
        listener.changed();
      },
      warn,
    });
  }

  get rosterProblem(): Problem | null {
    return this.listProblem ?? this.fileProblem;
  }

  close(): Promise<void> {
    this.stopFollowing?.();
    return this.store.close();
  }
}
