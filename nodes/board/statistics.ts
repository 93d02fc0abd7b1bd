import { RunningMedian } from './median';

export interface Figures {
  laps: number;
  lastMs: number | null;
  bestMs: number | null;
  meanMs: number | null;
  medianMs: number | null;
  best3Ms: number | null;
  consistency: number | null;
}

/** The figures of a series of laps, kept up as each is added. */
export class Statistics {
  laps = 0;
  bestMs = Infinity;
  private lastMs = 0;
  private sumMs = 0;
  /** The sum of squared deviations, by Welford's method: a plain sum of squares loses the digits that matter. */
  private deviations = 0;
  private best3Ms = Infinity;
  /** The last two laps, while they are consecutive. */
  private run: number[] = [];
  private readonly median = new RunningMedian();

  add(lapTimeMs: number): void {
    const meanBefore = this.laps === 0 ? lapTimeMs : this.sumMs / this.laps;
    this.laps++;
    this.sumMs += lapTimeMs;
    this.deviations += (lapTimeMs - meanBefore) * (lapTimeMs - this.sumMs / this.laps);
    this.lastMs = lapTimeMs;
    this.bestMs = Math.min(this.bestMs, lapTimeMs);
    this.median.add(lapTimeMs);
    const [last, beforeLast] = this.run;
    if (last !== undefined && beforeLast !== undefined)
      this.best3Ms = Math.min(this.best3Ms, lapTimeMs + last + beforeLast);
    this.run = last === undefined ? [lapTimeMs] : [lapTimeMs, last];
  }

  /** The next lap does not follow the last: a pit stop or a struck lap lies between. */
  breakRun(): void {
    this.run = [];
  }

  get figures(): Figures {
    const { laps, lastMs, bestMs } = this;
    if (laps === 0)
      return { laps, lastMs: null, bestMs: null, meanMs: null, medianMs: null, best3Ms: null, consistency: null };
    const mean = this.sumMs / laps;
    const spread = mean === 0 ? 0 : Math.sqrt(this.deviations / laps) / mean;
    return {
      laps,
      lastMs,
      bestMs,
      meanMs: Math.round(mean),
      medianMs: Math.round(this.median.value),
      best3Ms: this.best3Ms === Infinity ? null : this.best3Ms,
      consistency: Math.round(100_000 * (1 - spread)) / 1000,
    };
  }
}
