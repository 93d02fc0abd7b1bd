import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sinon from 'sinon';
import { MixingAplay } from '../../../nodes/outputs/talk/beeping-players';
import { startTone, toBytes } from '../../../nodes/outputs/talk/clip';
import { example, simulatedDecoder, startFlow } from '../../support/bridge';
import { onCleanup, scratchFolder } from '../../support/cleanup';
import { startClub } from '../../support/club';
import { Collector, eventually } from '../../support/collector';
import { needs } from '../../support/needs';
import { freePort, lineClient } from '../../support/sockets';
import { bundledSamples, fileSpeaker, standIns } from '../../support/sound';

const samplesOf = (bytes) => new Int16Array(new Uint8Array(bytes.subarray(0, bytes.length & ~1)).buffer);

/** Finds each stretch of sound that has 2 ms of silence around it, and gives its start, its length and its pitch. */
function soundsIn(samples) {
  const sounds = [];
  let last = -Infinity;
  for (const [at, sample] of samples.entries()) {
    if (sample === 0) continue;
    if (at - last > 32) sounds.push({ from: at, turns: 0, sign: Math.sign(sample) });
    const sound = sounds.at(-1);
    if (Math.sign(sample) !== sound.sign) sound.turns++;
    Object.assign(sound, { sign: Math.sign(sample), until: at });
    last = at;
  }
  return sounds.map(({ from, until, turns }) => ({
    atMs: from / 16,
    ms: Math.round((until - from) / 160) * 10,
    hertz: Math.round((turns * 8) / (until - from)) * 1000,
  }));
}
const told = (sounds) => sounds.map(({ ms, hertz }) => `${hertz} Hz for ${ms} ms`);
const [BEEP, BEST] = ['2000 Hz for 60 ms', '3000 Hz for 40 ms'];

describe('the beep', function () {
  this.timeout(60_000);
  needs('aplay');

  it('is found for each crossing in what aplay played, with the speech unbroken under it', async () => {
    const speaker = fileSpeaker();
    const club = await startClub({
      cars: 1,
      settings: { TALK_ENABLE: 'true', TALK_LANGUAGE: 'en', VOLUME: 100, ALSA_CONFIG_PATH: speaker.config },
    });
    assert.equal(await club.client.ask('/beep on'), 'OK the beep is on');
    const speech = samplesOf(bundledSamples('en', ['minutes-1', '45', 'comma', '3', '0']));
    const spoken = club.client.ask('/talk 105.3');
    await eventually(() => speaker.played().length > 3200);
    // Three cars cross together, and one of them is read twice.
    for (const [car, atMs] of [
      [1, 0],
      [2, 20],
      [3, 40],
      [1, 2000],
    ])
      club.cross(car, atMs);
    assert.match(await spoken, /^OK/);
    await eventually(() => speaker.played().length > 2 * speech.length + 3200);

    const played = samplesOf(speaker.played());
    assert.ok(played.every((sample) => Math.abs(sample) < 32_767));
    const sounds = soundsIn(Int32Array.from(played, (sample, at) => sample - (speech[at] ?? 0)));
    assert.deepEqual(told(sounds), [BEEP, BEEP, BEEP]);
    assert.ok(sounds[2].atMs < speech.length / 16 && sounds[1].atMs - sounds[0].atMs >= 100);
  });

  it('is higher for a best lap, and silent for a recovered passing, also in the core example', async () => {
    const speaker = fileSpeaker();
    const { decoder, port, connected } = await simulatedDecoder();
    const commandPort = await freePort();
    const changes = {
      'amb-talk': { beep: true, enabled: false, volume: 100 },
      'tcp-command-server': { host: '127.0.0.1', port: commandPort },
    };
    await startFlow(example('core', changes), {
      AMB_PORT: port,
      TALK_ENABLE: undefined,
      ALSA_CONFIG_PATH: speaker.config,
    });
    await connected();
    const client = await lineClient(commandPort);
    await client.ask('/listen');
    const heard = async (count) => {
      await eventually(() => soundsIn(samplesOf(speaker.played())).length >= count);
      const { length } = speaker.played();
      await eventually(() => speaker.played().length > length + 9600);
      return told(soundsIn(samplesOf(speaker.played())));
    };
    for (const atMs of [0, 25_000, 49_000, 75_000]) decoder.pass({ transponder: 1, atMs });
    assert.deepEqual(await heard(4), [BEEP, BEEP, BEST, BEEP]);
    decoder.server.cutLinks();
    decoder.pass({ transponder: 1, atMs: 100_000 });
    assert.equal((await client.laps.count(4))[3].recovered, true);
    assert.deepEqual(await heard(4), [BEEP, BEEP, BEST, BEEP]);
  });

  it("leaves a race's start tone alone, and goes to the device that a marshal has chosen", async () => {
    const [first, second] = [fileSpeaker(), join(scratchFolder(), 'second.raw')];
    const hint = 'hint { show on; description "The paddock" }';
    writeFileSync(
      first.config,
      `${readFileSync(first.config)}pcm.paddock { type file; slave.pcm { type null }; file "|cat >> ${second}"; format raw; ${hint} }\n`,
    );
    const club = await startClub({
      cars: 1,
      settings: { TALK_ENABLE: 'true', VOLUME: 100, ALSA_CONFIG_PATH: first.config },
    });
    assert.match(
      (await club.command('/device hdmi')).reply,
      /^ERR This computer has no sound device "hdmi". It has: default; paddock/,
    );
    for (const line of ['/device paddock', '/beep on', '/race start countdown=1'])
      assert.match((await club.command(line)).reply, /^OK/);
    const played = () => fileSpeaker(second).played();
    await eventually(() => played().includes(toBytes(startTone()).subarray(0, 2000)));
    club.cross(1, 0);
    await eventually(() => played().includes(toBytes(startTone())));
    assert.equal(first.played().length, 0);
  });

  describe('with a player that', () => {
    const beep = { rate: 16_000, samples: new Int16Array(960).fill(1000) };
    /** The stand-in notes its process id, and copies its input to a file of that name. */
    function standIn({ isSlowToOpen = false } = {}) {
      const folder = standIns({
        aplay: `fs.appendFileSync(folder + '/pids', process.pid + '\\n'); 
          const open = () => process.stdin.on('data', (data) => fs.appendFileSync(folder + '/' + process.pid, data));
          ${isSlowToOpen} ? setTimeout(open, 1500) : open();`,
      });
      const read = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : Buffer.alloc(0));
      const troubles = new Collector();
      const player = new MixingAplay('', {
        rate: () => 16_000,
        troubled: (problem) => troubles.push(problem?.key ?? 'fine'),
      });
      onCleanup(() => player.close());
      const pids = () => String(read('pids')).split('\n').filter(Boolean);
      const soundsOf = (pid) => soundsIn(samplesOf(read(pid)));
      return { player, troubles, pids, soundsOf, beepsOf: (pid) => soundsOf(pid).length };
    }

    for (const [fate, signal, problem] of [
      ['hangs', 'SIGSTOP', 'program.hung'],
      ['is killed', 'SIGKILL', 'program.failed'],
    ])
      it(`${fate} goes on with a new one, and no stale sound`, async () => {
        const { player, troubles, pids, beepsOf } = standIn();
        player.beep(beep);
        assert.equal(await troubles.next(), 'fine');
        process.kill(Number(pids()[0]), signal);
        for (let car = 0; car < 5; car++) player.beep(beep);
        assert.equal(await troubles.next(), problem);
        await player.play(beep, new AbortController().signal);
        assert.deepEqual([await troubles.next(), pids().length, beepsOf(pids()[1])], ['fine', 2, 1]);
      });

    it('is slow to open keeps it, and leaves no silence waiting before the next sound', async () => {
      const { player, troubles, pids, soundsOf } = standIn({ isSlowToOpen: true });
      const call = { rate: 16_000, samples: new Int16Array(16_000).fill(1000) };
      await player.play(call, new AbortController().signal);
      const readByThen = soundsOf(pids()[0]).length;
      await player.play(beep, new AbortController().signal);
      assert.deepEqual([readByThen, pids().length, troubles.items], [1, 1, ['fine']]);
      assert.equal(soundsOf(pids()[0])[0].ms, 1000);
    });

    it('has had nothing to play for a minute lets the device go', async () => {
      const { player, troubles, pids } = standIn();
      player.beep(beep);
      await troubles.next();
      const now = performance.now.bind(performance);
      sinon.stub(performance, 'now').callsFake(() => now() + 60_000);
      await eventually(() => !existsSync(`/proc/${pids()[0]}`));
      assert.deepEqual(troubles.items, []);
    });
  });
});
