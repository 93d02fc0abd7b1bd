import type { PassingInput } from '../../../base/messages';
import type { Slip } from '../../../base/slip';
import type { RaceClock } from '../recording/lines';

/** Two quartz clocks drift apart by a few milliseconds in this time. */
const BEST_LASTS_MS = 60_000;
/** The decoder's clock keeps pace with the host's while they differ by less than this. */
const IN_STEP_US = 2e6;
const STEADY = { ms: 60_000, passings: 5 };

/** How far the decoder's clock has leapt ahead of the host's. `wasSteady` says that it kept pace before, as no replay does. */
export interface Leap {
  leapUs: number;
  wasSteady: boolean;
}

/** Tells what the decoder's clock shows, from the passings that came live. The one that came quickest tells it best. */
export class DecoderTime {
  /** The last passing, and the clock that it was timed by. */
  last: (Pick<RaceClock, 'decoderId' | 'epoch' | 'gaps'> & Leap & { timeUs: number }) | undefined;
  private best: { offsetUs: number; atMs: number } | undefined;
  private inStep: { offsetUs: number; sinceMs: number; untilMs: number; passings: number } | undefined;

  /** How long ago the reading was taken that `at` rests on. */
  get ageMs(): number {
    return performance.now() - (this.best?.atMs ?? -Infinity);
  }

  hear(timeUs: number, { decoderId = null, recovered }: PassingInput, { epoch = 0, gaps = 0, heldMs = 0 }: Slip): void {
    const atMs = performance.now() - heldMs;
    const offsetUs = timeUs - atMs * 1000;
    if (epoch !== this.last?.epoch || decoderId !== this.last.decoderId) {
      this.best = undefined;
      this.inStep = undefined;
    }
    const leap = recovered ? { leapUs: 0, wasSteady: false } : this.follow(offsetUs, atMs);
    // Where the clock has not kept pace, a leap counts only if no resent passing lies within it.
    if (!leap.wasSteady) leap.leapUs = Math.min(leap.leapUs, timeUs - (this.last?.timeUs ?? timeUs));
    this.last = { decoderId, epoch, gaps, timeUs, ...leap };
    const isBetter = !this.best || offsetUs >= this.best.offsetUs || atMs - this.best.atMs > BEST_LASTS_MS;
    if (!recovered && isBetter) this.best = { offsetUs, atMs };
  }

  /** The decoder's time at a moment of the monotonic clock. It is null if no passing has come live. */
  at(atMs: number): number | null {
    return this.best ? Math.round(atMs * 1000 + this.best.offsetUs) : null;
  }

  private follow(offsetUs: number, atMs: number): Leap {
    const before = this.inStep;
    const leapUs = before ? offsetUs - before.offsetUs : 0;
    const goesOn = before && Math.abs(leapUs) < IN_STEP_US;
    this.inStep = {
      offsetUs,
      sinceMs: goesOn ? before.sinceMs : atMs,
      untilMs: atMs,
      passings: goesOn ? before.passings + 1 : 1,
    };
    const wasSteady =
      before !== undefined && before.untilMs - before.sinceMs >= STEADY.ms && before.passings >= STEADY.passings;
    return { leapUs, wasSteady };
  }
}
