import * as v from 'valibot';
import { count } from '../../../base/messages';
import { classChangeSchema, type Decision, type Edit, type MeetingLine, slotSchema, startedSchema } from './lines';

// Converts what release 3 stored, so that no other file has to know of it.

/** The rules of scoring that have differed between releases. */
export interface Scoring {
  /** Whether a driver who withdraws once the finals have begun keeps what they have won. */
  keepsWithdrawnFinalists: boolean;
  /** Whether a round gives points although one of its heats was skipped. */
  scoresSkippedHeats: boolean;
  /** Whether the qualifying order stands for finals that were still to come at the end. */
  ranksUnrunFinals: boolean;
  /** Whether a driver whom a marshal let into a higher final is ranked in it. */
  ranksEnteredCars: boolean;
}

/** A meeting of release 3 keeps that release's result, until it is edited by more than its end, its name or a place. */
export function scoringOf(edits: Edit[]): Scoring {
  const isAsReleased = edits.every(
    ({ isConverted, decisions }) =>
      isConverted ??
      decisions.every((each) => each.kind === 'end' || each.kind === 'name' || (each.kind === 'class' && each.places)),
  );
  return {
    keepsWithdrawnFinalists: !isAsReleased,
    scoresSkippedHeats: isAsReleased,
    ranksUnrunFinals: !isAsReleased,
    ranksEnteredCars: !isAsReleased,
  };
}

const keys = v.optional(v.array(v.string()));

/** It had a field for each kind of decision. */
export const olderEditSchema = v.object({
  edit: count,
  atMs: v.number(),
  decisions: v.optional(v.never()),
  classes: v.optional(v.array(classChangeSchema)),
  started: v.optional(startedSchema),
  skip: keys,
  rerun: v.optional(v.string()),
  order: keys,
  slot: v.optional(slotSchema),
  gap: v.optional(v.nullable(count)),
  isHeld: v.optional(v.boolean()),
  hasEnded: v.optional(v.boolean()),
});
type OlderEdit = v.InferOutput<typeof olderEditSchema>;

const isOlderEdit = (line: MeetingLine | OlderEdit): line is OlderEdit =>
  'edit' in line && line.decisions === undefined;

export function convertLine(line: MeetingLine | OlderEdit): MeetingLine {
  if (!isOlderEdit(line)) return line;
  const { edit, atMs, classes = [], started, skip, rerun, order, slot, gap, isHeld, hasEnded } = line;
  const decisions = classes.map((change): Decision => ({ kind: 'class', ...change }));
  if (isHeld !== undefined) decisions.push({ kind: isHeld ? 'hold' : 'go' });
  if (started) decisions.push({ kind: 'started', ...started });
  if (skip) decisions.push({ kind: 'skip', keys: skip });
  if (rerun !== undefined) decisions.push({ kind: 'rerun', key: rerun });
  if (order) decisions.push({ kind: 'order', keys: order });
  if (slot) decisions.push({ kind: 'slot', ...slot });
  if (gap !== undefined) decisions.push({ kind: 'auto', gap });
  if (hasEnded) decisions.push({ kind: 'end' });
  return { edit, atMs, decisions, isConverted: true };
}
