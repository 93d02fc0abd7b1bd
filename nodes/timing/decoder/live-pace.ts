/** Two passings that come live are delayed alike, to within this. */
const JITTER_MS = 150;
/** Passings that come closer together than this may be one burst. */
const APART_MS = 250;
/** Two could be the end of one slow answer and the start of the next. */
const PASSINGS_NEEDED = 3;

/** Tells cars that are passing now from resent passings, where no clock can: only the cars arrive as far apart as they were timed. */
export class LivePace {
  private last: { offsetMs: number; atMs: number; passings: number } | undefined;

  /** Takes a passing that has just come, and says whether it and those before it have kept pace with the host's clock. */
  keepsPace(decoderTimeUs: number): boolean {
    const { last } = this;
    const atMs = performance.now();
    const offsetMs = decoderTimeUs / 1000 - atMs;
    if (!last || Math.abs(offsetMs - last.offsetMs) > JITTER_MS) this.last = { offsetMs, atMs, passings: 1 };
    else if (atMs - last.atMs >= APART_MS) this.last = { offsetMs, atMs, passings: last.passings + 1 };
    return (this.last?.passings ?? 0) >= PASSINGS_NEEDED;
  }
}
