import type { RecordLap, Row, ShownLap, Told, Who } from './laps';
import type { LiveMeeting } from './meeting';
import type { Placing, RaceHead } from './race';

export interface Head {
  /** The version of the page's files. A page of another version reloads itself. */
  version: string;
  /** These are the club's name, its colour, and the version of its logo. Each may be blank. */
  title: string;
  colour: string;
  logo: string;
  /** The laps come from a simulated decoder. */
  isDemo: boolean;
  /** It changes with the last season's table, and is blank for a club that has no season. */
  season: string;
  session: string;
  /** It changes with every command, which makes the page fetch its data again. */
  revision: string;
  trackRecord: RecordLap | null;
  classRecords: RecordLap[];
  /** The host's address on the club's network. */
  address: string | null;
}

export interface Speaker<T> {
  ok: boolean;
  cause: T | null;
  enabled: boolean;
  beep: boolean;
  /** It is blank for the host's default. */
  device: string;
  language: string;
  volume: number;
  classes: string[];
  /** Until a call has been made, nothing shows whether it works. */
  hasSpoken: boolean;
}

export interface PageHealth {
  version: string;
  /** A decoder is out of reach in another subnet, which no cable mends. */
  decoder: { heard: boolean; isOutOfReach: boolean; cause: Told | null };
  readings: { noise: number | null; temperature: number | null; inputVoltage: number | null };
  counters: Partial<Record<'recovered' | 'missed' | 'damaged' | 'unknown', number>>;
  store: { ok: boolean; cause: Told | null };
  upload: { backlog: number; refused: number; enabled: boolean; cause: Told | null } | null;
  speaker: Speaker<Told> | null;
  /** Nodes of the track that do not work. */
  faults: { node: string; cause: Told }[];
  damagedSessions: string[];
  /** What damage in other files may have cost. */
  damage: Told[];
  /** The passings that were given up today. */
  lost: Told[];
  rosterOk: boolean;
  rosterNotes: Told[];
  weak: (Who & { strength: number; fieldStrength: number })[];
  parked: Who[];
  advice: { shortestLap: number; suggested: number } | null;
  date: { local: string; source: 'host' | 'decoder' | 'set' | 'synchronised' };
}

export interface LatestLap extends ShownLap {
  /** The key of its driver's row. */
  key: string;
  order: number;
}

/** All that is live on the page. Each part is a table, of which only the changed entries are sent. */
export interface Live {
  head: Head;
  health: PageHealth;
  rows: Record<string, Row>;
  /** These cars have crossed, and are on the first lap of a stint. They have the keys that their rows have, or will have. */
  out: Record<string, Who>;
  latest: Record<string, LatestLap>;
  /** The last gate's runs. `isRuns` is false where times are laps. */
  gate: { isRuns?: boolean };
  runs: Record<string, Pick<LatestLap, 'key' | 'lapTimeMs' | 'doubt'>>;
  /** `shown` is set while a race runs, and for a little after it. */
  race: { shown?: Omit<RaceHead, 'seconds'> | null; seconds?: number };
  cars: Record<string, Placing & { order: number }>;
  /** `shown` is set while a meeting runs, and `seconds` while it counts down to its next race. */
  meeting: { shown?: LiveMeeting | null; seconds?: number | null };
}

/** One event of the stream. The first has everything. Its `rows` are packed. */
export interface Patch {
  set?: Record<string, Record<string, unknown>>;
  drop?: Record<string, string[]>;
}
