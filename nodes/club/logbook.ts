import type { Problem } from '../base/texts';
import type { ListedDriver } from '../contract/desk';
import { Slot } from '../track/slots';
import type { Identity } from './drivers/roster';
import type { DateSource } from './sessions/club-clock';
import type { Digest } from './sessions/digests';
import type { Records } from './sessions/records';
import type { Session } from './sessions/session-files';
import type { Driving, MarkedLap } from './standings/lap';
import type { Standings } from './standings/standings';

export type { DateSource, Identity, Session };

export interface StoreHealth {
  /** Why nothing is being stored. */
  problem: Problem | null;
  /** The files cannot be read, so no question about laps has a true answer. */
  isUnreadable: boolean;
  counters: { waiting: number; stored: number; duplicates: number; lost: number; damagedLines: number };
  /** Why the roster file is not used, and what else there is to say of the lists. */
  rosterProblem: Problem | null;
  rosterNotes: Problem[];
}

/** All that the rest of the package may ask of amb-session's store. No question changes anything. */
export interface Logbook {
  readonly title: string;
  readonly clock: { now(): number; local(atMs?: number): string; readonly source: DateSource };
  readonly records: Pick<Records, 'track' | 'personal' | 'classes' | 'all'>;
  readonly drivers: {
    identify(transponder: string): Identity;
    driverOf(transponder: string): ListedDriver;
    drivers(): ListedDriver[];
  };
  health(): StoreHealth;
  /** Resolves when the standings and the records show all that has been noted. */
  settled(): Promise<void>;

  /** The session to show: the running one, or the one that the next lap will start. */
  currentSession(): Session;
  /** The sessions that have laps, oldest first. */
  sessions(): readonly Session[];
  /** The current session's standings. They are in memory. */
  liveStandings(): Standings;
  /** Any session's standings. Those of a finished one are read from its file. */
  standingsOf(session: Session): Promise<Standings>;
  /** A session's figures for each driver. They are cached, so that no lap has to be read. */
  digestOf(session: Session): Promise<Digest>;
  /** Visits each lap of a session, with its driver, class and doubt as they stand now, and resolves to the standings. */
  eachLap(session: Session, visit: (entry: MarkedLap, who: Omit<Driving, 'from'>) => void): Promise<Standings>;
}

export const LOGBOOK = new Slot<Logbook>();
