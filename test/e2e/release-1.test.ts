import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { releasedFlow, root, simulatedDecoder, startFlow } from '../support/bridge';
import { openPage } from '../support/browser';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { clubServer, freePort, lineClient } from '../support/sockets';
import { storedLaps } from '../support/stored';
import { pick } from '../support/track';

// Neither fixture is ever regenerated: they are what release 1 shipped and stored.
const FOLDER = join(root, 'test/fixtures/format-1');

describe("release 1's flow on today's nodes, over a folder of format 1", function () {
  this.timeout(90_000);
  needs('chromium', 'aplay');

  it('times, stores, uploads and shows laps, serves its routes, and answers each command once', async () => {
    const [{ decoder, port, connected }, club] = [await simulatedDecoder(), await clubServer()];
    const [dataDir, commandPort] = [scratchFolder(), await freePort()];
    cpSync(FOLDER, join(dataDir, 'amb-timing'), { recursive: true });
    const settings = { AMB_DATA_DIR: dataDir, AMB_PORT: port, CMD_PORT: commandPort, REMOTE_HTTP_URL: club.url };
    const bridge = await startFlow(releasedFlow(), settings);
    await connected();
    const times = async (path) => (await bridge.get(path)).map((lap) => lap.lapTimeMs);
    assert.deepEqual(
      [await times('/amb/laps?session=2026-12-21'), await times('/amb/laps?session=Club%20night')],
      [
        [20_100, 24_000],
        [25_000, 26_000],
      ],
    );
    assert.deepEqual(await times('/amb/records'), [24_000]);

    const { ask, laps, replies, socket, closed } = await lineClient(commandPort);
    assert.deepEqual(
      [await ask('/listen'), (await ask('/session Final')).slice(0, 16)],
      ['OK listening', 'OK session Final'],
    );
    for (const atMs of [0, 25_500, 49_000]) decoder.pass({ transponder: 2345678, atMs, strength: 100, hits: 30 });
    const [, lap] = await laps.count(2);
    const expected = {
      transponder: '2345678',
      transponderNumber: 2345678,
      passingNumber: 3,
      decoderId: '040A0B',
      strength: 100,
      hits: 30,
      flags: 0,
      voltage: null,
      temperature: null,
      lapTimeMs: 23_500,
      afterGap: false,
      session: 'Final',
      driver: 'A<B Team',
      lapNumber: 2,
      stint: 1,
      best: 'track',
    };
    assert.deepEqual(pick(lap, Object.keys(expected)), expected);
    assert.deepEqual(
      (await club.accepted.count(6)).map(({ lapTimeMs }) => lapTimeMs),
      [21_000, 25_000, 26_000, 20_100, 25_500, 23_500],
    );
    assert.equal(club.requests.items.at(-1).headers['idempotency-key'], lap.id);
    await eventually(() => storedLaps(join(dataDir, 'amb-timing/laps')).length === 7);

    const row = { transponder: '2345678', driver: 'A<B Team', class: null, laps: 2, bestMs: 23_500, meanMs: 24_500 };
    assert.deepEqual(pick((await bridge.get('/amb/board'))[0], Object.keys(row)), row);
    assert.equal((await bridge.get('/amb/driver?transponder=2345678')).personalBestMs, 23_500);
    assert.deepEqual(await bridge.get('/amb/sessions'), ['Final', 'Club night', '2026-12-21']);
    assert.match(
      await (await fetch(`${bridge.url}/amb/laps.csv`)).text(),
      /^session,time,transponder,driver,class,lap,stint,seconds,best,afterGap,recovered,id.*\r\n"Final",.*"A<B Team",,1,1,25\.500,/,
    );
    await eventually(async () => (await fetch(`${bridge.url}/amb/health`)).status === 200);

    const { page, errors } = await openPage();
    await page.goto(`${bridge.url}/dashboard`);
    await page.getByText('Track record 23.500 A<B Team').waitFor();
    await page.locator('.amb-board').getByText('A<B Team').click();
    await page.locator('.amb-chart circle').nth(1).waitFor();
    assert.deepEqual(errors, []);

    const commands = [
      ...['/ambip', '/volume 40', '/talk 1', '/disabletalk', '/enabletalk', '/language en', '/verbose', '/verbose'],
      ...['/testupload', '/retryuploads', '/name 2345678 Blitz', '/strike 2345678', '/unstrike 2345678'],
      ...['/resetrecords', '/session', '/stoplisten', '/exit'],
    ];
    socket.write(commands.map((line) => `${line}\n`).join(''));
    await closed;
    assert.deepEqual(
      replies.items.map((reply) => reply.slice(0, 3)),
      commands.map(() => 'OK '),
    );
    assert.deepEqual(
      bridge.log.items.filter((line) => line.includes('[error]')),
      [],
    );
  });
});
