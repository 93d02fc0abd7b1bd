import { parseArgs } from 'node:util';
import { decimal, readFields, whole } from '../nodes/shared/settings';
import { withFileName } from './failure';
import { runPractice } from './simulator/practice';
import { replayServer } from './simulator/replay';
import { SimulatedDecoder } from './simulator/simulated-decoder';

export const SIMULATE_USAGE = `amb-timing simulate [options]      a P3 decoder on 127.0.0.1
  --port N         the port; 0 takes a free one (5403)
  --cars N         the size of the field (8)
  --lap-time S     the fastest car's pace, in seconds (23)
  --seed N         the same seed drives the same laps (1)
  --speed X        times real time (1)
  --replay FILE    play a recording, binary or hex, instead`;

const numbers = {
  port: whole(5403, 0, 65535),
  cars: whole(8, 1, 1000),
  'lap-time': decimal(23, 1, 1000),
  seed: whole(1, 0, 2 ** 32 - 1),
  speed: decimal(1, 0.01, 1e9),
};

export async function simulate(args: string[]): Promise<void> {
  const options = Object.fromEntries(
    [...Object.keys(numbers), 'replay'].map((name) => [name, { type: 'string' as const }]),
  );
  const { values } = parseArgs({ args, options });
  const settings = readFields(numbers, values);
  const { port, cars, seed, speed } = settings;

  if (values.replay !== undefined) {
    const server = withFileName(values.replay, (path) => replayServer(path, speed));
    console.log(`Replaying ${values.replay} on 127.0.0.1:${await server.listen(port)}`);
    return;
  }
  const decoder = new SimulatedDecoder({ seed });
  console.log(`Simulating ${cars} cars on 127.0.0.1:${await decoder.server.listen(port)}`);
  await runPractice(decoder, { cars, seed, lapSeconds: settings['lap-time'] }, speed);
}
