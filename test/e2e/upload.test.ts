import assert from 'node:assert/strict';
import { readdirSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deploy, startTimedTrack } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { clubServer } from '../support/sockets';
import { storedLaps } from '../support/stored';

const SECRET = 'hunter2';

describe('storing and uploading in the running example', function () {
  this.timeout(60_000);

  it('starts uploading when a URL is typed in and only that node is deployed', async () => {
    const club = await clubServer();
    const { bridge, drive, client } = await startTimedTrack();
    drive(21_000);
    await eventually(async () => (await bridge.get('/amb/health')).upload?.enabled === false);
    assert.equal(await client.ask('/tu'), 'ERR no upload URL is set in the http request node');
    await deploy(bridge, 'nodes', (flow) => (flow.find(({ type }) => type === 'http request').url = club.url));
    drive(22_000);
    assert.equal((await club.accepted.next()).lapTimeMs, 22_000);
  });

  it('follows no redirect, lets /testupload past the backlog, and tells nobody the URL', async () => {
    const club = await clubServer();
    const { bridge, drive, client } = await startTimedTrack({ REMOTE_HTTP_URL: `${club.url}?key=${SECRET}` });
    club.answer = ({ url, lap }) => (lap.test || url === '/login' ? 200 : [302, { Location: '/login' }]);
    drive(21_000);
    await club.requests.count(2);
    assert.equal(await client.ask('/tu'), 'OK the server answered 200');
    club.answer = () => 'reset';
    assert.equal(await client.ask('/tu'), 'ERR the server cannot be reached (ECONNRESET)');
    const health = await eventually(
      async () => JSON.stringify(await bridge.get('/amb/health')).match(/.*"backlog":1.*ECONNRESET.*/)?.[0],
    );
    club.answer = () => 422;
    assert.equal(await client.ask('/retryuploads'), 'OK 0 refused laps are queued again');
    await eventually(async () => (await bridge.get('/amb/health')).upload.refused === 1);
    club.answer = () => 200;
    assert.equal(await client.ask('/retryuploads'), 'OK 1 refused laps are queued again');
    await club.accepted.find((lap) => lap.lapTimeMs === 21_000);
    assert.ok(club.requests.items.every(({ url }) => url !== '/login'));
    assert.ok(![health, ...bridge.log.items].join().includes(SECRET));
  });

  it('quotes its key, and sends a lap again that the server was still working on', async () => {
    const club = await clubServer();
    const answers = ['reset', 409, 200];
    club.answer = () => answers.shift();
    const { bridge, drive } = await startTimedTrack({ REMOTE_HTTP_URL: club.url });
    drive(21_000);
    const { id } = await eventually(() => club.accepted.items[0]);
    assert.deepEqual(
      new Set(club.requests.items.map(({ headers }) => headers['idempotency-key'])),
      new Set([`"${id}"`]),
    );
    assert.equal((await bridge.get('/amb/health')).upload.refused, 0);
  });

  it('answers 503 while laps cannot be stored, goes on timing, and resumes by itself', async () => {
    const dataDir = scratchFolder();
    const obstacle = join(dataDir, 'amb-timing', 'laps');
    mkdirSync(join(obstacle, '..'));
    writeFileSync(obstacle, 'a file where the folder should be');
    const { bridge, drive, client } = await startTimedTrack({ AMB_DATA_DIR: dataDir });
    const health = async () => (await fetch(`${bridge.url}/amb/health`)).status;
    await client.ask('/l');
    drive(21_000);
    await client.laps.next();
    await eventually(async () => (await bridge.get('/amb/health')).store.ok === false);
    assert.equal(await health(), 503);
    rmSync(obstacle);
    await eventually(() => storedLaps(obstacle).length === 1);
    await eventually(async () => (await health()) === 200);
  });

  it("changes no lap time and stalls nothing when the host's date jumps a day either way", async () => {
    const offsetFile = join(scratchFolder(), 'offset');
    writeFileSync(offsetFile, '0');
    const club = await clubServer();
    const settings = {
      REMOTE_HTTP_URL: club.url,
      AMB_DATE_OFFSET_FILE: offsetFile,
      NODE_OPTIONS: `--require ${join(__dirname, '../support/shift-date.cjs')}`,
    };
    const { drive, decoder, env } = await startTimedTrack(settings);
    for (const [i, days] of [0, 1, -1].entries()) {
      // The jump falls while the reconnect timer runs, and the lap has to be recovered.
      decoder.server.cutLinks();
      drive(21_001 + i);
      writeFileSync(offsetFile, String(days * 86_400_000));
      await club.accepted.count(i + 1);
    }
    const folder = join(env.AMB_DATA_DIR, 'amb-timing', 'laps');
    await eventually(() => storedLaps(folder).length === 3);
    assert.deepEqual(
      club.accepted.items.map((lap) => lap.lapTimeMs),
      [21_001, 21_002, 21_003],
    );
    assert.equal(readdirSync(join(folder, 'sessions')).length, 1);
  });
});
