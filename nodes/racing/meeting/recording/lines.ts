import * as v from 'valibot';
import { count } from '../../../base/messages';
import { assignmentEntries } from '../../../club/standings/lap';
import type { Plan } from '../../../contract/meeting';
import { MAX_ROUNDS } from '../planning/plan';
import { meetingSheetSchema } from './sheet';

// The lines of a meeting's file. docs/storage.md describes them.

const startKind = v.picklist(['grid', 'staggered', 'gate']);
const planSchema: v.GenericSchema<Plan> = v.object({
  rounds: count,
  count,
  rank: v.picklist(['points', 'run', 'lap']),
  heat: v.pipe(count, v.minValue(1)),
  legs: count,
  legCount: count,
  lowerLegs: v.optional(count),
  bump: v.optional(count),
  reverse: v.boolean(),
  time: v.nullable(v.number()),
  laps: v.nullable(count),
  finalTime: v.nullable(v.number()),
  finalLaps: v.nullable(count),
  start: startKind,
  finalStart: startKind,
  finish: v.picklist(['own', 'leader']),
  first: v.picklist(['auto', 'lap', 'line']),
  countdown: count,
  grace: v.number(),
});

const entrySchema = v.object({
  id: count,
  /** It has no name, so that the meeting follows the register. `session` is the file of the session that it was noted in. */
  who: v.object(assignmentEntries),
  session: v.optional(v.string()),
  /** The lap time that the driver is seeded by. */
  seedMs: v.nullable(v.number()),
  /** A late entry is in no round before this one. */
  fromRound: count,
  isWithdrawn: v.boolean(),
});
export type MeetingEntry = v.InferOutput<typeof entrySchema>;

const ofEntries = v.optional(v.array(v.tuple([count, count])));

/** What an edit changes in one class. All that it does not name stays as it is. */
export const classChangeSchema = v.object({
  id: count,
  name: v.string(),
  plan: v.optional(planSchema),
  entries: v.optional(v.array(entrySchema)),
  /** These pair an entry with its heat, or with the final that a marshal has put it in. */
  heats: ofEntries,
  finals: ofEntries,
  /** The rounds up to this one keep the heats that they had before this change. */
  keepsHeatsUntil: v.optional(count),
  /** These pair an entry with the final that it was moved up to after its own, and with its overall place. 0 takes that back. */
  rises: ofEntries,
  places: ofEntries,
  /** The id of the class whose races it runs in, or 0 if it has its own again. */
  runsWith: v.optional(count),
  rounds: v.optional(v.pipe(count, v.maxValue(MAX_ROUNDS))),
  /** Release 3 noted the round in which qualifying was ended, so that it gave no points. */
  cutRound: v.optional(count),
  /** With no sizes, the finals are split evenly. */
  finalSizes: v.optional(v.array(count)),
  /** Whether the sizes include the drivers whom a marshal has moved. */
  areSizesExact: v.optional(v.boolean()),
  /** The qualifying order that the first final was started with. */
  qualified: v.optional(v.array(count)),
});
export type ClassChange = v.InferOutput<typeof classChangeSchema>;

/** A race of the meeting was started. The grid pairs each entry with the transponder that it was listed with. */
export const startedSchema = v.object({ key: v.string(), race: count, grid: v.array(v.tuple([count, v.string()])) });
export type Started = v.InferOutput<typeof startedSchema>;

export const slotSchema = v.object({ key: v.string(), entry: count, slot: count });
export type SlotMove = v.InferOutput<typeof slotSchema>;

const keys = v.array(v.string());
const decisionSchema = v.variant('kind', [
  v.object({ kind: v.literal('class'), ...classChangeSchema.entries }),
  v.object({ kind: v.literal('started'), ...startedSchema.entries }),
  v.object({ kind: v.literal('skip'), keys }),
  // This race is to be run again, and its earlier results no longer count.
  v.object({ kind: v.literal('rerun'), key: v.string() }),
  v.object({ kind: v.literal('order'), keys }),
  v.object({ kind: v.literal('slot'), ...slotSchema.entries }),
  // The meeting runs by itself with so many seconds between races, or with null by hand.
  v.object({ kind: v.literal('auto'), gap: v.nullable(count) }),
  v.object({ kind: v.literal('name'), name: v.string() }),
  v.object({ kind: v.picklist(['hold', 'go', 'end', 'reopen']) }),
]);
export type Decision = v.InferOutput<typeof decisionSchema>;

const editSchema = v.object({
  edit: count,
  /** When it was made, on the club's clock. */
  atMs: v.number(),
  /** The file of the session that was running. */
  session: v.optional(v.string()),
  decisions: v.array(decisionSchema),
  /** It has been converted from a line of release 3, and is never stored so. */
  isConverted: v.optional(v.boolean()),
});
/** One step of a meeting. An undo takes it out again, and leaves all others in. */
export type Edit = v.InferOutput<typeof editSchema>;

export const meetingLineSchema = v.union([
  editSchema,
  v.object({ undo: count }),
  v.object({ local: v.string() }),
  // The club's clock was wrong by the first when the edits above were made, and on the wall by the second when the meeting began.
  v.object({ shiftMs: v.number(), wallShiftMs: v.number() }),
  // A marshal has let the meeting stand with so many damaged lines.
  v.object({ acceptedDamage: count }),
  v.object({ result: meetingSheetSchema }),
]);
export type MeetingLine = v.InferOutput<typeof meetingLineSchema>;
