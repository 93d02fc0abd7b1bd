/** Counts whole seconds down to a tone, without drifting. */
export class Countdown {
  private dueAtMs = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `safely` runs what a timer has to do, and lets no exception out. */
  constructor(private readonly safely: (job: () => void) => void) {}

  get isRunning(): boolean {
    return this.timer !== undefined;
  }

  get secondsLeft(): number {
    return Math.max(0, Math.ceil((this.dueAtMs - performance.now()) / 1000));
  }

  /** `tick` is called at once, then each second, and last with 0. That last call is held back by `delayMs`. */
  start(seconds: number, delayMs: number, tick: (seconds: number) => void): void {
    this.cancel();
    this.dueAtMs = performance.now() + seconds * 1000;
    const count = (left: number): void => {
      const nextAtMs = this.dueAtMs - (left - 1) * 1000 + (left === 1 ? delayMs : 0);
      this.timer =
        left > 0 ? setTimeout(() => this.safely(() => count(left - 1)), nextAtMs - performance.now()) : undefined;
      tick(left);
    };
    if (seconds === 0 && delayMs > 0) this.timer = setTimeout(() => this.safely(() => count(0)), delayMs);
    else count(seconds);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
