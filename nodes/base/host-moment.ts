import { uptime } from 'node:os';
import * as v from 'valibot';

/** The host's date and its time since power-on agree within this, unless it was off or its date was set. */
const AGREEMENT_MS = 1000;

/** A moment that can be stored, and measured from after a restart of the timer. */
export const hostMomentSchema = v.object({ dateMs: v.number(), uptimeMs: v.number() });
export type HostMoment = v.InferOutput<typeof hostMomentSchema>;

export function thisMoment(): HostMoment {
  return { dateMs: Date.now(), uptimeMs: Math.round(uptime() * 1000) };
}

/** If the host has been off since, the time is not exact: the date of a Pi with no network stands still meanwhile. */
export function timeSince(moment: HostMoment): { ms: number; isExact: boolean } {
  const now = thisMoment();
  const byDateMs = now.dateMs - moment.dateMs;
  const byUptimeMs = now.uptimeMs - moment.uptimeMs;
  return { ms: Math.max(0, byDateMs), isExact: Math.abs(byDateMs - byUptimeMs) < AGREEMENT_MS };
}
