import type { PassingInput } from '../../base/messages';
import type { Slip } from '../../base/slip';
import type { RaceClock } from './entries';

/** Two quartz clocks drift apart by a few milliseconds in this time. */
const BEST_LASTS_MS = 60_000;

/** Tells what the decoder's clock shows, from the passings that came live. The one that came quickest tells it best. */
export class DecoderTime {
  /** Of the last passing. */
  last: (Omit<RaceClock, 'toneUs'> & { timeUs: number; atMs: number }) | undefined;
  private best: { offsetUs: number; atMs: number } | undefined;

  /** How long ago the reading was taken that `at` rests on. */
  get ageMs(): number {
    return performance.now() - (this.best?.atMs ?? -Infinity);
  }

  hear(timeUs: number, { decoderId = null, recovered }: PassingInput, { epoch = 0, gaps = 0, heldMs = 0 }: Slip): void {
    const atMs = performance.now() - heldMs;
    if (epoch !== this.last?.epoch || decoderId !== this.last.decoderId) this.best = undefined;
    this.last = { decoderId, epoch, gaps, timeUs, atMs };
    const offsetUs = timeUs - atMs * 1000;
    if (!recovered && (!this.best || offsetUs >= this.best.offsetUs || atMs - this.best.atMs > BEST_LASTS_MS))
      this.best = { offsetUs, atMs };
  }

  /** The decoder's time at a moment of the monotonic clock; null if no passing has come live. */
  at(atMs: number): number | null {
    return this.best ? Math.round(atMs * 1000 + this.best.offsetUs) : null;
  }
}
