import * as v from 'valibot';
import { hostMomentSchema } from '../../../base/host-moment';
import { count } from '../../../base/messages';
import { raceLabelSchema } from '../../../base/race-label';
import type { Rules } from '../../../contract/race';
import { amendmentSchema } from './amendments';
import { carSchema, sheetSchema } from './sheet';

// The lines of a race's file. docs/storage.md describes them.

const rulesSchema: v.GenericSchema<Rules> = v.object({
  time: v.nullable(v.number()),
  laps: v.nullable(count),
  start: v.picklist(['grid', 'staggered', 'gate']),
  finish: v.picklist(['own', 'leader']),
  first: v.picklist(['auto', 'lap', 'line']),
  countdown: count,
  grace: v.number(),
  delay: v.optional(v.tuple([v.number(), v.number()])),
  class: v.string(),
  drivers: v.array(v.string()),
});

export const openingSchema = v.object({
  rules: rulesSchema,
  shortest: v.number(),
  gate: v.string(),
  local: v.string(),
  name: v.optional(v.string()),
  counting: v.optional(count),
  meeting: v.optional(v.object({ id: count, key: v.string(), label: raceLabelSchema })),
});
export type Opening = v.InferOutput<typeof openingSchema>;

/** The decoder's clock that a race is timed by. */
const clockSchema = v.object({
  decoderId: v.nullable(v.string()),
  epoch: count,
  gaps: count,
  /** No crossing before this counts. It is null while it cannot be told. */
  toneUs: v.nullable(v.number()),
  /** The last passing before a marshal started the race. Only a later one can be a jump start. */
  calledUs: v.optional(v.number()),
});
export type RaceClock = v.InferOutput<typeof clockSchema>;

/** `restartUs` is null while the flag is out. */
const redFlagSchema = v.object({ atUs: v.number(), restartUs: v.nullable(v.number()) });
export type RedFlag = v.InferOutput<typeof redFlagSchema>;

/** A race is `closed` when the decoder's clock has gone so far that no late passing can matter. */
const stageSchema = v.picklist(['go', 'over', 'closed', 'abandoned']);
export type Stage = v.InferOutput<typeof stageSchema>;

/** `wasLive` says that the timer had every passing from before the tone, so that any which came later was of the race. */
const toneSchema = v.object({ at: hostMomentSchema, wasLive: v.boolean() });
export type Tone = v.InferOutput<typeof toneSchema>;

/** What the decoder's clock showed at a moment of the host's. */
const readingSchema = v.object({ at: hostMomentSchema, timeUs: v.number() });
export type Reading = v.InferOutput<typeof readingSchema>;

/** A race's file has its opening, and then these, in the order in which they happened. */
export const raceLineSchema = v.union([
  v.object({ t: v.string(), us: count }),
  carSchema,
  v.object({ clock: clockSchema }),
  v.object({ pulseUs: count }),
  v.object({ stopUs: v.number() }),
  v.object({ redFlags: v.array(redFlagSchema) }),
  v.object({ note: v.picklist(['gap', 'start', 'blind', 'full']) }),
  v.object({ hole: v.picklist(['gap', 'clock', 'start']), fromUs: v.number() }),
  // The decoder was unheard from the first of these, and had sent all that it had by the second.
  v.object({ unheardUs: v.number() }),
  v.object({ heardUs: v.number() }),
  v.object({ reading: readingSchema }),
  v.object({ stage: stageSchema, tone: v.optional(toneSchema) }),
  // The line above this one was cut off by a power cut, and is no damage.
  v.object({ cutOff: v.literal(true) }),
  v.object({ amend: amendmentSchema }),
  v.object({ undo: count }),
  // The session has struck this lap out or doubts it, or has let it count again.
  v.object({ lap: v.object({ transponder: v.string(), endUs: count, lapTimeMs: v.number() }), isVoid: v.boolean() }),
  // The result `stands` if the lines since the last have made no difference to it.
  v.object({ result: v.union([sheetSchema, v.literal('stands')]) }),
  // These are the ids of the session's laps that release 3 struck out along with a correction.
  v.object({ struck: v.array(v.string()), by: count }),
]);
export type RaceLine = v.InferOutput<typeof raceLineSchema>;
