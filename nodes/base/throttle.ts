/** Runs an action soon after it is asked for, but no more often than its interval. The last request is never lost. */
export class Throttle {
  private timer: NodeJS.Timeout | undefined;
  private lastRunMs = -Infinity;
  private closed = false;

  constructor(
    private readonly intervalMs: number,
    private readonly action: () => void,
  ) {}

  request(): void {
    if (this.timer || this.closed) return;
    const run = (): void => {
      this.timer = undefined;
      this.lastRunMs = performance.now();
      this.action();
    };
    // The action never runs at once, so that the lap which caused it reaches the speaker and the listeners first.
    this.timer = setTimeout(run, Math.max(20, this.lastRunMs + this.intervalMs - performance.now()));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }
}
