import type { Who } from './laps';

/** How a season is scored. */
export interface SeasonPlan {
  /** By overall place. Past the list, each place has one fewer, down to 0. */
  points: number[];
  /** They are added by qualifying place, and end with the list. */
  qualifying: number[];
  /** So many of a driver's best rounds count. With null, all do. */
  count: number | null;
  ties: 'wins' | 'shared';
}

export interface SeasonRound {
  /** It counts from 1. */
  round: number;
  /** It is null for a round that the timer did not run, and so is `local`. */
  meeting: number | null;
  name: string;
  local: string | null;
  state: 'running' | 'provisional' | 'final';
}

/** What one round has given one driver. */
export interface RoundScore {
  points: number;
  counts: boolean;
  /** It is left out for a driver who did not score by a place. */
  place?: number;
  isByHand?: true;
  /** It may not be dropped. */
  isKept?: true;
}

export interface SeasonStanding {
  place: number;
  points: number;
  wins: number;
  rounds: RoundScore[];
  /** Where another has the same points: the place of which the one ahead has more, or `shared`. */
  tie: number | 'shared' | null;
}

export type SeasonRow = Who & SeasonStanding;

export interface SeasonClass {
  class: string;
  table: SeasonRow[];
}

export interface SeasonSummary {
  id: number;
  name: string;
  state: 'running' | 'ended';
}

/** The answer of `season`. */
export interface SeasonReport extends SeasonSummary {
  plan: SeasonPlan;
  rounds: SeasonRound[];
  /** It has as many rounds as a season can have, so no later meeting counts. */
  isFull: boolean;
  /** A file that it rests on is lost or damaged. An ended season then keeps to its stored table. */
  isDamaged: boolean;
  classes: SeasonClass[];
}

export type SeasonOptions = Partial<SeasonPlan & { name: string }>;

export type SeasonAction =
  | { action: 'start' | 'plan'; options: SeasonOptions }
  | { action: 'end' }
  | { action: 'add' | 'remove'; meeting: number }
  /** The desk gives the `driverId`. With `points` null, the meeting decides again. */
  | {
      action: 'score';
      transponder: string;
      driverId?: string;
      class?: string;
      round: number;
      points: number | null;
      keep?: boolean;
    };
