import { RecentMap } from '../../base/recent-map';
import type { Slip } from '../../base/slip';

const MAX_PULSES = 200;
const MAX_RIDERS = 10_000;
/** A gate's contact can bounce. */
const SAME_PULSE_US = 2e6;

export interface Pulse {
  timeUs: number;
  gaps: number;
}

/** Which decoder's clock a time is on, and which run of it. */
export const clockOf = (decoderId: string | null | undefined, { epoch = 0 }: Slip): string =>
  `${decoderId ?? ''}\n${epoch}`;

/** Times runs from a start pulse. Several gates can be on the track at once. */
export class Gates {
  private pulses: (Pulse & { clock: string })[] = [];
  private readonly finishedAtUs = new RecentMap<string, number>(MAX_RIDERS);

  /** Returns false for a pulse that only repeats the last one. */
  addPulse(clock: string, pulse: Pulse): boolean {
    if (this.pulses.some((other) => other.clock === clock && Math.abs(other.timeUs - pulse.timeUs) < SAME_PULSE_US))
      return false;
    this.pulses = [...this.pulses.slice(1 - MAX_PULSES), { ...pulse, clock }];
    return true;
  }

  noteFinish(clock: string, rider: string, timeUs: number): void {
    this.finishedAtUs.set(`${clock}\n${rider}`, timeUs);
  }

  /** The latest pulse that is at least the shortest time old, if the rider can have started at it; else why not. */
  startOf(
    clock: string,
    rider: string,
    timeUs: number,
    minUs: number,
    maxUs: number,
  ): Pulse | 'no-gate' | 'too-short' | 'too-long' | 'ride-back' {
    const before = this.pulses.filter((pulse) => pulse.clock === clock && pulse.timeUs <= timeUs);
    const pulse = before.findLast((each) => timeUs - each.timeUs >= minUs);
    // A rider who was still on the track when a gate dropped was not in it.
    if (pulse && pulse.timeUs <= (this.finishedAtUs.get(`${clock}\n${rider}`) ?? -1)) return 'ride-back';
    if (pulse && timeUs - pulse.timeUs <= maxUs) return pulse;
    if (before.length === 0) return 'no-gate';
    return before.at(-1) === pulse ? 'too-long' : 'too-short';
  }
}
