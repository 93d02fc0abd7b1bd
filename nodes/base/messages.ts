import * as v from 'valibot';
import { Problem } from './texts';

export interface Passing {
  transponder: string | null;
  transponderNumber: number | null;
  passingNumber: number | null;
  decoderId: string | null;
  decoderTimeUs: number | null;
  time: string;
  strength: number | null;
  hits: number | null;
  flags: number | null;
  voltage: number | null;
  temperature: number | null;
  recovered: boolean;
}

export interface DecoderStatus {
  noise: number | null;
  temperature: number | null;
  inputVoltage: number | null;
  gps: boolean | null;
  satellites: number | null;
  decoderId: string | null;
}

export const MAX_LAP_SECONDS = 5999;

export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const identifier = (maxLength: number): v.GenericSchema<string> =>
  v.pipe(v.string(), v.nonEmpty(), v.maxLength(maxLength), v.regex(/^[^\p{Cc}\p{Cs}]*$/u));
const transponderSchema = identifier(32);
export const lapIdSchema = identifier(400);

// Both schemas name only what the nodes rely on, and let a flow's own fields through.
export const passingSchema = v.looseObject({
  transponder: v.nullable(transponderSchema),
  decoderTimeUs: v.nullable(count),
  passingNumber: v.nullish(count),
  decoderId: v.nullish(identifier(32)),
  recovered: v.nullish(v.boolean()),
});
export type PassingInput = v.InferOutput<typeof passingSchema>;

export const lapSchema = v.looseObject({
  id: lapIdSchema,
  transponder: transponderSchema,
  lapTimeMs: v.pipe(count, v.maxValue(MAX_LAP_SECONDS * 1000)),
  decoderTimeUs: v.nullish(count),
  decoderId: v.nullish(identifier(32)),
  time: v.nullish(identifier(40)),
  strength: v.nullish(v.number()),
  recovered: v.nullish(v.boolean()),
  afterGap: v.nullish(v.boolean()),
});
export type Lap = v.InferOutput<typeof lapSchema>;

/** Why a lap may be wrong: it is two laps, it is too fast to believe yet, or passings went missing during it. */
const DOUBTS = ['joined', 'fast', 'gap'] as const;
export type Doubt = (typeof DOUBTS)[number];

/** What the speaker says after a time, the highest first. */
export const CALLS = ['track', 'class', 'personal', 'session', 'class-session'] as const;
export type MarkCall = (typeof CALLS)[number];

export function doubtIn({ doubt, afterGap }: { doubt?: unknown; afterGap?: unknown }): Doubt | null {
  return DOUBTS.find((known) => known === doubt) ?? (afterGap === true ? 'gap' : null);
}

/** A lap after a gap may well be right, and counts. */
export function isBelieved(doubt: Doubt | null): boolean {
  return doubt !== 'joined' && doubt !== 'fast';
}

export const BEST_MARKS = ['track', 'personal', 'session'] as const;
export type BestMark = (typeof BEST_MARKS)[number];

/** Checks a message's payload, and returns that same object. */
export function checkPayload<S extends v.GenericSchema>(schema: S, payload: unknown, kind: string): v.InferOutput<S> {
  const result = v.safeParse(schema, payload, { abortEarly: true });
  if (result.success) return payload;
  const path = v.getDotPath(result.issues[0]);
  throw new Problem('message.invalid', { kind, field: path ? `msg.payload.${path}` : 'msg.payload' });
}
