import * as v from 'valibot';
import { BEST_MARKS, type Doubt, count, doubtIn, lapSchema } from '../../base/messages';
import { foldName } from '../../contract/names';

/** Release 1 stored no `driverClass`, `doubt` or `classBest`. */
export const storedLapSchema = v.looseObject({
  ...lapSchema.entries,
  session: v.string(),
  driver: v.nullable(v.string()),
  lapNumber: count,
  stint: count,
  best: v.nullable(v.picklist(BEST_MARKS)),
});
export type StoredLap = v.InferOutput<typeof storedLapSchema>;

/** A stored lap, with what has been said of it since. */
export interface MarkedLap {
  lap: StoredLap;
  struck: boolean;
  confirmed: boolean;
  /** How often the records had been reset when it was driven. */
  layout: number;
}

export const doubtOf = ({ lap, confirmed }: MarkedLap): Doubt | null =>
  confirmed ? null : doubtIn({ doubt: lap.doubt, afterGap: lap.afterGap });

/** Who drove a transponder's laps in a session, from one lap number up to the next handover. */
export const drivingSchema = v.object({
  transponder: v.string(),
  from: count,
  driver: v.nullable(v.string()),
  /** Absent for laps of release 1, which stored no class. */
  class: v.optional(v.nullable(v.string())),
  /** These laps have no name, and must not take one that is given later: they are somebody else's. */
  anonymous: v.optional(v.boolean()),
});
export type Driving = v.InferOutput<typeof drivingSchema>;

/** The same for all laps of one driver in one class. Without a name, a transponder stands for its driver. */
export function driverKey(who: Omit<Driving, 'from'>): string {
  const person = who.driver === null ? `${who.anonymous ? '?' : '#'}${who.transponder}` : `@${foldName(who.driver)}`;
  return `${person}\n${foldName(who.class ?? '')}`;
}

export function drivingOf<T extends Driving>(
  drivings: Iterable<T>,
  { transponder, lapNumber }: StoredLap,
): T | undefined {
  let found: T | undefined;
  for (const each of drivings)
    if (each.transponder === transponder && each.from <= lapNumber && each.from >= (found?.from ?? 0)) found = each;
  return found;
}
