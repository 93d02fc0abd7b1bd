/** A read of a transponder. `afterMs` of the decoder's clock go by before it without being waited for, as a week does. */
export interface Read {
  transponder: number;
  atMs: number;
  skipsMs?: number;
}

const WEEK_MS = 7 * 86_400_000;

/** A car's first crossing, and those that end these laps. */
function laps(transponder: number, fromSeconds: number, ...seconds: number[]): Read[] {
  let atMs = fromSeconds * 1000;
  return [0, ...seconds].map((lap) => {
    atMs += lap * 1000;
    return { transponder, atMs: Math.round(atMs) };
  });
}

const steady = (count: number, seconds: number): number[] =>
  Array.from({ length: count }, (_, lap) => seconds + ((lap * 7) % 10) / 10);

const echoed = (reads: Read[], seconds: number): Read[] =>
  reads.flatMap((read) => [read, { ...read, atMs: read.atMs + seconds * 1000 }]);

function aWeekLater([first, ...others]: Read[]): Read[] {
  return first ? [{ ...first, skipsMs: WEEK_MS }, ...others] : [];
}

/** What club days do to a timer that has the default bounds. Each has a transponder of its own. */
export const SITUATIONS = {
  /** Laps of 17 s, which are joined in pairs. */
  quick: laps(7_000_001, 0, ...steady(8, 17)),
  double: echoed(laps(7_000_002, 0, ...steady(6, 23)), 2.7),
  /** The loop hears the next straight, 7 s into each lap. */
  stray: echoed(laps(7_000_003, 0, ...steady(6, 23)), 7),
  /** Two laps, 80 s beside the loop, and two more. */
  parked: laps(7_000_004, 0, 24, 25, ...Array<number>(20).fill(4), 26, 27),
  shortcut: laps(7_000_005, 0, ...steady(4, 30), 21, ...steady(3, 30)),
  beginner: laps(7_000_006, 0, 80, 74, 70, 56, 45, 36, 35, 34),
  /** The same transponder on two club days, as when it is lent. */
  'next-week': [...laps(7_000_007, 0, ...steady(3, 23)), ...aWeekLater(laps(7_000_007, 80, ...steady(3, 28)))],
} satisfies Record<string, Read[]>;

export type Situation = keyof typeof SITUATIONS;
