import * as v from 'valibot';
import { count } from '../../../base/messages';
import { classChangeSchema, type Decision, type MeetingLine, slotSchema, startedSchema } from './lines';

// Converts what release 3 stored, so that no other file has to know of it.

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
  return { edit, atMs, decisions };
}
