import { type FieldOptions, transpondersOf } from './field';
import { type Mishap, MISHAPS } from './mishaps';
import { seededRandom } from './random';
import type { Read } from './situations';

const START_PULSE = 9992;
const BREAK_MS = 30_000;

/** Stages one race of that length after another. Each begins with a start pulse, after half a minute's pause. */
export function* races(options: FieldOptions, seconds: number, mishap?: Mishap): Generator<Read> {
  const random = seededRandom(options.seed);
  const transponders = transpondersOf(options);
  const lapMs = options.lapSeconds * 1000;
  for (let startMs = BREAK_MS; ;) {
    const reads = transponders.flatMap((transponder, slot) => {
      const paceMs = lapMs * (1 + random() * 0.12);
      const times = [1500 + 250 * slot];
      // Each drives on for a lap after its finish.
      while ((times.at(-2) ?? 0) < seconds * 1000)
        times.push((times.at(-1) ?? 0) + Math.round(paceMs * (1 + random() * (random() < 0.1 ? 0.3 : 0.04))));
      const clean = times.map((atMs) => ({ transponder, atMs }));
      const own = mishap && slot === 0 ? MISHAPS[mishap](clean) : clean;
      return own.map((read) => ({ ...read, atMs: startMs + read.atMs }));
    });
    reads.push({ transponder: START_PULSE, atMs: startMs });
    yield* reads.sort((a, b) => a.atMs - b.atMs);
    startMs = (reads.at(-1)?.atMs ?? startMs) + BREAK_MS;
  }
}

/** Gates of eight riders, each dropping while the last is still on the track. Every rider rolls back over the loop. */
export function* gates(options: FieldOptions, pulse = START_PULSE): Generator<Read> {
  const random = seededRandom(options.seed);
  const riders = transpondersOf(options);
  const runMs = options.lapSeconds * 1000;
  for (let roundMs = 0; ;) {
    const reads = riders.flatMap((transponder, index) => {
      const startMs = roundMs + Math.floor(index / 8) * Math.round(0.7 * runMs);
      const atMs = startMs + Math.round(runMs * (1 + 0.2 * random()));
      const own = [
        { transponder, atMs },
        { transponder, atMs: atMs + Math.round(0.3 * runMs) },
      ];
      return index % 8 === 0 ? [{ transponder: pulse, atMs: startMs }, ...own] : own;
    });
    yield* reads.sort((a, b) => a.atMs - b.atMs);
    roundMs = (reads.at(-1)?.atMs ?? roundMs) + Math.round(runMs / 2);
  }
}
