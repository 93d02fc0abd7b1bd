import type { CheckIn, LiveMeeting, MeetingReport, MeetingSummary } from '../contract/meeting';
import type { RaceReport, RaceSummary, Rules } from '../contract/race';
import type { SeasonReport, SeasonSummary } from '../contract/season';
import { Slot } from '../track/slots';
import type { RaceView } from './race/running/control';

/** All that the rest of the package may ask of amb-race. No question changes anything. */
export interface Races {
  /** The running race, or the last one for a little while after its end. */
  shown(): RaceView | undefined;
  lastId(): number | undefined;
  /** The last race's rules, or else the dialog's. */
  lastRules(): Rules;
  /** Resolves to undefined if there is no such race. */
  report(id: number): Promise<RaceReport | undefined>;
  /** The races of the session with that file, newest first. */
  ofSession(file: string): Promise<RaceSummary[]>;
}

export const RACES = new Slot<Races>();

/** All that the rest of the package may ask about meetings. No question changes anything. */
export interface Meetings {
  shown(): LiveMeeting | undefined;
  secondsToNext(): number | null;
  /** With no id it is the running meeting, or else the last. Resolves to undefined if there is no such meeting. */
  report(id?: number): Promise<MeetingReport | undefined>;
  list(): Promise<MeetingSummary[]>;
  checkIn(): Promise<CheckIn>;
}

export const MEETINGS = new Slot<Meetings>();

/** All that the rest of the package may ask about seasons. */
export interface Seasons {
  /** It changes with the last season's table, and is blank for a club that has no season. */
  revision(): string;
  /** With no id it is the running season, or else the last. Resolves to undefined if there is no such season. */
  report(id?: number): Promise<SeasonReport | undefined>;
  /** The newest comes first. */
  list(): SeasonSummary[];
}

export const SEASONS = new Slot<Seasons>();
