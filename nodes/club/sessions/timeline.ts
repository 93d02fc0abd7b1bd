import * as v from 'valibot';
import type { Lap } from '../../base/messages';
import type { ClubClock } from './club-clock';

export const HOUR_MS = 3_600_000;
/** A rest of this length ends a club day, whatever the date. */
export const NIGHT_MS = 12 * HOUR_MS;
const OUT_OF_ORDER_MS = 10_000;
/** Less than this is not worth correcting a date for. */
const SLIGHT_MS = 5 * 60_000;
/** A decoder's clock that shows less counts from power-on, and one that moves by more has been set. */
const YEAR_MS = 400 * 24 * HOUR_MS;

export const lastLapSchema = v.object({
  decoderId: v.nullish(v.string()),
  decoderTimeUs: v.nullish(v.number()),
  passingNumber: v.nullish(v.number()),
  atMs: v.number(),
});
export type LastLap = v.InferOutput<typeof lastLapSchema>;

/** How a lap came. `queued`: from another host, perhaps long after. */
export interface Arrival {
  epoch?: number;
  hasGpsTime?: boolean;
  queued?: boolean;
}

export interface Dating {
  atMs: number;
  /** How long before it the last lap was driven. */
  restMs: number;
}

/** A club day ends in a rest, never between two laps. */
export function endsDay(restMs: number, hasDateChanged: boolean): boolean {
  return restMs > NIGHT_MS || (hasDateChanged && restMs > HOUR_MS);
}

export function lastLapOf({ decoderId, decoderTimeUs, passingNumber }: Lap, atMs: number): LastLap {
  return { decoderId, decoderTimeUs, passingNumber: typeof passingNumber === 'number' ? passingNumber : null, atMs };
}

/** Tells when laps were driven. A decoder's differences are good, and its date is not; an offline Pi's date is not either. */
export class Timeline {
  last: LastLap | undefined;
  /** This is set if the last lap came since Node-RED started, so that the monotonic clock can tell its age. */
  private seen: { monotonicMs: number; epoch: number | undefined } | undefined;

  constructor(private readonly clock: ClubClock) {}

  get hasSeenLap(): boolean {
    return this.seen !== undefined;
  }

  get restMs(): number {
    return this.restMsAt(this.clock.now());
  }

  restMsAt(nowMs: number): number {
    return this.seen ? performance.now() - this.seen.monotonicMs : nowMs - (this.last?.atMs ?? -Infinity);
  }

  /** Dates a lap, and takes it as the last. */
  advance(lap: Lap, arrival: Arrival): Dating {
    const { clock } = this;
    const isLate = lap.recovered === true || arrival.queued === true;
    const statedMs = Date.parse(lap.time ?? '');
    if (arrival.hasGpsTime && !isLate && statedMs > 0) clock.synchronise(statedMs - Date.now());
    const step = this.stepTo(lap, arrival);
    const byDecoderMs = step && this.last && this.last.atMs + step.ms;
    // While the host runs its date cannot fall behind, and a recording played fast must not push it on.
    const leadMs = (step?.ms ?? 0) - (this.seen ? this.restMs : 0);
    const mayBeBehind = !this.seen || leadMs > HOUR_MS || (isLate && clock.source === 'decoder');
    if (byDecoderMs && mayBeBehind && byDecoderMs - clock.now() > (isLate && this.seen ? 0 : SLIGHT_MS))
      clock.catchUp(byDecoderMs);

    let atMs = clock.now();
    if (isLate && arrival.hasGpsTime && statedMs > 0) atMs = statedMs;
    else if (isLate && byDecoderMs && step.isExact) atMs = Math.min(atMs, byDecoderMs);
    else if (lap.recovered && !arrival.queued && statedMs > 0) atMs = Math.min(atMs, statedMs + clock.offsetMs);
    // A recent lap from another host is dated by this one, or the two hosts' clocks would drift apart for ever.
    if (arrival.queued && clock.now() - atMs < HOUR_MS) atMs = clock.now();

    const ageMs = clock.now() - atMs;
    const byHostMs = this.restMs - ageMs;
    const isDecoderEnough = step?.isExact && (isLate || !this.seen);
    const restMs = isDecoderEnough ? step.ms : Math.max(step?.ms ?? 0, byHostMs);
    this.last = lastLapOf(lap, atMs);
    this.seen = { monotonicMs: performance.now() - ageMs, epoch: arrival.epoch };
    return { atMs, restMs: restMs - lap.lapTimeMs };
  }

  /** The clock has been corrected. A lap that came since the start was dated by the old one. */
  shift(byMs: number): void {
    if (this.seen && this.last) this.last.atMs += byMs;
  }

  /** The time since the last lap on the decoder's clock. If that may have started again, it is only the least. */
  private stepTo(lap: Lap, { epoch }: Arrival): { ms: number; isExact: boolean } | undefined {
    const { last, seen } = this;
    const nowUs = lap.decoderTimeUs;
    const beforeUs = last?.decoderTimeUs;
    if (
      typeof nowUs !== 'number' ||
      typeof beforeUs !== 'number' ||
      (lap.decoderId ?? null) !== (last?.decoderId ?? null)
    )
      return undefined;
    const ms = (nowUs - beforeUs) / 1000;
    if (ms < -OUT_OF_ORDER_MS || ms > YEAR_MS) return undefined;
    const isRenumbered = typeof lap.passingNumber === 'number' && lap.passingNumber <= (last?.passingNumber ?? -1);
    const ranOn = nowUs / 1000 > YEAR_MS || (seen !== undefined && epoch !== undefined && seen.epoch === epoch);
    return { ms, isExact: ranOn && !isRenumbered };
  }
}
