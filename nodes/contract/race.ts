import type { RaceCorrection } from './commands';
import type { Who } from './laps';
import type { RaceLabel } from './meeting';

/** One of `time` and `laps` is set. Times are in seconds. */
export interface Rules {
  time: number | null;
  laps: number | null;
  start: 'grid' | 'staggered' | 'gate';
  finish: 'own' | 'leader';
  first: 'auto' | 'lap' | 'line';
  countdown: number;
  grace: number;
  /** The tone is held back by a random time between these two. */
  delay?: [least: number, most: number];
  /** Blank for all. */
  class: string;
  /** The listed cars' transponders, in the order of the grid. With none, whoever crosses takes part. */
  drivers: string[];
}

/** A race is `waiting` for the gate's pulse or for the first car of a staggered start, and `paused` under a red flag. */
export type RaceState = 'countdown' | 'waiting' | 'running' | 'paused' | 'finished' | 'abandoned';

/** Why crossings or corrections may be missing from a race. docs/races.md explains each. */
export const HOLE_CAUSES = ['gap', 'clock', 'start', 'blind', 'silent', 'damaged'] as const;
export type HoleCause = (typeof HOLE_CAUSES)[number];

/** Why a result may not be whole, or was cut short. */
export type RaceNote = HoleCause | 'full' | 'joined' | 'stopped';

export type CorrectionKind =
  | 'add'
  | 'remove'
  | 'cross'
  | 'first'
  | 'count'
  | 'seconds'
  | 'laps'
  | 'disqualify'
  | 'enter'
  | 'merge'
  | 'driver'
  | 'drop'
  | 'shortest'
  | 'leave'
  | 'countback'
  | 'abandon';

export interface Correction {
  number: number;
  kind: CorrectionKind;
  /** It is blank if the correction is about the whole race. */
  transponder: string;
  /** The lap's number, or the amount. */
  value: number;
  /** How many laps `add` made of one, if not two. */
  parts?: number;
  /** The time that `count` gives with its laps. */
  seconds?: number;
  /** The entrant for whom `merge` counts the transponder, or with whom `driver` swaps. */
  into?: string;
  /** Whom `driver` has put into the car where it was no swap, and the transponder by which they were named. */
  driver?: { driverId: string | null; transponder: string };
}

/** docs/races.md says when each is asked. */
export type QuestionKind =
  | 'stray'
  | 'apart'
  | 'twins'
  | 'jump-start'
  | 'early-first'
  | 'late-first'
  | 'missed-start'
  | 'long-lap'
  | 'half-lap'
  | 'missed-flag'
  | 'missed-finish'
  | 'stopped'
  | 'unheard'
  | 'hole'
  | 'clock';

/** One thing that is odd. */
export interface Evidence {
  /** It stays the same for as long as the question is open. */
  id: string;
  kind: QuestionKind;
  /** It is null for a question about the whole race. */
  transponder: string | null;
  /** Why the race has a hole, or the first of several. */
  cause?: HoleCause;
  /** The lap in question, how often a stray has crossed, or how many holes there are. */
  count?: number;
  /** The time that is odd, which is negative for a stray that left before the field, and the one that would have been usual. */
  timeMs?: number;
  usualMs?: number;
  /** The second transponder, in a question about two. */
  other?: string;
}

/** Something that only a person can know. All that is odd about one car is one question, with the evidence of the first. */
export interface Question extends Evidence {
  /** The car's odd laps, if it has several. An answer to one of them has that one's id as its `question`. */
  items?: Evidence[];
  /** The last leaves the result as it is. */
  answers: RaceCorrection[];
}

/** A red flag, by the race's clock. Laps count up to `countedToMs`, which is null if none did since the start before it. */
export interface RedFlagNote {
  atMs: number;
  countedToMs: number | null;
}

/** A car that crossed during a race, and is not in it. */
export interface Stray extends Who {
  crossings: number;
}

export interface Placing extends Who {
  /** It is null for a car that is disqualified, or has not crossed. */
  place: number | null;
  disqualified: boolean;
  /** A listed car's place on the grid. */
  gridSlot: number | null;
  /** The laps and the total include the penalties. */
  laps: number;
  totalMs: number;
  lastMs: number | null;
  bestMs: number | null;
  /** Behind the leader: whole laps, or if that is none, time. */
  lapsDown: number;
  gapMs: number;
  /** The place and the gap go by the predicted results, as they do during a staggered race. */
  gapIsPredicted: boolean;
  predicted: { laps: number; totalMs: number } | null;
  finished: boolean;
  corrected: boolean;
}

export interface RaceHead {
  id: number;
  /** It is blank if the race was given none. */
  name: string;
  /** A meeting's race has this too, so that each reader can have its name in their own language. */
  label?: RaceLabel;
  state: RaceState;
  rules: Rules;
  /** When it was started, in the track's zone. */
  local: string;
  /** The countdown while there is one, else the time since the start. */
  seconds: number;
  /** The timer has been off, and can only estimate those seconds until a car crosses. */
  isClockRough?: boolean;
  /** The countdown is that to a restart after a red flag. */
  isRestarting?: boolean;
  /** The time is up, or the first car has its laps. */
  flag: boolean;
  notes: RaceNote[];
  /** With the note `joined`. */
  suggestedShortest: number | null;
  corrections: Correction[];
  /** It is left out if there was none. */
  redFlags?: RedFlagNote[];
  /** Questions are open, and their answers may change the result. */
  provisional: boolean;
  /** How many are open. */
  questionCount: number;
  remarkCount: number;
}

export interface Result extends Placing {
  lapsMs: number[];
  /** When the first lap began, where the first crossing was lap 0. */
  lineMs: number;
  /** The numbers of the laps that nobody timed, since a marshal entered their start or their end. */
  untimed: number[];
  /** The numbers of the laps that are about twice as long as usual. */
  doubled: number[];
}

/** The answer of `race`. */
export interface RaceReport extends RaceHead {
  session: string | null;
  results: Result[];
  strays: Stray[];
  questions: Question[];
  /** What is odd, but could move no place. These leave the result final. */
  remarks: Question[];
}

/** `page/races` is a list of these. */
export type RaceSummary = Pick<RaceHead, 'id' | 'name' | 'label' | 'state' | 'rules' | 'local' | 'provisional'> & {
  winner: Who | null;
  holes: HoleCause[];
};
