import type { Driver, ListRow, Respelling } from './drivers';
import type { ShownLap, Told, Who } from './laps';
import type { Rules } from './race';

export interface Bounds {
  shortest: number;
  longest: number;
  /** How many times between two crossings fell into each second. The last holds all longer ones. */
  histogram: number[];
}

/** The answer of `desk/state`. A part is null where its node is not on the track. */
export interface DeskState {
  hasPassword: boolean;
  /** Without a login the list of changes is empty. */
  isLoggedIn: boolean;
  /** Nobody has set the timer up yet, and it has timed one session at most, and no race. */
  isNew: boolean;
  /** The one that crossed last comes first. */
  heard: (Who & { agoMs: number | null })[];
  /** The first of the names that a list has changed. It is empty without a login. */
  respellings: Respelling[];
  bounds: Bounds | null;
  lastAnswer: Told | null;
  /** `date` is that of the last backup. A later one `isUnconfirmed` until a marshal has seen it saved. Only an empty timer can be restored. */
  backup: { date: string | null; isOld: boolean; isUnconfirmed: boolean; canRestore: boolean };
  /** The last race's, or else the dialog's. */
  rules: Rules | null;
  /** The newest change comes first. */
  changes: { local: string; said: Told }[];
}

/** The answer of `desk/drivers`. */
export interface DeskDrivers {
  drivers: Driver[];
  classes: string[];
}

export type NamedLap = ShownLap & { driver: string | null };

/** The answer of `desk/laps`. */
export interface DeskLaps {
  /** These are the latest laps, oldest first. */
  laps: NamedLap[];
  doubts: { lap: NamedLap; beforeMs: number | null; afterMs: number | null }[];
  doubtCount: number;
}

export type ColumnRole =
  'transponder' | 'name' | 'firstName' | 'lastName' | 'spoken' | 'class' | 'carNumber' | 'member';

/** What `desk/roster` has understood. */
export interface RosterPreview {
  columns: { heading: string; samples: string[]; role: ColumnRole | null }[];
  /** Only the first rows are shown. `count` says how many there are. */
  drivers: ListRow[];
  count: number;
  notes: string[];
  /** The transponders, as they are now, of which the list would take back something that a marshal has set. */
  overruled: Who[];
  /** Why it cannot be used as it stands. */
  error: string | null;
}

/** `desk/devices` is a list of these. */
export interface SoundDevice {
  name: string;
  description: string;
}
