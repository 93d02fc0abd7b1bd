import type { Figures } from './laps';
import { RunningMedian } from './median';

/** The figures of a series of laps, kept up as each is added. */
export class Statistics {
  laps = 0;
  doubted = 0;
  bestMs = Infinity;
  private lastMs = 0;
  sumMs = 0;
  /** The sum of squared deviations, by Welford's method: a plain sum of squares loses the digits that matter. */
  private deviations = 0;
  private best3Ms = Infinity;
  /** The last two laps, while they are consecutive. */
  private run: number[] = [];
  private readonly median = new RunningMedian();

  /** The figures of several series together, the latest given last. Laps of two of them are never consecutive. */
  static merge(parts: Statistics[]): Statistics {
    const merged = new Statistics();
    for (const part of parts) for (const lapTimeMs of part.median.values()) merged.add(lapTimeMs);
    merged.doubted = parts.reduce((sum, { doubted }) => sum + doubted, 0);
    merged.best3Ms = Math.min(...parts.map(({ best3Ms }) => best3Ms));
    merged.lastMs = parts[parts.length - 1]?.lastMs ?? 0;
    return merged;
  }

  addDoubted(lapTimeMs: number): void {
    this.doubted++;
    this.lastMs = lapTimeMs;
    this.breakRun();
  }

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
    const { laps, doubted, lastMs, bestMs } = this;
    if (laps === 0) {
      // The board in flows of release 1 fails on two laps with no consistency.
      const none = { bestMs: null, meanMs: null, medianMs: null, best3Ms: null, consistency: doubted > 1 ? 0 : null };
      return { laps: doubted, doubted, lastMs: doubted > 0 ? lastMs : null, ...none };
    }
    const mean = this.sumMs / laps;
    const spread = mean === 0 ? 0 : Math.sqrt(this.deviations / laps) / mean;
    return {
      laps: laps + doubted,
      doubted,
      lastMs,
      bestMs,
      meanMs: Math.round(mean),
      medianMs: Math.round(this.median.value),
      best3Ms: this.best3Ms === Infinity ? null : this.best3Ms,
      consistency: Math.round(100_000 * (1 - spread)) / 1000,
    };
  }
}
