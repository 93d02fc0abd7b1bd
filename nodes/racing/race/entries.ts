import * as v from 'valibot';
import { count } from '../../base/messages';
import { assignmentEntries } from '../../club/standings/lap';
import type { Rules } from '../../contract/race';

const rulesSchema: v.GenericSchema<Rules> = v.object({
  time: v.nullable(v.number()),
  laps: v.nullable(count),
  start: v.picklist(['grid', 'staggered', 'gate']),
  finish: v.picklist(['own', 'leader']),
  first: v.picklist(['auto', 'lap', 'line']),
  countdown: count,
  grace: v.number(),
  class: v.string(),
  drivers: v.array(v.string()),
});

/** `atUs` is the crossing that is added or removed, and `untilUs` the one that ends an added one's second half. */
const amendmentSchema = v.object({
  number: count,
  kind: v.picklist(['add', 'remove', 'seconds', 'laps', 'disqualify', 'shortest']),
  transponder: v.string(),
  value: v.number(),
  atUs: v.optional(count),
  untilUs: v.optional(count),
});
export type Amendment = v.InferOutput<typeof amendmentSchema>;

/** The decoder's clock that a race is timed by. Nothing before `toneUs` counts; it is null while it cannot be told. */
const clockSchema = v.object({
  decoderId: v.nullable(v.string()),
  epoch: count,
  gaps: count,
  toneUs: v.nullable(v.number()),
});
export type RaceClock = v.InferOutput<typeof clockSchema>;

export const openingSchema = v.object({
  rules: rulesSchema,
  shortest: v.number(),
  gate: v.string(),
  local: v.string(),
});
export type Opening = v.InferOutput<typeof openingSchema>;

/** A race's file has its opening, and then these, in the order in which they happened. */
export const entrySchema = v.union([
  v.object({ t: v.string(), us: count }),
  // `from` tells which of the transponder's drivers in the session it was.
  v.object({ car: v.string(), from: count, who: v.optional(v.object(assignmentEntries)) }),
  v.object({ clock: clockSchema }),
  v.object({ pulseUs: count }),
  v.object({ stopUs: v.number() }),
  v.object({ note: v.picklist(['gap', 'clock', 'start', 'blind', 'full']) }),
  // `closed`: the decoder's clock has gone so far that no late passing can matter.
  v.object({ stage: v.picklist(['go', 'over', 'closed', 'abandoned']) }),
  v.object({ amend: amendmentSchema }),
  v.object({ undo: count }),
]);
export type Entry = v.InferOutput<typeof entrySchema>;
