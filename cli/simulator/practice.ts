import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FieldOptions, field } from './field';
import type { SimulatedDecoder } from './simulated-decoder';
import type { Read } from './situations';

/** Plays reads over the decoder's loop, from when the first client connects. The first `aheadMs` come at once. */
export async function play(
  decoder: SimulatedDecoder,
  reads: Iterable<Read>,
  speed: number,
  aheadMs = 0,
): Promise<void> {
  await once(decoder, 'client');
  const startMs = performance.now() - aheadMs / speed;
  for (const read of reads) {
    await sleep(Math.max(0, startMs + read.atMs / speed - performance.now()));
    decoder.pass(read);
  }
}

/** Drives a field for ever. It is a lap ahead, so that the first laps end within seconds. */
export function runPractice(decoder: SimulatedDecoder, options: FieldOptions, speed: number): Promise<void> {
  return play(decoder, field(options), speed, options.lapSeconds * 1200);
}
