import * as v from 'valibot';
import { count } from '../../base/messages';
import { pastBestSchema } from '../standings/past-bests';
import { sessionSchema } from './session-files';
import { lastLapSchema } from './timeline';

/** A session that has been chosen, on the club day `day` of `date`. A reopened one may be of another day. */
const chosenSessionSchema = v.object({
  session: sessionSchema,
  day: v.string(),
  date: v.string(),
  byHandAtMs: v.optional(v.number()),
  lapsBefore: v.optional(count),
});
export type ChosenSession = v.InferOutput<typeof chosenSessionSchema>;

const stateSchema = v.object({
  choice: chosenSessionSchema,
  postponed: v.optional(chosenSessionSchema),
  lastLap: v.optional(lastLapSchema),
  /** The clock has been corrected by this much, and the next lap will show whether that holds for the open session. */
  undecided: v.optional(v.object({ shiftMs: v.number(), wallShiftMs: v.number() })),
});

const presentSchema = v.object({
  state: v.optional(stateSchema),
  layout: count,
  catalog: v.array(sessionSchema),
  files: count,
  stale: v.boolean(),
  holdings: v.array(pastBestSchema),
});
export type Summary = v.InferOutput<typeof presentSchema>;

/** What release 1 wrote. Its records were by transponder, so they are worked out again from the session files. */
const release1Schema = v.object({
  current: v.optional(v.object({ label: v.string(), date: v.string() })),
  layout: count,
  sessions: v.array(v.string()),
});

export const summarySchema = v.union([presentSchema, release1Schema]);
export type SavedSummary = v.InferOutput<typeof summarySchema>;
