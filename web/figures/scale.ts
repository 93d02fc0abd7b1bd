export interface Scale {
  low: number;
  high: number;
}

/** One crash must not flatten the rest, so the slowest laps sit on the top line. */
export function timeScale(times: number[]): Scale {
  const sorted = times.slice().sort((a, b) => a - b);
  const low = sorted[0] ?? 0;
  const median = sorted[sorted.length >> 1] ?? 0;
  const slowest = sorted[sorted.length - 1] ?? 0;
  return { low, high: Math.max(low + 300, Math.min(slowest, median * 1.3)) };
}

/** Where a value lies on a scale, from 0 to 1. */
export function share(value: number, { low, high }: Scale): number {
  return high === low ? 0.5 : Math.max(0, Math.min(1, (value - low) / (high - low)));
}
