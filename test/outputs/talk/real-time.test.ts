import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import talkNode from '../../../nodes/amb-talk';
import { encodeWav } from '../../../nodes/outputs/talk/wav';
import { scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { needs } from '../../support/needs';
import { recordPulse, startPulse } from '../../support/pulse';
import { loadNode } from '../../support/runtime';
import { bundledSamples } from '../../support/sound';

/** The aplay that this process has started. */
function runningPlayer() {
  const children = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').trim().split(' ');
  return Number(children.find((pid) => readFileSync(`/proc/${pid}/comm`, 'utf8') === 'aplay\n'));
}

describe('amb-talk in real time, through PulseAudio', function () {
  this.timeout(60_000);
  needs('aplay', 'pulseaudio', 'parec', 'pactl', 'espeak-ng');

  async function start(config, userDir = scratchFolder()) {
    const { server } = await startPulse();
    const chunks = [];
    recordPulse(server, 20).on('data', (chunk) => chunks.push(chunk));
    await eventually(() => chunks.length > 0);
    const talk = await loadNode(talkNode, { type: 'amb-talk', language: 'en', volume: 100, ...config }, { userDir });
    await talk.command(2, 'volume', '100');
    return {
      ...talk,
      lap: (transponder, lapTimeMs, driver?) =>
        talk.node.receive({ topic: 'lap', payload: { transponder, lapTimeMs, driver } }),
      /** Where those very samples are in the recording. */
      heard: async (samples) => (await eventually(() => Buffer.concat(chunks).indexOf(samples) + 1)) - 1,
      isPlaying: () =>
        eventually(() => execFileSync('pactl', ['-s', server, 'list', 'short', 'sink-inputs']).length > 0),
      outcomes: async (count) =>
        (await talk.outputs[1].count(count)).map(({ topic, payload }) => payload.reason ?? topic),
    };
  }
  const words = (call) => bundledSamples('en', call.split(' '));

  it('plays the calls of a pack whole and in order', async () => {
    const { lap, heard, outputs } = await start({ names: 'never', maxDelay: 10 });
    [21_110, 22_220, 23_330].forEach((lapTimeMs, car) => lap(String(car), lapTimeMs));
    const calls = ['21 comma 1 1', '22 comma 2', '23 comma 3'].map(words);
    const places = await Promise.all(calls.map(heard));
    assert.ok(places[0] + calls[0].length <= places[1] && places[1] + calls[1].length <= places[2]);
    assert.deepEqual(
      outputs[0].items.map(({ payload }) => payload.subarray(44)),
      calls,
    );
  });

  for (const beep of [true, false])
    it(`speaks at the sink's default latency of two seconds, with the beep ${beep ? 'on' : 'off'}`, async () => {
      // No recorder is connected, since it would lower the latency.
      await startPulse({ hasDefaultLatency: true });
      const config = { type: 'amb-talk', language: 'en', names: 'never', maxDelay: 30, beep };
      const { node, outputs } = await loadNode(talkNode, config, { userDir: scratchFolder() });
      for (const car of ['1', '2']) node.receive({ topic: 'lap', payload: { transponder: car, lapTimeMs: 21_100 } });
      assert.deepEqual(
        (await outputs[1].count(2)).map(({ topic }) => topic),
        ['spoken', 'spoken'],
      );
    });

  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    it(`loses one call only to ${signal}`, async () => {
      const { lap, heard, isPlaying, outcomes } = await start({ names: 'never' });
      lap('1', 21_110);
      lap('2', 22_220);
      await isPlaying();
      process.kill(runningPlayer(), signal);
      assert.deepEqual(await outcomes(2), ['failed', 'spoken']);
      await heard(words('22 comma 2'));
    });
  }

  it('stops at once', async () => {
    const { lap, node, isPlaying, outcomes } = await start({});
    lap('1', 77_770);
    lap('2', 22_220);
    await isPlaying();
    node.receive({ topic: 'stop' });
    assert.deepEqual([await outcomes(2), runningPlayer()], [['stopped', 'stopped'], NaN]);
  });

  it("reads digits until an engine has made the name, and prefers the user's recording", async () => {
    const userDir = scratchFolder();
    const recording = { rate: 16_000, samples: Int16Array.from({ length: 3000 }, (_, i) => i) };
    mkdirSync(join(userDir, 'Names'));
    writeFileSync(join(userDir, 'Names', 'red rocket.wav'), encodeWav(recording));
    const { lap, heard, outputs } = await start({ names: 'always', precision: 'tenths' }, userDir);
    lap('7', 21_100, 'Green Lightning');
    assert.deepEqual((await outputs[1].next()).payload.words, ['7', '21', 'comma', '1']);

    const cache = join(userDir, 'amb-timing', 'spoken-names');
    const name = readFileSync(
      join(cache, await eventually(() => readdirSync(cache).find((file) => file.endsWith('.wav')))),
    ).subarray(44);
    lap('7', 22_200, 'Green Lightning');
    lap('8', 23_300, 'Red Rocket');
    const pause = Buffer.alloc(80 * 32);
    await heard(Buffer.concat([name, pause, words('22 comma 2')]));
    await heard(Buffer.concat([Buffer.from(recording.samples.buffer), pause, words('23 comma 3')]));
    assert.ok(name.length > 10_000);
  });
});
