import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { passingLine, statusLine, textLine } from '../../cli/simulator/lines';
import {
  bridgeEnv,
  example,
  simulatedDecoder,
  startBridge,
  startFlow,
  startProcess,
  startTimedTrack,
} from '../support/bridge';
import { screenshot } from '../support/browser';
import { scratchFolder } from '../support/cleanup';
import { PHONE, inspect, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { openEditor } from '../support/editor';
import { needs } from '../support/needs';
import { freePort } from '../support/sockets';

const udpPortOf = (env) => Number(env.AMB_DISCOVERY.split(':')[1]);

describe('plugging a decoder in', function () {
  this.timeout(120_000);
  needs('chromium', 'socat');

  it('leads from the imported example to a lap on the page, with no address or port typed', async () => {
    const { decoder, port, connected } = await simulatedDecoder({ dialect: 'p98-short' });
    const { url, env } = await startFlow([], { AMB_KNOWN_PORTS: `${await freePort()},${port}` });
    const { page, errors, ...editor } = await openEditor(url);
    await editor.importExample('bridge');
    // Only because a test may neither take nor try a fixed port.
    const ports = { 'tcp-command-server': await freePort(), 'amb-decoder-in': await freePort() };
    await page.evaluate(`RED.nodes.eachNode((node) => void (node.port &&= ${JSON.stringify(ports)}[node.type]))`);
    await editor.open('amb-decoder-in');
    decoder.announce(udpPortOf(env));
    await page.getByRole('button', { name: 'Decoder 040A0B · 127.0.0.1' }).click();
    await page.getByText(`answers on port ${port} (P98)`).waitFor();
    await screenshot(editor.tray, 'dialog-found');
    await editor.close();
    await editor.deploy();
    await page
      .locator('#red-ui-workspace-chart')
      .getByText(/^noise/)
      .waitFor();
    await connected();
    for (const atMs of [0, 23_000]) decoder.pass({ transponder: 1234567, atMs });

    await editor.open('amb-decoder-in');
    const [download] = await Promise.all([page.waitForEvent('download'), page.locator('#amb-save').click()]);
    assert.match(readFileSync(await download.path(), 'utf8'), /^# amb-timing recording 1\n0 0123/);
    await editor.close('cancel');
    await editor.open('amb-board');
    await page.goto(await page.locator('#amb-address').getAttribute('href'));
    await page.locator('.board').getByText('23.000').first().waitFor();
    assert.deepEqual(errors, []);
  });

  it('with AMB_IP=auto follows it to a new address, and lets no other take over', async () => {
    const first = await simulatedDecoder();
    const env = await bridgeEnv({ AMB_IP: 'auto', AMB_KNOWN_PORTS: `${await freePort()},${first.port}` });
    const bridge = await startBridge(env);
    first.decoder.announce(udpPortOf(env));
    await first.connected();
    const moved = await simulatedDecoder({ host: '127.0.0.2', port: first.port });
    moved.decoder.announce(udpPortOf(env), '127.0.0.2');
    await eventually(async () => (await bridge.get('/amb-timing/amb-decoder-in/found')).length === 2);
    for (const atMs of [0, 23_000]) first.decoder.pass({ transponder: 1, atMs });
    await eventually(async () => (await bridge.get('/amb/laps')).length === 1);
    assert.equal(moved.decoder.server.clients.size, 0);
    await first.decoder.close();
    await moved.connected();
  });

  it('times a TranX, marks only the lap over a lost line, and shows what it cannot read', async () => {
    const { decoder, drive, bridge, connected, client } = await startTimedTrack(
      {},
      { decoderOptions: { dialect: 'tranx' } },
    );
    await client.ask('/listen');
    drive(21_000);
    await client.laps.count(1);
    // Its status lines would be lost meanwhile.
    clearInterval(decoder.statusTimer);
    decoder.server.cutLinks();
    await bridge.log.find((line) => line.includes('is back'));
    await connected();
    drive(22_000);
    decoder.faults.silent = true;
    decoder.pass({ transponder: 9, atMs: 50_000 });
    decoder.faults.silent = false;
    [23_000, 24_000].forEach(drive);
    assert.deepEqual(
      (await client.laps.count(4)).map(({ lapTimeMs, doubt }) => [lapTimeMs, doubt]),
      [
        [21_000, null],
        [22_000, null],
        [23_000, 'gap'],
        [24_000, null],
      ],
    );

    for (const socket of decoder.server.clients)
      socket.write(Buffer.concat([textLine(['%', 1, 1]), textLine(['%', 1, 2])]));
    await bridge.log.find((line) => line.includes('unknown kind'));
    decoder.sendStatus();
    const health = await eventually(async () =>
      ((found) => found.decoder.cause && found)(await bridge.get('/amb/health')),
    );
    assert.deepEqual([health.ok, health.decoder.counters.unknown], [false, 2]);
  });

  it('reads a serial decoder, through a pseudo-terminal and the stock serial node', async () => {
    const [ours, theirs] = ['port', 'decoder'].map((name) => join(scratchFolder(), name));
    await startProcess(
      'socat',
      [ours, theirs].map((link) => `pty,raw,echo=0,link=${link}`),
      null,
    );
    await eventually(() => existsSync(ours) && existsSync(theirs));
    const bridge = await startFlow(example('serial', { 'serial-port': { serialport: ours } }));
    await bridge.log.find((line) => /serial port .* opened/.test(line));
    const passing = (sequence, seconds) =>
      passingLine('p98', sequence, { transponder: 7, decoderTimeUs: seconds * 1e6, hits: 1, strength: 1 });
    writeFileSync(theirs, Buffer.concat([statusLine('p98', 1, 9), passing(2, 100), passing(3, 123.5)]));
    assert.equal((await eventually(async () => (await bridge.get('/amb/serial/laps'))[0])).lapTimeMs, 23_500);
  });

  it('gives two overlapping gates of eight their 16 times, over a restart, and the ride back none', async () => {
    const club = await startClub({ cars: 17, settings: { AMB_GATE: '9992', MIN_LAP_TIME: 25 } });
    const riders = club.transponders.slice(0, 16);
    const runMs = (rider) => 33_000 + ((rider * 5) % 8) * 437 + rider;
    const finish = (from) =>
      riders
        .map((car, rider) => [car, (rider < 8 ? 0 : 20_000) + runMs(rider)])
        .slice(from, from + 8)
        .sort((a, b) => a[1] - b[1]);
    const play = (reads) => reads.forEach(([car, atMs]) => club.cross(car, atMs));
    play([[9992, 0], [9992, 20_000], ...finish(0)]);
    await club.client.laps.count(8);
    await club.bridge.stop();
    await club.start();
    play([...riders.slice(0, 8).map((car, rider) => [car, 48_000 + rider * 500]), ...finish(8)]);
    await club.client.laps.count(8);
    await club.bridge.stop('SIGKILL');
    await club.start();
    play([...riders.map((car, rider) => [car, 70_000 + rider * 500])]);
    await eventually(
      async () => (await club.bridge.get('/amb/desk/state')).heard[0]?.transponder === String(riders[15]),
    );

    const laps = await club.bridge.get('/amb/laps');
    assert.deepEqual(
      riders.map((car) => laps.filter((lap) => lap.transponderNumber === car).map((lap) => lap.lapTimeMs)),
      riders.map((_, rider) => [runMs(rider)]),
    );
    const { page } = await club.open('/amb/', { ...PHONE, viewport: { width: 800, height: 900 } });
    await page.locator('.gate tr').nth(7).waitFor();
    assert.deepEqual(
      await page.locator('.gate .time').allTextContents(),
      finish(8).map(([, atMs]) => ((atMs - 20_000) / 1000).toFixed(3)),
    );
    assert.equal(await page.getByText(/Best 3|On track/).count(), 0);
    await inspect(page, 'gate');
  });
});
