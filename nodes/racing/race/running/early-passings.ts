import type { Hold } from '../../../base/slip';

/** This is more than a decoder's resend brings after the longest outage that a race can outlast. */
const MAX_KEPT = 20_000;

export interface TimedPassing {
  transponder: string;
  timeUs: number;
  epoch: number;
}

/** The passings that come while a race's start is not yet known on the decoder's clock. */
export class EarlyPassings {
  private kept: TimedPassing[] = [];
  private releaseHold: (() => void) | undefined;

  get first(): TimedPassing | undefined {
    return this.kept[0];
  }

  /** With a `hold`, the passing stays replayable for as long as it is here, and so do all that follow it. */
  add(passing: TimedPassing, hold?: Hold): void {
    this.releaseHold ??= hold?.();
    this.kept.push(passing);
    if (this.kept.length > MAX_KEPT) this.kept.splice(0, MAX_KEPT / 10);
  }

  /** Takes them all out. Call `release` once they are stored, or are of no use. */
  takeAll(): { passings: TimedPassing[]; release: () => void } {
    const { kept: passings, releaseHold } = this;
    this.kept = [];
    this.releaseHold = undefined;
    return { passings, release: () => releaseHold?.() };
  }
}
