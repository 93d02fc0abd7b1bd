import type { Who } from './laps';
import type { HoleCause, Rules } from './race';

/** How one class is raced. Of each pair of a time and a number of laps, one is set. */
export interface Plan extends Pick<Rules, 'time' | 'laps' | 'start' | 'finish' | 'first' | 'countdown' | 'grace'> {
  rounds: number;
  /** How many rounds count, where the ranking is by points. */
  count: number;
  rank: 'points' | 'run' | 'lap';
  /** The most cars in a race. */
  heat: number;
  legs: number;
  legCount: number;
  /** The legs of each final but A. Without it they have as many as A. */
  lowerLegs?: number;
  /** So many of each lower final rise into the next. */
  bump?: number;
  /** Whether a final's second leg has its grid reversed. */
  reverse: boolean;
  finalTime: number | null;
  finalLaps: number | null;
  finalStart: Rules['start'];
}

export const legsOf = ({ legs, lowerLegs = legs }: Plan, final: number): number =>
  final === 1 ? legs : Math.min(legs, lowerLegs);

/** What is left out stays as it was planned, or takes its default. */
export type PlanOptions = Partial<{ [Name in keyof Plan]: NonNullable<Plan[Name]> }>;

/**
 * Which race of a meeting this is. All numbers count from 1, and the A final is final 1. `of` counts the heats, or the legs.
 * `with` has the other classes that run in it, and `rising` says how many rise from it into the next final.
 */
export type RaceLabel = { class: string; with?: string[]; of: number } & (
  { stage: 'round'; round: number; heat: number } | { stage: 'final'; final: number; leg: number; rising?: number }
);

/** The classes of a race, as they stand in its name. */
export const classesIn = (label: RaceLabel): string => [label.class, ...(label.with ?? [])].filter(Boolean).join(' + ');

export const finalLetter = (final: number): string => 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'[final - 1] ?? String(final);

/** A driver in a class of a meeting. */
export interface Entered extends Who {
  entry: number;
}

/** A driver's result in one race. */
export interface Run {
  laps: number;
  totalMs: number;
  /** The best whole lap. */
  bestMs: number | null;
  disqualified: boolean;
}

export interface ScoredRun {
  /** It is null if the driver did not start. */
  run: Run | null;
  /** It is null where the ranking is not by points, and in a round that is not complete. */
  points: number | null;
  counts: boolean;
}

/** What set a driver apart from another with the same points: the best points, the dropped ones, a run, or a lap. */
export type TieBreak = 'points' | 'dropped' | 'run' | 'lap';

export interface Standing {
  place: number;
  points: number | null;
  /** There is one for each round, or each leg, that has begun. */
  runs: ScoredRun[];
  tieBreak: TieBreak | null;
}

export type RankingRow = Entered & Standing & { final?: number; isPlacedByHand?: true };

/** An overall result as a table for each final. If the director has placed a driver among another final's, it is one table. */
export function tablesOf(overall: RankingRow[]): { final: number | null; rows: RankingRow[] }[] {
  const finals = overall.map(({ final = 1 }) => final);
  if (finals.some((final, index) => final < (finals[index - 1] ?? 1)))
    return [{ final: null, rows: overall.map((row) => ({ ...row, points: null, runs: [] })) }];
  return Array.from(new Set(finals)).map((final) => ({ final, rows: overall.filter((row) => row.final === final) }));
}

export interface ClassReport {
  class: string;
  /** It is null while the class has entries, and no plan. */
  plan: Plan | null;
  /** The class whose races it runs in, if it has none of its own. */
  with?: string;
  /** How many rounds there are, now that some may have been dropped or added. */
  rounds: number;
  entries: (Entered & { heat: number; final: number | null })[];
  /** They are counted before anybody rises, and over all classes that share the finals. */
  finalSizes: number[];
  qualifying: RankingRow[];
  overall: RankingRow[];
  /** No final is still to come, so `overall` is the result. */
  isComplete: boolean;
  /** These finals were not run, so the qualifying order stands for them. */
  unrunFinals: number[];
  /** One of the class's races has an open question, or the meeting's file has damage that nobody has accepted. */
  provisional: boolean;
  /** The class's races that have a hole. */
  notes: { race: number; label: RaceLabel; note: HoleCause }[];
  /** These finals were run before a correction changed the qualifying order, and stand as they were run. */
  outdatedFinals: number[];
}

export interface PlannedRace {
  key: string;
  name: string;
  label: RaceLabel;
  state: 'waiting' | 'skipped' | 'running' | 'finished';
  /** The id of the race, once it has been started. */
  race: number | null;
  provisional: boolean;
  /** When it was started, or is expected to start, as `19:35`. */
  at: string | null;
  /** These are numbers of entries. A final's grid may change for as long as its class is qualifying. */
  grid: number[];
  /** Those on the grid who have risen from a lower final, and how many places at its back are still to be won. */
  risers: number[];
  openPlaces: number;
  marshals: number[];
}

/** The answer of `meeting`. */
export interface MeetingReport {
  id: number;
  /** It is blank if the meeting was given none. */
  name: string;
  state: 'running' | 'ended';
  local: string;
  next: { name: string; class: string; grid: string[] } | null;
  classes: ClassReport[];
  races: PlannedRace[];
  /** Its file has damaged lines. They leave it provisional until a marshal has accepted it as it stands. */
  damage: 'none' | 'open' | 'accepted';
  /** When the last race is expected to end. */
  endsAt: string | null;
}

/** `page/meetings` is a list of these, the newest first. */
export interface MeetingSummary extends Pick<MeetingReport, 'id' | 'name' | 'state' | 'local'> {
  classes: string[];
}

/** What is live of the running meeting. */
export interface LiveMeeting {
  id: number;
  /** It changes whenever the meeting's report does. */
  revision: string;
  next:
    | (Pick<PlannedRace, 'key' | 'label'> & {
        grid: (Entered & { isHeard: boolean; hasRisen: boolean })[];
        marshals: Entered[];
      })
    | null;
  /** The seconds between races, if it runs by itself. */
  gap: number | null;
  isHeld: boolean;
  /** The next race is a final whose grid an open question could change. */
  awaitsAnswers: boolean;
  /** The decoder is unheard, or is sending passings again, so no race starts by itself. */
  awaitsDecoder: boolean;
  /** How many of its finished races have open questions. */
  provisionalRaces: number;
}

/** The answer of `desk/meeting`. */
export interface CheckIn {
  /** Whoever has crossed today, once for each class that they are entered in. */
  cars: Who[];
  /** The classes that were planned in the last meeting. */
  lastClasses: string[];
}

/** Names a driver in a class. Without a class it is the driver's own, and the desk gives the `entry`. */
export interface WhichEntry {
  transponder: string;
  class?: string;
  entry?: number;
}

/** `race` is a race's key. With `next`, it is the one that the marshal saw, so that two marshals start one race. */
export type MeetingAction =
  /** `with` is null for a class that is to have its own races again. `entries` are the cars that are ticked at the desk. */
  | { action: 'plan'; class?: string; with?: string | null; options: PlanOptions; entries?: string[] }
  | { action: 'repeat'; entries?: { class: string; transponders: string[]; host?: string }[] }
  | { action: 'name'; name: string }
  | ({ action: 'place'; place: number } & WhichEntry)
  | { action: 'end' | 'reopen' | 'call' | 'hold' | 'go' }
  | { action: 'accept'; meeting?: number }
  | ({ action: 'enter' | 'withdraw' } & WhichEntry)
  | ({ action: 'move'; heat?: number; final?: number; slot?: number; race?: string } & WhichEntry)
  | { action: 'finals'; class?: string; sizes?: number[]; keepsRounds?: boolean }
  | { action: 'rounds'; class?: string; rounds: number }
  | { action: 'next'; race?: string }
  | { action: 'skip' | 'rerun'; race: string }
  | { action: 'order'; race: string; before?: string }
  | { action: 'auto'; gap: number | null }
  | { action: 'wait'; seconds: number };
