import type { Race } from '../recording/race';
import type { Scoreboard } from './counter';

/** What the race's clock showed at a time. After a red flag, that of a staggered race goes on from where it was counted back to. */
export function raceClockMs(race: Race, { zeroUs, partEndsMs }: Scoreboard, timeUs: number): number {
  let fromUs = zeroUs ?? timeUs;
  let clockMs = 0;
  for (const [part, endMs] of (race.rules.start === 'staggered' ? partEndsMs : []).entries()) {
    const restartUs = race.redFlags[part]?.restartUs ?? Infinity;
    if (restartUs > timeUs || endMs === Infinity) break;
    fromUs = restartUs;
    clockMs = endMs ?? clockMs;
  }
  const pausedUs = race.pausedUs(timeUs) - race.pausedUs(fromUs);
  return clockMs + Math.max(0, Math.floor((timeUs - fromUs - pausedUs) / 1000));
}
