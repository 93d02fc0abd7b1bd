export type Random = () => number;

/** Repeatable numbers from 0 up to 1, from a 32-bit linear congruential generator. */
export function seededRandom(seed: number): Random {
  let state = seed >>> 0;
  const next: Random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
  // Neighbouring seeds begin alike, so the first numbers are thrown away.
  for (let i = 0; i < 8; i++) next();
  return next;
}
