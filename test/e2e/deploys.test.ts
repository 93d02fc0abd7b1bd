import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deploy, edit, example, releasedFlow, startBridge, startTimedTrack } from '../support/bridge';
import { onCleanup, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { recordSyncs, stallDisk } from '../support/power-cut';
import { clubServer } from '../support/sockets';

const times = (laps) => laps.map((lap) => lap.lapTimeMs);
const status = async ({ url }, route) =>
  (await fetch(`${url}/amb/${route}`, { signal: AbortSignal.timeout(5000) })).status;
const QUIET = { TALK_ENABLE: 'false' };

describe('deploying', function () {
  this.timeout(90_000);

  for (const [name, flow] of Object.entries({ "today's example": undefined, "release 1's flow": releasedFlow() })) {
    it(`loses no lap and splits no stint in ${name}, even from a decoder that cannot resend`, async () => {
      const club = await clubServer();
      const settings = { ...QUIET, REMOTE_HTTP_URL: club.url };
      const { bridge, drive, stored } = await startTimedTrack(settings, { flow, decoderOptions: { memory: 0 } });
      const driven = [];
      // The car's pace: a lap ends every few milliseconds, so that some are on each wire at each deploy.
      const car = setInterval(() => driven.push(25_000 + (driven.length % 900)) && drive(driven.at(-1)), 3);
      onCleanup(() => clearInterval(car));
      const changes = [
        edit('amb-lap-pair', { minLapTime: 15 }),
        edit('amb-session', { title: 'Club' }),
        edit('amb-outbox', { name: 'queue' }),
        edit('amb-decoder-in', { watchdog: 30 }),
        (nodes) => nodes.filter(({ type }) => type.startsWith('link')).forEach((node) => (node.name += '!')),
      ];
      for (const type of ['nodes', 'flows', 'full', 'reload']) {
        for (const change of type === 'nodes' ? changes : [edit('amb-talk', { name: type })]) {
          await deploy(bridge, type, change);
          assert.equal((await bridge.get('/amb/health')).decoder.heard, true, type);
        }
      }
      clearInterval(car);
      await eventually(() => stored().length >= driven.length).catch(() => {});
      assert.deepEqual(times(stored()), driven);
      assert.deepEqual(new Set(stored().map(({ stint, afterGap }) => `${stint} ${afterGap}`)), new Set(['1 false']));
      await eventually(() => new Set(club.accepted.items.map(({ id }) => id)).size === driven.length, 60_000);
    });
  }

  it('takes over from a node whose disk has stalled', async () => {
    const syncLog = join(scratchFolder(), 'syncs');
    const { bridge, drive, stored, client } = await startTimedTrack(
      { ...QUIET, AMB_SYNC_LOG: syncLog },
      { nodeArgs: recordSyncs },
    );
    await client.ask('/listen');
    const resume = stallDisk(syncLog);
    drive(21_000);
    await client.laps.next();
    await deploy(bridge, 'nodes', edit('amb-session', { title: 'Club' }));
    drive(22_000);
    await eventually(async () => (await status(bridge, 'health')) === 503);
    assert.equal((await bridge.get('/amb/health')).store.cause, 'the disk has stalled');
    resume();
    await eventually(async () => stored().length === 2 && (await status(bridge, 'health')) === 200);
    assert.deepEqual(times(stored()), [21_000, 22_000]);
  });

  it('keeps the laps for nodes that cannot start, until they are corrected', async () => {
    const club = await clubServer();
    const { bridge, drive, stored, client } = await startTimedTrack({ ...QUIET, REMOTE_HTTP_URL: club.url });
    const faults = [
      ['amb-session', { rosterEncoding: 'morse' }, { rosterEncoding: 'auto' }],
      ['amb-lap-pair', { minLapTime: 200 }, { minLapTime: 20 }],
      ['amb-outbox', { folder: 'amb-timing/laps' }, { folder: 'amb-timing/outbox' }],
    ];
    for (const [index, [type, wrong, right]] of faults.entries()) {
      await deploy(bridge, 'nodes', edit(type, wrong));
      if (type === 'amb-session')
        assert.deepEqual([await status(bridge, 'health'), await status(bridge, 'laps')], [503, 503]);
      drive(21_000 + index);
      await client.ask('/ambip');
      await deploy(bridge, 'nodes', edit(type, right));
    }
    assert.deepEqual(times(await club.accepted.count(3)), [21_000, 21_001, 21_002]);
    await eventually(() => stored().length === 3);
  });

  for (const type of ['amb-session', 'amb-outbox']) {
    it(`has the laps replayed that a broken ${type} never took`, async () => {
      const club = await clubServer();
      const { bridge, drive, stored, client, env } = await startTimedTrack({ ...QUIET, REMOTE_HTTP_URL: club.url });
      const flow = await bridge.get('/flows');
      await deploy(bridge, 'nodes', edit(type, { folder: '${UNSET}' }));
      drive(21_000);
      await client.ask('/ambip');
      await bridge.stop();
      writeFileSync(join(env.AMB_DATA_DIR, 'flows.json'), JSON.stringify(flow));
      await startBridge(env);
      await eventually(() => club.accepted.items.length > 0 && stored().length > 0);
      assert.deepEqual([times(club.accepted.items), times(stored())], [[21_000], [21_000]]);
    });
  }

  it('stores the laps that it timed while its files could not be read, and announces them once', async () => {
    const dataDir = scratchFolder();
    const obstacle = join(dataDir, 'amb-timing/laps/names.jsonl');
    mkdirSync(join(obstacle, 'a folder'), { recursive: true });
    const { bridge, drive, stored, client } = await startTimedTrack({ ...QUIET, AMB_DATA_DIR: dataDir });
    await client.ask('/listen');
    drive(21_000);
    await client.laps.count(1);
    assert.equal(await status(bridge, 'board'), 503);
    rmSync(obstacle, { recursive: true });
    await deploy(bridge, 'nodes', edit('amb-session', { title: 'Club' }));
    drive(22_000);
    await eventually(() => stored().length === 2);
    assert.deepEqual(times(client.laps.items), [21_000, 22_000]);
  });

  it("does not count a lap as done while a node of the club's own still has it", async () => {
    const flow = example('bridge', {});
    const pair = flow.find(({ type }) => type === 'amb-lap-pair');
    const delay = { pauseType: 'delay', timeout: '3', timeoutUnits: 'seconds', wires: [pair.wires[0]] };
    flow.push({ id: 'slow', type: 'delay', z: pair.z, ...delay });
    pair.wires[0] = ['slow'];
    const { bridge, drive, stored, client, env } = await startTimedTrack(QUIET, { flow });
    drive(21_000);
    await client.ask('/ambip');
    await bridge.stop();
    await startBridge(env);
    await eventually(() => stored().length > 0);
    assert.deepEqual(times(stored()), [21_000]);
  });
});
