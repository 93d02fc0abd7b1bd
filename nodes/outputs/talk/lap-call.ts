import * as v from 'valibot';
import { BEST_MARKS, CALLS, type MarkCall, checkPayload, doubtIn, isBelieved, lapSchema } from '../../base/messages';
import type { TalkSettings } from './settings';

/** A lap that is to be called. */
export interface LapCall {
  id: string | null;
  transponder: string | null;
  lapTimeMs: number;
  driver: string | null;
  /** How the name is said, where that differs from how it is written. */
  spoken: string | null;
  class: string | null;
  /** What is said after the time. */
  best: MarkCall | null;
  /** It has beaten some mark, even one that is not worth a call. */
  isBest: boolean;
  isDoubted: boolean;
  recovered: boolean;
  /** This time is on the monotonic clock. */
  crossedAtMs: number;
}

const spokenLapSchema = v.looseObject({
  lapTimeMs: lapSchema.entries.lapTimeMs,
  id: v.nullish(lapSchema.entries.id),
  transponder: v.nullish(lapSchema.entries.transponder),
  driver: v.nullish(v.string()),
  best: v.nullish(v.picklist(BEST_MARKS)),
  recovered: v.nullish(v.boolean()),
});

const textOrNull = (value: unknown): string | null =>
  typeof value === 'string' && value !== '' ? value.slice(0, 100) : null;

export function readLapCall(
  payload: unknown,
  { spoken, driverClass, call }: { spoken?: unknown; driverClass?: unknown; call?: unknown },
  heldMs = 0,
): LapCall {
  const lap = checkPayload(spokenLapSchema, payload, 'lap');
  return {
    id: lap.id ?? null,
    transponder: lap.transponder ?? null,
    lapTimeMs: lap.lapTimeMs,
    driver: textOrNull(lap.driver),
    spoken: textOrNull(spoken) ?? textOrNull(lap.driver),
    class: textOrNull(driverClass),
    best: call === null ? null : (CALLS.find((known) => known === call) ?? lap.best ?? null),
    isBest: Boolean(lap.best ?? lap.classBest),
    isDoubted: !isBelieved(doubtIn({ doubt: lap.doubt })),
    recovered: lap.recovered ?? false,
    crossedAtMs: performance.now() - heldMs,
  };
}

/** With both lists filled in, a lap on either is chosen. */
export function isChosen(lap: LapCall, { transponders, classes, onlyBest }: TalkSettings): boolean {
  const isIn = (chosen: string[], value: string | null): boolean =>
    chosen.some((item) => item.toUpperCase() === value?.toUpperCase());
  const isListed =
    transponders.length + classes.length === 0 || isIn(transponders, lap.transponder) || isIn(classes, lap.class);
  return isListed && (!onlyBest || lap.isBest);
}
