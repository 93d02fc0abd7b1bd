/** An answer may be this late, and lose nothing. */
export const LATEST_ANSWER_MS = 10_000;
/** A decoder sends its status every 5 s, so a longer silence shows that the link was dead, and a shorter one shows nothing. */
const DEAD_LINK_MS = 6000;
const PATIENCE_MS = LATEST_ANSWER_MS + DEAD_LINK_MS + 1000;
/** A decoder that sends no status is silent between any two cars, and must not hold their laps back for ever. */
const MAX_SILENCES = 5;

/** Measures how long a request has gone unanswered over a link that is known to work. */
export class Patience {
  private sinceMs = 0;
  private heardAtMs = 0;
  private silences = 0;

  /** Whether the decoder has been heard for so long that it cannot have what was asked for. */
  get isExhausted(): boolean {
    return this.heardAtMs - this.sinceMs >= PATIENCE_MS || this.silences >= MAX_SILENCES;
  }

  restart(): void {
    this.sinceMs = performance.now();
    this.heardAtMs = this.sinceMs;
    this.silences = 0;
  }

  /** Call this for each sign that the link works. */
  hear(): void {
    const nowMs = performance.now();
    if (nowMs - this.heardAtMs > DEAD_LINK_MS) {
      this.sinceMs = nowMs;
      this.silences++;
    }
    this.heardAtMs = nowMs;
  }
}
