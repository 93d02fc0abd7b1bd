import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { captures } from './needs';

export const realRaces = () => JSON.parse(readFileSync(join(captures, 'races.json'), 'utf8'));

/** A race's crossings in the order of time. Car `place` has the transponder `base + place`. */
export function crossingsOf({ cars }, { base = 0, startOf = () => 0 } = {}) {
  return cars
    .flatMap(({ lapsMs }, car) => {
      let atMs = startOf(car) ?? 0;
      const first = startOf(car) === null ? [] : [0];
      return [...first, ...lapsMs].map((lapMs) => ({ transponder: base + car + 1, atMs: (atMs += lapMs) }));
    })
    .sort((a, b) => a.atMs - b.atMs);
}
