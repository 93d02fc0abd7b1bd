import type { Driver } from '../roster/driver';
import { Roster } from '../roster/roster';
import { followRosterFile } from '../roster/roster-file';
import { type Problem, asProblem } from '../shared/texts';
import { Neighbours } from './health';
import { type SessionSettings, dialogDrivers } from './settings';
import { LapStore, type StoreListener } from './store';

/** All that one amb-session node knows of its track. The paths in its settings are absolute. */
export class Track {
  readonly title: string;
  readonly store: LapStore;
  readonly roster: Roster;
  readonly neighbours = new Neighbours();
  private listProblem: Problem | null = null;
  private fileProblem: Problem | null = null;
  private readonly stopFollowing: (() => void) | undefined;

  constructor(settings: SessionSettings, listener: StoreListener) {
    const warn = (problem: Problem): void => listener.warn(problem);
    let drivers: Driver[] = [];
    try {
      drivers = dialogDrivers(settings);
    } catch (error) {
      warn((this.listProblem = asProblem(error)));
    }
    this.title = settings.title;
    this.store = new LapStore(settings.folder, listener);
    this.roster = new Roster(drivers, settings.folder, this.store.writer);
    this.store.writer.refuseIfUnreadable(() => this.roster.load(settings.rosterFile !== '', warn));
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
