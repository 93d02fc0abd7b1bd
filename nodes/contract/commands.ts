import type { Details } from './driver-details';
import type { ListRow } from './drivers';
import type { MeetingAction } from './meeting';
import type { Rules } from './race';
import type { SeasonAction } from './season';

type Nothing = Record<never, never>;

/** Laps of one transponder. Without `laps` it is the last one that would change, and without `session` the current one. */
export interface WhichLaps {
  transponder: string;
  laps?: { from: number; until: number }[];
  session?: string;
}

/** Gives a transponder to the driver of that name. The desk can give the driver's other details with it. */
export interface Naming {
  transponder: string;
  name: string;
  class?: string;
  carNumber?: string;
  spoken?: string;
}

/** A race's lap as a marshal saw it. Its number changes when an earlier lap is corrected, but these times do not. */
export interface SeenLap {
  endMs: number;
  lapMs: number;
}

/** What is left out is taken from amb-race's settings. */
export type RaceOptions = Partial<Omit<Rules, 'time' | 'laps'> & { time: number; laps: number; name: string }>;

/**
 * `race` is the id of the race that is meant. Without it, that is the last one. A correction that names a `question` is
 * made only while that is open, so that two marshals answer it once.
 */
export type RaceCorrection = { race?: number; question?: string } & (
  | { action: 'add'; transponder: string; lap: number; parts?: number; seen?: SeenLap }
  | { action: 'remove'; transponder: string; lap: number; seen?: SeenLap }
  /** `seconds` is on the race's clock, or with `isTotal` the car's total, which is less after a red flag. */
  | { action: 'cross'; transponder: string; seconds: number; parts?: number; isTotal?: boolean }
  | { action: 'count'; transponder: string; laps: number; seconds: number }
  | { action: 'first'; transponder: string; laps: number }
  | { action: 'penalty'; transponder: string; seconds?: number; laps?: number }
  | { action: 'disqualify' | 'enter' | 'drop'; transponder: string }
  | { action: 'missed'; transponder: string }
  | { action: 'merge'; transponder: string; into: string }
  /** The desk names the driver by `driverId`, and a line by one of their transponders, as `other`. */
  | { action: 'driver'; transponder: string; other?: string; driverId?: string }
  | { action: 'shortest'; seconds: number }
  | { action: 'leave'; transponder?: string }
  | { action: 'abandon' | 'countback' }
  | { action: 'undo'; number?: number }
);

export type RaceAction =
  | { action: 'start'; options: RaceOptions }
  | { action: 'stop'; race?: number }
  | { action: 'pause'; race?: number }
  | { action: 'resume'; race?: number; countdown?: number }
  | RaceCorrection;

/** The arguments of each command that a node carries out. */
export interface Arguments {
  volume: { percent: number };
  talk: { timeMs: number };
  beep: { isOn: boolean };
  device: { name: string };
  enabletalk: Nothing;
  disabletalk: Nothing;
  language: { language: 'de' | 'en' | 'ja' };
  sayname: { name: string };
  callclasses: { classes: string[] };
  shortestlap: { seconds: number };
  longestlap: { seconds: number };
  ambip: Nothing;
  verbose: Nothing;
  testupload: Nothing;
  retryuploads: Nothing;
  session: { label: string };
  /** `label` is the session that the marshal saw running. If that has ended meanwhile, no other is ended. */
  endsession: { label?: string };
  date: { date: string };
  name: Naming;
  handover: Naming;
  class: { transponder: string; class: string };
  spoken: { transponder: string; spoken: string };
  number: { transponder: string; carNumber: string };
  rename: { from: string; to: string };
  renameclass: { from: string; to: string };
  /**
   * The desk saves a driver's form. Only what differs from `seen` is changed. A transponder that is taken out changes hands,
   * unless it was `neverTheirs`.
   */
  driver: Details & { driverId: string; seen?: Details; neverTheirs?: string[] };
  /** Answers that the name which a list has put in another's place is another person's. */
  twodrivers: { from: string; to: string };
  split: { transponder: string; name: string };
  /** Enters a transponder that a driver has already in one more of their classes. */
  spare: { transponder: string; class: string };
  forget: { name: string };
  roster: { drivers: ListRow[] };
  strike: WhichLaps;
  unstrike: WhichLaps;
  confirm: WhichLaps;
  unconfirm: WhichLaps;
  resetrecords: Nothing;
  /** The colour is like `#1a4fb5`, or blank for the usual one. What is left out stays as it is. */
  club: { name?: string; colour?: string };
  /** A marshal has seen the backup among their downloads. */
  backupsaved: Nothing;
  /** A blank logo takes it away. */
  logo: { base64: string };
  race: RaceAction;
  meeting: MeetingAction;
  season: SeasonAction;
  _undo: { ticket: string };
}

export type CommandName = keyof Arguments;

/** A command with its arguments. The desk posts it as it is, and a line of text is another way to spell it. */
export type Order<Name extends CommandName = CommandName> = { [N in Name]: { command: N } & Arguments[N] }[Name];

/** The answer to `POST command`. */
export interface CommandAnswer {
  /** It starts with `OK` or `ERR`. */
  reply: string;
  /** A line that takes back this very action. */
  undo?: string;
}
