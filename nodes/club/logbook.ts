import type { Problem } from '../base/texts';
import type { Who } from '../contract/laps';
import type { ListRow, Respelling } from '../contract/drivers';
import { Slot } from '../track/slots';
import { Track } from '../track/track';
import type { Foreseen } from './drivers/list-preview';
import type { Register } from './drivers/register';
import type { DateSource } from './sessions/club-clock';
import type { Claim, Lineup } from './sessions/race-claims';
import type { Records } from './sessions/records';
import type { Session } from './sessions/session-files';
import type { DateCorrection } from './sessions/sessions';
import { type Identity, type MarkedLap, type VoidLap, whoOf } from './standings/lap';
import type { Standings } from './standings/standings';

export type { Claim, DateCorrection, DateSource, Lineup, Session };
export { endsDay } from './sessions/timeline';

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
    | 'driverIdOf'
    | 'idCalled'
    | 'nameOf'
    | 'spokenFor'
    | 'driver'
    | 'drivers'
    | 'rows'
    | 'isSameClass'
    | 'isForgotten'
    | 'version'
  >;
  /** Tells what uploading a list would do. */
  foresee(rows: ListRow[]): Foreseen;
  /** The names that a list has changed, and that a marshal has yet to call a typo or a handover. */
  respellings(): Respelling[];
  health(): StoreHealth;
  /** Resolves when the standings and the records show all that has been noted. */
  settled(): Promise<void>;

  /** How long the track has been empty. */
  restMs(): number;
  /** The same by the date alone. It is longer if that was corrected after a start, and no lap has come since. */
  restMsByDate(): number;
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

/** What amb-session asks of amb-race, and tells it. */
export interface Racing {
  /** Who drove in the last race, as far as that is known by this time on the decoder's clock. */
  lineupAt(timeUs: number): Lineup | undefined;
  /** Whether a transponder is in the last race, or in the running meeting. */
  hasCar(transponder: string): boolean;
  /** The other sessions, and the meetings, that a correction of a name in this session reaches. */
  placesLinkedTo(sessionFile: string): string[];
  /** Laps that ended at these times, or at any, have been struck out, doubted or let count. Resolves when the results show it. */
  lapsJudged(sessionFile: string, timesUs?: number[]): Promise<void>;
  dateCorrected(correction: DateCorrection): void;
  /** The first lap of a club day has come, after a rest of this length. */
  dayBegan(restMs: number): void;
  /** Resolves when all that it has been told is on disk. */
  saved(): Promise<void>;
}

export const RACING = new Slot<Racing>();

/** A session in which a race was driven. */
export interface RaceSession {
  /** Takes in who drove the race's laps, and which crossings never happened. Resolves when the standings and records show it. */
  follow(lineup: Lineup): Promise<void>;
  voidLaps(): Promise<readonly VoidLap[]>;
  /** Release 3 struck the laps around a false crossing out by their ids. */
  putBack(ids: string[]): Promise<void>;
  saved(): Promise<void>;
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
