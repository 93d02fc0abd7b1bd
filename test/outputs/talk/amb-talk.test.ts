import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import talkNode from '../../../nodes/amb-talk';
import { encodeWav } from '../../../nodes/outputs/talk/wav';
import { fakeClock, scratchFolder, setEnv } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { needs } from '../../support/needs';
import { startPulse } from '../../support/pulse';
import { loadNode } from '../../support/runtime';
import { bundledSamples, fileSpeaker, standIns } from '../../support/sound';

async function load(config, options) {
  const talk = await loadNode(talkNode, { type: 'amb-talk', volume: 100, player: 'aplay', ...config }, options);
  return { ...talk, ask: (name, argument) => talk.command(2, name, argument) };
}

describe('amb-talk with the real aplay', () => {
  needs('aplay');
  let speaker;
  beforeEach(() => setEnv('ALSA_CONFIG_PATH', (speaker = fileSpeaker()).config));

  async function assertPlayed(expected) {
    const played = await eventually(() => speaker.played().length >= expected.length && speaker.played());
    assert.ok(played.subarray(0, expected.length).equals(expected), 'other samples were played');
    assert.ok(
      played.subarray(expected.length).every((byte) => byte === 0),
      'more was played',
    );
  }

  const calls = {
    '23.05': '23 comma 0 5',
    '23.15': '23 comma 1 5',
    '20.00': '20 comma 0 0',
    '105.3': 'minutes-1 45 comma 3 0',
    '99.999': '99 comma 9 9',
    '725': '12 minutes 5 comma 0 0',
  };
  for (const [language, folder] of [
    ['de', 'de'],
    ['en', 'en'],
    ['jp', 'ja'],
  ]) {
    for (const [seconds, words] of Object.entries(calls)) {
      it(`plays "${words}" for ${seconds} in ${language}`, async () => {
        const { node } = await load({ language });
        node.receive({ payload: Number(seconds) });
        await assertPlayed(bundledSamples(folder, words.split(' ')));
      });
    }
  }

  it('speaks a lap, truncated to hundredths', async () => {
    const { node } = await load({});
    node.receive({ topic: 'lap', payload: { id: 'a', transponder: '1', lapTimeMs: 23_059 } });
    await assertPlayed(bundledSamples('de', ['23', 'comma', '0', '5']));
  });

  it("prefers the user's clips, and names a bad one instead of playing it", async () => {
    const userDir = scratchFolder();
    const media = join(userDir, 'MEDIA_de');
    mkdirSync(media);
    writeFileSync(join(media, 'KOMMA.WAV'), encodeWav({ rate: 16_000, samples: Int16Array.of(0x0101, 0x0202) }));
    writeFileSync(join(media, '5.wav'), 'ID3 an MP3 with the wrong ending');
    const { ask, errors, statuses } = await load({}, { userDir });
    await ask('talk', '23.05');
    await assertPlayed(
      Buffer.concat([bundledSamples('de', ['23']), Buffer.of(1, 1, 2, 2), bundledSamples('de', ['0', '5'])]),
    );
    assert.deepEqual(errors.items, [
      `The clip ${join(media, '5.wav')} is not played. It is not a WAV file. Export it again as WAV.`,
    ]);
    assert.equal(statuses.items.at(-1).fill, 'yellow');
    await ask('language', 'en');
    await eventually(() => statuses.items.at(-1).fill === 'green');
  });

  it('scales the samples where there is no mixer', async () => {
    const { ask } = await load({});
    assert.equal(await ask('volume', '50'), 'OK volume 50 (samples scaled)');
    await ask('talk', '1');
    const full = new Int16Array(Uint8Array.from(bundledSamples('de', ['1', 'comma', '0', '0'])).buffer);
    await assertPlayed(Buffer.from(full.map((sample) => Math.round(sample / 4)).buffer));
  });

  it('names a device that does not exist', async () => {
    const { ask } = await load({ device: 'nowhere' });
    assert.match(await ask('talk', '1'), /^ERR The sound device "nowhere" cannot be opened/);
  });
});

describe('amb-talk with the real amixer', () => {
  needs('amixer', 'pulseaudio');

  it('finds a control when the named one is missing, and sets it', async () => {
    const { mixer } = await startPulse();
    const { ask } = await load({ volume: 80, mixerControl: 'PCM' });
    await eventually(() => mixer().includes('[80%]'));
    assert.equal(await ask('volume', '35'), 'OK volume 35 (Master)');
    assert.match(mixer(), /\[35%\] \[on\]/);
  });
});

describe('amb-talk with a failing player', () => {
  const hangs = `fs.writeFileSync(folder + '/pid', String(process.pid)); process.on('SIGTERM', () => {}); setInterval(() => {}, 1000);`;
  const pidIn = (folder) =>
    eventually(() => existsSync(join(folder, 'pid')) && Number(readFileSync(join(folder, 'pid'), 'utf8')));

  it('says how to install a missing aplay', async () => {
    standIns({}, { only: true });
    const { ask, statuses } = await load({});
    assert.equal(await ask('talk', '1'), 'ERR aplay was not found. Install it with: sudo apt install alsa-utils');
    assert.deepEqual(statuses.items.at(-1), { fill: 'red', shape: 'ring', text: 'no aplay: install alsa-utils' });
  });

  it('says that the device is busy, when aplay exits without reading', async () => {
    standIns(
      { aplay: `console.error('aplay: main:831: audio open error: Device or resource busy'); process.exit(1);` },
      { only: true },
    );
    const { ask } = await load({});
    assert.match(await ask('talk', '77.77'), /^ERR The sound device "default" is busy/);
  });

  it('ends an aplay that hangs', async () => {
    const clock = fakeClock();
    const folder = standIns({ aplay: hangs }, { only: true });
    const reply = (await load({})).ask('talk', '1');
    const pid = await pidIn(folder);
    clock.tick(5000);
    assert.match(await reply, /^ERR aplay hung/);
    assert.throws(() => process.kill(pid, 0), /ESRCH/);
  });

  it('leaves no player behind when it is closed', async () => {
    const folder = standIns({ aplay: hangs }, { only: true });
    const { node, unload } = await load({});
    node.receive({ payload: 1 });
    const pid = await pidIn(folder);
    await unload();
    assert.throws(() => process.kill(pid, 0), /ESRCH/);
  });

  it('refuses what is neither a lap nor a time', async () => {
    standIns({}, { only: true });
    const { node, errors } = await load({});
    for (const payload of [-1, 'fast', NaN, null, { lapTimeMs: 1.5 }]) node.receive({ payload });
    assert.equal((await errors.count(5)).filter((error) => /msg\.payload/.test(error)).length, 5);
  });
});
