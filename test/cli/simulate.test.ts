import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { field } from '../../cli/simulator/field';
import { statusFrame } from '../../cli/simulator/frames';
import { schedule } from '../../cli/simulator/replay';
import { StreamReader } from '../../nodes/timing/decoder/stream-reader';
import { bridgeEnv, root, startBridge, startProcess } from '../support/bridge';
import { onCleanup, scratchFolder } from '../support/cleanup';
import { Collector, eventually } from '../support/collector';
import { freePort, lineClient } from '../support/sockets';
import { frame } from '../support/track';

function crossings(count, seed) {
  const cars = field({ cars: 5, seed, lapSeconds: 23 });
  return Array.from({ length: count }, () => cars.next().value);
}

async function simulate(...args) {
  const { readyLine } = await startProcess(
    process.execPath,
    [join(root, 'dist/cli/amb-timing.js'), 'simulate', '--port', '0', ...args],
    /127\.0\.0\.1/,
  );
  const passings = new Collector();
  const reader = new StreamReader({
    record: (record) => record.type === 'passing' && passings.push(record),
    damaged() {},
  });
  const socket = connect(Number(readyLine.split(':').at(-1)), '127.0.0.1');
  socket.on('data', (chunk) => reader.push(chunk)).on('error', () => {});
  onCleanup(() => socket.destroy());
  return passings;
}

describe('amb-timing simulate', () => {
  const status = statusFrame(20, '040A0B');
  const recording = [status, frame(1, 100), status, frame(2, 131.5), status];

  it('plays the drivers of a meeting, each in their own races', async function () {
    this.timeout(60_000);
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: await freePort(), TALK_ENABLE: 'false' });
    const options = [
      '--port',
      env.AMB_PORT,
      '--cars',
      4,
      '--speed',
      50,
      '--meeting',
      `http://127.0.0.1:${env.HTTPD_PORT}/amb`,
    ];
    await startProcess(process.execPath, [join(root, 'dist/cli/amb-timing.js'), 'simulate', ...options], /127/);
    const { get } = await startBridge(env);
    const client = await lineClient(env.CMD_PORT);
    await eventually(async () => (await get('/amb/laps')).length === 8);
    assert.match(await client.ask('/meeting plan rounds=1 heat=2 laps=3 countdown=0'), /^OK/);
    for (let race = 1; race <= 4; race++) {
      assert.match(await client.ask('/meeting next'), /^OK/);
      await eventually(async () => (await get('/amb/race')).state === 'finished');
      const { results, strays } = await get('/amb/race');
      assert.deepEqual([results.map(({ laps }) => laps), strays], [[3, 3], []]);
    }
    const { classes } = await get('/amb/meeting');
    assert.deepEqual(
      classes[0].overall.map(({ place }) => place),
      [1, 2, 3, 4],
    );
  });

  it('drives the same laps for the same seed, with pit stops and double reads', () => {
    const day = crossings(1000, 7);
    assert.deepEqual(day, crossings(1000, 7));
    assert.notDeepEqual(day, crossings(1000, 8));
    const times = day.filter(({ transponder }) => transponder === day[0].transponder).map(({ atMs }) => atMs);
    const steps = times.slice(1).map((atMs, i) => atMs - times[i]);
    assert.deepEqual([steps.some((ms) => ms < 3000), steps.some((ms) => ms > 90_000)], [true, true]);
    assert.ok(day.every(({ lapTimeMs }) => lapTimeMs === null || (lapTimeMs >= 23_000 && lapTimeMs < 40_000)));
  });

  it('runs a race, and gates, from a pulse, in a text dialect too', async () => {
    const heard = async (count, ...args) =>
      (await (await simulate('--speed', '5000', ...args)).count(count))
        .slice(0, count)
        .map(({ transponder }) => (transponder === '9992' ? '!' : '.'))
        .join('');
    assert.deepEqual(
      [
        await heard(12, '--race', '30', '--cars', '2', '--dialect', 'tranx'),
        await heard(12, '--gates', '--cars', '9', '--dialect', 'p98-short'),
      ],
      ['!........!..', '!!..........'],
    );
  });

  it('serves that field as P3', async () => {
    const passings = await (await simulate('--cars', '5', '--seed', '7', '--speed', '1000')).count(20);
    assert.deepEqual(
      passings.slice(0, 20).map((passing) => passing.transponderNumber),
      crossings(20, 7).map(({ transponder }) => transponder),
    );
  });

  it('paces a recording by its statuses and its clock', () => {
    assert.deepEqual(
      schedule(Buffer.concat(recording)).map(({ atMs }) => atMs),
      [0, 0, 5000, 31_500, 31_500, 31_500],
    );
  });

  const hex = recording.map((bytes) => bytes.toString('hex').toUpperCase()).join('\r\n');
  for (const [form, content] of Object.entries({
    binary: Buffer.concat(recording),
    hex,
    'UTF-16 hex': Buffer.from(`\ufeff${hex}`, 'utf16le'),
  })) {
    it(`replays a ${form} recording`, async () => {
      const path = join(scratchFolder(), 'recording');
      writeFileSync(path, content);
      const passings = await (await simulate('--replay', path, '--speed', '1000')).count(2);
      assert.deepEqual(
        passings.map((passing) => passing.decoderTimeUs),
        [100_000_000, 131_500_000],
      );
    });
  }

  it('names a bad option or file', async () => {
    await assert.rejects(simulate('--cars', 'many'), /cars is "many", but must be a whole number/);
    await assert.rejects(simulate('--replay', join(root, 'LICENSE')), /LICENSE: It holds no P3 or P98 record/);
  });
});
