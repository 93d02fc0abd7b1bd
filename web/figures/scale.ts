export interface Scale {
  low: number;
  high: number;
}

/** One crash must not flatten the rest, so the slowest laps sit on the top line. */
export function timeScale(times: number[]): Scale {
  const sorted = times.slice().sort((a, b) => a - b);
  const [low = 0, median = 0, slowest = 0] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  return { low, high: Math.max(low + 300, Math.min(slowest, median * 1.3)) };
}

/** Where a value lies on a scale, from 0 to 1. */
export function share(value: number, { low, high }: Scale): number {
  return high === low ? 0.5 : Math.max(0, Math.min(1, (value - low) / (high - low)));
}
