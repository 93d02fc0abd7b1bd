import { setTimeout as sleep } from 'node:timers/promises';
import { recordPulse, startPulse } from '../test/support/pulse';
import { bundledSamples } from '../test/support/sound';
import { median, quantile, report, startExample } from './rig';

const CROSSINGS = 100;
const SPEECH_MINUTES = 10;

/** What the sink plays, as it plays it. `onSound` hears when a sound begins after a silence. */
function record(server: string, onSound: (atMs: number) => void): Buffer[] {
  const chunks: Buffer[] = [];
  let wasSilent = true;
  recordPulse(server, 5).on('data', (chunk: Buffer) => {
    const isSilent = chunk.every((byte) => byte === 0);
    if (wasSilent && !isSilent) onSound(performance.now());
    wasSilent = isSilent;
    chunks.push(chunk);
  });
  return chunks;
}

/** Through PulseAudio's null sink, which plays in real time. */
export async function beep(): Promise<void> {
  const { server } = await startPulse();
  let soundAtMs = 0;
  const chunks = record(server, (atMs) => (soundAtMs ||= atMs));
  const { listener, lap } = await startExample({ env: { ALSA_CONFIG_PATH: process.env.ALSA_CONFIG_PATH } });
  for (const line of ['/disabletalk', '/volume 100', '/beep on']) await listener.ask(line);
  const delays = [];
  for (let crossing = 0; crossing <= CROSSINGS; crossing++) {
    soundAtMs = 0;
    const sentAtMs = performance.now();
    lap();
    await sleep(503);
    if (crossing > 0) delays.push(soundAtMs - sentAtMs);
  }
  report(
    "Passing to the beep's first sample",
    `median ${median(delays).toFixed(0)} ms, at most ${quantile(delays, 1).toFixed(0)} ms`,
  );

  // A gap would break a call, so that its samples are not found in one piece.
  chunks.length = 0;
  const call = bundledSamples('de', ['minutes-1', '45', 'comma', '3', '0']);
  let calls = 0;
  for (const untilMs = performance.now() + SPEECH_MINUTES * 60_000; performance.now() < untilMs; calls++)
    await listener.ask('/talk 105.3');
  await sleep(1000);
  const played = Buffer.concat(chunks);
  let whole = 0;
  for (let at = played.indexOf(call); at >= 0; at = played.indexOf(call, at + call.length)) whole++;
  report(`Calls with a gap in ${SPEECH_MINUTES} minutes of speech`, `${calls - whole} of ${calls}`);
}
