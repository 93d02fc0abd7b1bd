import type { PassingRecord } from './records';

/** Passings are numbered as they end, so their times can be a little out of order. A longer step back is a reset. */
export const CLOCK_TOLERANCE_US = 10_000_000;

const YEAR_US = 365 * 86_400e6;

/** A decoder's clock that shows less than a year counts from power-on. */
export const isDate = (timeUs: number): boolean => timeUs >= YEAR_US;

interface Anchor {
  passingNumber: number;
  decoderTimeUs: number;
  /** On the host's monotonic clock, which a change of date does not move. */
  atMs: number;
}

/** Tells how long ago a passing happened, from the newest one that came live. */
export class DecoderClock {
  /** An anchor from before a restart rests on the host's date, and a Pi loses the time that it was off. */
  isTrusted = false;

  constructor(private anchor: Anchor | null = null) {}

  heardLive({ passingNumber, decoderTimeUs }: PassingRecord): void {
    if (passingNumber === null || decoderTimeUs === null) return;
    this.anchor = { passingNumber, decoderTimeUs, atMs: performance.now() };
    this.isTrusted = true;
  }

  /** Returns how long ago a passing happened, or null if there is no telling. */
  ageMs({ passingNumber, decoderTimeUs }: PassingRecord): number | null {
    if (!this.anchor || passingNumber === null || decoderTimeUs === null) return null;
    const sinceAnchorUs = decoderTimeUs - this.anchor.decoderTimeUs;
    if (passingNumber >= this.anchor.passingNumber && sinceAnchorUs < -CLOCK_TOLERANCE_US) return null;
    return performance.now() - this.anchor.atMs - sinceAnchorUs / 1000;
  }
}
