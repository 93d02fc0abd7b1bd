import type { Who } from './laps';

/** One of `time` and `laps` is set. Times are in seconds. */
export interface Rules {
  time: number | null;
  laps: number | null;
  start: 'grid' | 'staggered' | 'gate';
  finish: 'own' | 'leader';
  first: 'auto' | 'lap' | 'line';
  countdown: number;
  grace: number;
  /** Blank for all. */
  class: string;
  /** Transponders; none for all. */
  drivers: string[];
}

/** `waiting`: for the gate's pulse, or for the first car of a staggered start. */
export type RaceState = 'countdown' | 'waiting' | 'running' | 'finished' | 'abandoned';

/** Why a result may not be whole, or was cut short. */
export type RaceNote = 'gap' | 'clock' | 'start' | 'blind' | 'full' | 'joined' | 'stopped';

export interface Correction {
  number: number;
  kind: 'add' | 'remove' | 'seconds' | 'laps' | 'disqualify' | 'shortest';
  /** Blank for `shortest`. */
  transponder: string;
  /** The lap's number, or the amount. */
  value: number;
}

export interface Placing extends Who {
  /** Null for one who is disqualified. */
  place: number | null;
  /** Both with the penalties. */
  laps: number;
  totalMs: number;
  lastMs: number | null;
  bestMs: number | null;
  /** Behind the leader: whole laps, or if that is none, time. */
  lapsDown: number;
  gapMs: number;
  predicted: { laps: number; totalMs: number } | null;
  finished: boolean;
  corrected: boolean;
}

export interface RaceHead {
  id: number;
  state: RaceState;
  rules: Rules;
  /** When it was started, in the track's zone. */
  local: string;
  /** The countdown while there is one, else the time since the start. */
  seconds: number;
  /** The time is up, or the first car has its laps. */
  flag: boolean;
  notes: RaceNote[];
  /** With the note `joined`. */
  suggestedShortest: number | null;
  corrections: Correction[];
}

export interface Result extends Placing {
  lapsMs: number[];
  /** When the first lap began, where the first crossing was lap 0. */
  lineMs: number;
  /** The numbers of the laps that are about twice as long as usual. */
  doubled: number[];
}

/** The answer of `race`. */
export interface RaceReport extends RaceHead {
  session: string | null;
  results: Result[];
}

/** `page/races` is a list of these. */
export type RaceSummary = Pick<RaceHead, 'id' | 'state' | 'rules' | 'local'> & { winner: Who | null };
