import * as v from 'valibot';
import { count } from '../../../base/messages';

const maybeNumber = v.nullable(v.number());
const runSchema = v.object({ laps: count, totalMs: v.number(), bestMs: maybeNumber, disqualified: v.boolean() });

const ranked = {
  entry: count,
  runs: v.array(v.object({ run: v.nullable(runSchema), points: maybeNumber, counts: v.boolean() })),
  points: maybeNumber,
  place: count,
  tieBreak: v.nullable(v.picklist(['points', 'dropped', 'run', 'lap'])),
};

/** A meeting's result with no names in it, as it is stored. */
export const meetingSheetSchema = v.object({
  /** What it was worked out from. It stands for as long as that stays the same. */
  basis: v.string(),
  classes: v.array(
    v.object({
      id: count,
      ranking: v.array(v.object(ranked)),
      overall: v.array(v.object({ ...ranked, final: count, isPlacedByHand: v.optional(v.literal(true)) })),
    }),
  ),
});
export type MeetingSheet = v.InferOutput<typeof meetingSheetSchema>;
