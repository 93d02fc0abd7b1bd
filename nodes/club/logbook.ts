import type { Problem } from '../base/texts';
import type { Who } from '../contract/laps';
import { Slot } from '../track/slots';
import { Track } from '../track/track';
import type { Register } from './drivers/register';
import type { DateSource } from './sessions/club-clock';
import type { Records } from './sessions/records';
import type { Session } from './sessions/session-files';
import { type Identity, type MarkedLap, whoOf } from './standings/lap';
import type { Standings } from './standings/standings';

export type { DateSource, Session };

export interface StoreHealth {
  /** Why nothing is being stored. */
  problem: Problem | null;
  /** The files cannot be read, so no question about laps has a true answer. */
  isUnreadable: boolean;
  counters: { waiting: number; stored: number; duplicates: number; lost: number };
  /** The labels of the sessions that may lack laps. */
  damagedSessions: string[];
  /** Why the roster file is not used, and what else there is to say of the lists. */
  rosterProblem: Problem | null;
  rosterNotes: Problem[];
}

/** One driver's laps with one transponder, from a lap number on. The median is over all their transponders. */
export interface DriverInSession {
  who: Identity;
  from: number;
  laps: number;
  bestMs: number | null;
  medianMs: number | null;
}

/** All that the rest of the package may ask of amb-session's store. No question changes anything. */
export interface Logbook {
  readonly title: string;
  readonly clock: {
    now(): number;
    local(atMs?: number): string;
    readonly source: DateSource;
    readonly offsetMs: number;
  };
  readonly records: Pick<Records, 'track' | 'personal' | 'classes' | 'all'>;
  readonly drivers: Pick<
    Register,
    | 'assignmentOf'
    | 'identify'
    | 'spokenFor'
    | 'driver'
    | 'drivers'
    | 'rows'
    | 'isSameClass'
    | 'isForgotten'
    | 'version'
  >;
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
  /** Who drove in a session. This is cached, so that no lap has to be read. */
  driversOf(session: Session): Promise<DriverInSession[]>;
  /** Visits each lap of a session, with its driver, class and doubt as they stand now, and resolves to the standings. */
  eachLap(session: Session, visit: (entry: MarkedLap, who: Identity) => void): Promise<Standings>;
}

export const LOGBOOK = new Slot<Logbook>();

/** What the store asks of amb-race. */
export interface RaceInHand {
  /** The class in which a transponder was racing at this time on the decoder's clock, if it was. */
  classAt(transponder: string, timeUs: number): string | undefined;
  hasCar(transponder: string): boolean;
}

export const RACE_IN_HAND = new Slot<RaceInHand>();

/** What amb-race may change in the session that a race was driven in. */
export interface RaceSession {
  /** Strikes out the laps that end or begin at a crossing. Resolves to the ids of those that were not struck before. */
  strikeAround(transponders: string[], timeUs: number): Promise<string[]>;
  putBack(ids: string[]): Promise<void>;
}

export const RACE_SESSIONS = new Slot<(session: Session) => RaceSession>();

/** Tells whose a transponder is at present. */
export function whoHas({ drivers }: Logbook, transponder: string): Who {
  return whoOf(drivers.identify(drivers.assignmentOf(transponder)));
}

/** The name that a marshal has set at the desk, or else the title in amb-session's dialog. */
export function clubNameOf({ club, slots }: Pick<Track, 'club' | 'slots'>): string {
  return club.look.name || (slots.get(LOGBOOK)?.title ?? '');
}
