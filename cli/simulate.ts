import { parseArgs } from 'node:util';
import { choice, decimal, readField, readFields, type Settings, whole } from '../nodes/base/settings';
import { discoveryAddress } from '../nodes/timing/decoder/ports';
import { withFileName } from './failure';
import { gates, races } from './simulator/heats';
import { DIALECTS } from './simulator/lines';
import { driveMeeting } from './simulator/meeting';
import { type Mishap, MISHAPS } from './simulator/mishaps';
import { play, runPractice } from './simulator/practice';
import { replayServer } from './simulator/replay';
import { type Quirk, QUIRKS, SimulatedDecoder } from './simulator/simulated-decoder';
import { type Situation, SITUATIONS } from './simulator/situations';

const SITUATION_NAMES = Object.keys(SITUATIONS) as Situation[];
const MISHAP_NAMES = Object.keys(MISHAPS) as Mishap[];

export const SIMULATE_USAGE = `amb-timing simulate [options]      a decoder on 127.0.0.1
  --port N         the port; 0 takes a free one (5403)
  --dialect NAME   ${DIALECTS.join(', ')} (p3)
  --announce       announce itself to this machine, for the host "auto"
  --cars N         the size of the field (8)
  --lap-time S     the fastest car's pace, in seconds (23)
  --seed N         the same seed drives the same laps (1)
  --speed X        times real time (1)
  --memory N       passings that it can send again; with 0 it never answers a resend (100000)
  --late S         answer each resend S seconds late
  --stall S        stall for S seconds in the middle of each answer
  --partial P      percent of answers that stop half way (0)
  --quirk NAMES    what some decoders do, with commas: ${QUIRKS.join(', ')}
  --text-port N    with the quirk text-too, the port of the text (5100)
  --lose P         percent of frames lost (0)
  --damage P       percent of frames damaged (0)
  --cut S          cut the link every S seconds
  --silence S      every S seconds, fall silent for 30 s
  --reboot S       reboot every S seconds
  --situation NAME one car that tries the timer: ${SITUATION_NAMES.join(', ')}
  --race S         races of S seconds instead of practice; start each with /race start time=S start=gate
  --mishap NAME    with --race, what goes wrong for the first car: ${MISHAP_NAMES.join(', ')}
  --meeting URL    the drivers of a meeting that you run on the page at URL, which ends in /amb/
  --gates          runs from a gate instead of practice; set amb-lap-pair's gate to 9992
  --replay FILE    play a recording, binary or hex, instead`;

const numbers = {
  port: whole(5403, 0, 65535),
  cars: whole(8, 1, 1000),
  'lap-time': decimal(23, 1, 1000),
  seed: whole(1, 0, 2 ** 32 - 1),
  speed: decimal(1, 0.01, 1e9),
  memory: whole(100_000, 0, 1_000_000),
  late: decimal(0, 0, 3600),
  stall: decimal(0, 0, 3600),
  partial: decimal(0, 0, 100),
  'text-port': whole(5100, 0, 65535),
  lose: decimal(0, 0, 100),
  damage: decimal(0, 0, 100),
  cut: decimal(0, 0.1, 86_400),
  silence: decimal(0, 31, 86_400),
  reboot: decimal(0, 0.1, 86_400),

  race: decimal(0, 1, 86_400),
};

const SILENCE_MS = 30_000;
/** With the quirk `shared-resend`, another program asks for all passings this often. */
const OTHER_CLIENT_MS = 60_000;

function scheduleFaults(
  decoder: SimulatedDecoder,
  { lose, damage, cut, silence, reboot, late, stall, partial }: Settings<typeof numbers>,
): void {
  const { faults } = decoder;
  Object.assign(faults, { lose: lose / 100, damage: damage / 100 });
  Object.assign(decoder.answering, { delayMs: late * 1000, stallMs: stall * 1000, partial: partial / 100 });
  const fallSilent = (): void => {
    faults.silent = true;
    setTimeout(() => (faults.silent = false), SILENCE_MS);
  };
  if (cut) setInterval(() => decoder.server.cutLinks(), cut * 1000);
  if (silence) setInterval(fallSilent, silence * 1000);
  if (reboot) setInterval(() => decoder.reboot(), reboot * 1000);
}

export async function simulate(args: string[]): Promise<void> {
  const texts = Object.fromEntries(
    [...Object.keys(numbers), 'replay', 'situation', 'mishap', 'meeting', 'dialect', 'quirk'].map((name) => [
      name,
      { type: 'string' as const },
    ]),
  );
  const parsed = parseArgs({ args, options: { ...texts, announce: { type: 'boolean' }, gates: { type: 'boolean' } } });
  const values = parsed.values as Record<string, string | undefined>;
  const settings = readFields(numbers, values);
  const { port, cars, seed, speed } = settings;

  if (values.replay !== undefined) {
    const server = withFileName(values.replay, (path) => replayServer(path, speed));
    console.log(`Replaying ${values.replay} on 127.0.0.1:${await server.listen(port)}`);
    return;
  }
  const mishap =
    values.mishap === undefined ? undefined : readField('mishap', choice<Mishap>('swap', MISHAP_NAMES), values.mishap);
  if (mishap && !settings.race) throw new Error('--mishap needs --race, with the length of the race in seconds.');
  const page = values.meeting?.replace(/\/?$/, '/');
  if (page !== undefined && !(/^https?:/.test(page) && URL.canParse(page)))
    throw new Error("--meeting needs the address of the timer's page, such as http://localhost:8181/amb/.");
  const quirks = (values.quirk?.split(',') ?? []).map((name) =>
    readField('quirk', choice<Quirk>('utc-only', [...QUIRKS]), name),
  );
  const decoder = new SimulatedDecoder({
    seed,
    quirks,
    memory: settings.memory,
    dialect: readField('dialect', choice('p3', DIALECTS), values.dialect),
  });
  if (parsed.values.announce || quirks.includes('other-subnet')) decoder.announce(discoveryAddress().port);
  if (quirks.includes('shared-resend')) setInterval(() => decoder.resendToAll(), OTHER_CLIENT_MS);
  if (quirks.includes('text-too'))
    console.log(`Sending text too, on 127.0.0.1:${await decoder.textServer.listen(settings['text-port'])}`);
  scheduleFaults(decoder, settings);
  if (values.situation !== undefined) {
    const name = readField('situation', choice<Situation>('quick', SITUATION_NAMES), values.situation);
    console.log(`Simulating "${name}" on 127.0.0.1:${await decoder.server.listen(port)}`);
    return play(decoder, SITUATIONS[name], speed);
  }
  console.log(`Simulating ${cars} cars on 127.0.0.1:${await decoder.server.listen(port)}`);
  const field = { cars, seed, lapSeconds: settings['lap-time'] };
  if (page) return driveMeeting(decoder, field, speed, new URL(page));
  if (parsed.values.gates) return play(decoder, gates(field), speed);
  await (settings.race
    ? play(decoder, races(field, settings.race, mishap), speed)
    : runPractice(decoder, field, speed));
}
