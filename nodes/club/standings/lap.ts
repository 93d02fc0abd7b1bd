import * as v from 'valibot';
import { BEST_MARKS, type Doubt, count, doubtIn, lapSchema } from '../../base/messages';
import type { Assignment } from '../../contract/drivers';
import type { Who } from '../../contract/laps';
import { foldName, personKey } from '../../contract/names';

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
  /** Who drove it, if a race says so. */
  raced?: Assignment;
}

/** A lap that is struck out or in doubt, and so is nobody's best. */
export interface VoidLap {
  transponder: string;
  endUs: number;
  lapTimeMs: number;
}

export const doubtOf = ({ lap, confirmed }: MarkedLap): Doubt | null =>
  confirmed ? null : doubtIn({ doubt: lap.doubt, afterGap: lap.afterGap });

const maybeText = v.optional(v.nullable(v.string()));
export const assignmentEntries = {
  transponder: v.string(),
  driverId: maybeText,
  driver: maybeText,
  class: maybeText,
  carNumber: maybeText,
  period: v.optional(count),
  card: v.optional(v.string()),
  anonymous: v.optional(v.boolean()),
};

/** In a session, an assignment holds from one lap number of its transponder up to the next assignment. */
export const sessionAssignmentSchema = v.object({ ...assignmentEntries, from: count });
export type SessionAssignment = v.InferOutput<typeof sessionAssignmentSchema>;

/** Who an assignment comes to today, with every correction and change of name. */
export interface Identity extends Who {
  /** The laps have no name, and take none that is given later, since they are somebody else's. */
  isAnonymous: boolean;
}

export type Identify = (assignment: Assignment) => Identity;

/** It is the same for all laps of one driver in one class, whatever becomes of the name. */
export function entryKey(who: Identity): string {
  return `${personKey(who)}\n${foldName(who.class ?? '')}`;
}

/** The routes give a key that goes by the name. */
export function driverKey(who: Identity): string {
  return who.driver === null ? entryKey(who) : `@${foldName(who.driver)}\n${foldName(who.class ?? '')}`;
}

/** Routes take either key. */
export const hasKey = (who: Identity, key: string): boolean => key === entryKey(who) || key === driverKey(who);

export function whoOf({ transponder, driver, driverId, class: className, carNumber }: Who): Who {
  return { transponder, driver, driverId, class: className, carNumber };
}

const textOrNull = (value: unknown): string | null | undefined =>
  typeof value === 'string' || value === null ? value : undefined;

/** The driver and class that a lap was stored with. */
export function statedIn({ transponder, driver, driverId, driverClass, carNumber }: StoredLap): Assignment {
  return {
    transponder,
    driver,
    driverId: textOrNull(driverId),
    class: textOrNull(driverClass),
    carNumber: textOrNull(carNumber),
  };
}
