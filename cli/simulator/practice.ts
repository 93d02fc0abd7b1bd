import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FieldOptions, field } from './field';
import type { SimulatedDecoder } from './simulated-decoder';

/** Drives a field over the decoder's loop for ever, from when the first client connects. */
export async function runPractice(decoder: SimulatedDecoder, options: FieldOptions, speed: number): Promise<void> {
  await once(decoder, 'client');
  // The field is a lap ahead, so that the first laps end within seconds.
  const startMs = performance.now() - (options.lapSeconds * 1200) / speed;
  for (const crossing of field(options)) {
    await sleep(Math.max(0, startMs + crossing.atMs / speed - performance.now()));
    decoder.pass(crossing);
  }
}
