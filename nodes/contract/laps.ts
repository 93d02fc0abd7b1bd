// This folder holds what the server and the page say to each other. Both are typed against it, so it has types only.

/** A text in each of the page's languages. */
export type Told = Record<'de' | 'en' | 'ja', string>;

export interface Who {
  transponder: string;
  driver: string | null;
  /** A driver's id never changes, whatever becomes of the name. */
  driverId: string | null;
  class: string | null;
  carNumber: string | null;
}

export interface Figures {
  /** This includes the `doubted` laps, which count in no other figure but `lastMs`. */
  laps: number;
  doubted: number;
  lastMs: number | null;
  bestMs: number | null;
  meanMs: number | null;
  medianMs: number | null;
  best3Ms: number | null;
  consistency: number | null;
}

/** A lap as the page shows it. A flag that is false is left out, to keep the stream small. */
export interface ShownLap {
  transponder: string;
  lapNumber: number;
  lapTimeMs: number;
  stint: number;
  best?: 'track' | 'personal' | 'session';
  doubt?: 'joined' | 'fast' | 'gap';
  struck?: true;
  confirmed?: true;
  recovered?: true;
}

/** One driver in one class, however many transponders. `transponder` is the one that crossed last. */
export interface Row extends Omit<Who, 'driverId'>, Figures {
  key: string;
  /** Of two equal best laps, the one with the lower order came first. */
  order: number;
  onTrack: boolean;
  personalBestMs: number | null;
  last: ShownLap | null;
}

export interface RecordLap extends Who {
  lapTimeMs: number;
  lapNumber: number;
  session: string;
}

/** The answer of `page/session`. */
export interface SessionReport {
  label: string;
  rows: Row[];
  /** Whether the session's times are runs from a gate. */
  isRuns: boolean;
  /** Its file has damaged lines, so laps may be missing. */
  isDamaged: boolean;
}

/** The answer of `page/driver`. */
export interface DriverLaps {
  row: Row | null;
  laps: ShownLap[];
  isRuns: boolean;
}

/** `page/season` is a list of these, oldest first. */
export interface SeasonDay {
  session: string;
  laps: number;
  bestMs: number;
  medianMs: number;
}

/** The answer of `page/key`. The key is blank for a driver who has been forgotten. */
export interface FollowedDriver {
  key: string;
  name: string;
}
