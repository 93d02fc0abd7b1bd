import type { PassingRecord } from './records';

/** Passings are numbered as they end, so their times can be a little out of order. A longer step back is a reset. */
export const CLOCK_TOLERANCE_US = 10_000_000;

interface Anchor {
  passingNumber: number;
  decoderTimeUs: number;
  /** On the host's monotonic clock, which a change of date does not move. */
  atMs: number;
}

/** Tells how long ago a passing happened, from the newest one that came live. */
export class DecoderClock {
  constructor(private anchor: Anchor | null = null) {}

  heardLive({ passingNumber, decoderTimeUs }: PassingRecord): void {
    if (passingNumber !== null && decoderTimeUs !== null)
      this.anchor = { passingNumber, decoderTimeUs, atMs: performance.now() };
  }

  /** Null if there is no telling. */
  ageMs({ passingNumber, decoderTimeUs }: PassingRecord): number | null {
    if (!this.anchor || passingNumber === null || decoderTimeUs === null) return null;
    const sinceAnchorUs = decoderTimeUs - this.anchor.decoderTimeUs;
    if (passingNumber >= this.anchor.passingNumber && sinceAnchorUs < -CLOCK_TOLERANCE_US) return null;
    return performance.now() - this.anchor.atMs - sinceAnchorUs / 1000;
  }
}
