import { MAX_LAP_SECONDS } from './messages';

/** Reads `23.05` or `23,05` as milliseconds, from the digits: 23.15 × 1000 in floating point falls just short. */
export function parseSeconds(seconds: string): number | null {
  const match = /^(\d{1,4})(?:[.,](\d*))?$/.exec(seconds.trim());
  if (!match || Number(match[1]) > MAX_LAP_SECONDS) return null;
  return Number(match[1]) * 1000 + Number((match[2] ?? '').padEnd(3, '0').slice(0, 3));
}

export function formatSeconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}
