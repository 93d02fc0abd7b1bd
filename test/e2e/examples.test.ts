import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { example, root, simulatedDecoder, startBridge, startFlow, startProcess } from '../support/bridge';
import { openPage, screenshot } from '../support/browser';
import { eventually } from '../support/collector';
import { findProgram, needs } from '../support/needs';
import { clubServer, freePort, lineClient } from '../support/sockets';
import { storedLaps } from '../support/stored';

const cross = (decoder, ...times) =>
  times.forEach((atMs) => decoder.pass({ transponder: 7, atMs, strength: 100, hits: 30 }));

describe('the other examples', function () {
  this.timeout(60_000);

  it('core: streams laps and answers commands', async () => {
    const [{ decoder, port, connected }, commandPort] = [await simulatedDecoder(), await freePort()];
    await startFlow(example('core', { 'amb-decoder-in': { port }, 'tcp-command-server': { port: commandPort } }));
    const { ask, laps } = await lineClient(commandPort);
    assert.deepEqual(
      [await ask('/l'), await ask('/ambip'), await ask('/lng en')],
      ['OK listening', `OK 127.0.0.1:${port}`, 'OK language en'],
    );
    await connected();
    cross(decoder, 0, 23_050);
    assert.equal((await laps.next()).lapTimeMs, 23_050);
  });

  it("rename-fields: posts the server's own names", async () => {
    const [{ decoder, port, connected }, club] = [await simulatedDecoder(), await clubServer()];
    await startFlow(example('rename-fields', { 'amb-decoder-in': { port }, 'http request': { url: club.url } }));
    await connected();
    cross(decoder, 0, 23_050, 47_000);
    const [{ Timestamp, ...first }, second] = await club.accepted.count(2);
    assert.deepEqual(
      [first, second.LapSeconds, Timestamp.at(-1)],
      [{ TransponderId: '7', LapSeconds: 23.05 }, 23.95, 'Z'],
    );
  });

  it("widgets: shows laps in a table and a chart, posts them, and the page's switch works", async function () {
    if (!findProgram('chromium')) this.skip();
    const [{ decoder, port, connected }, club] = [await simulatedDecoder(), await clubServer()];
    const flow = example('widgets', {
      'amb-decoder-in': { port },
      'http request': { url: club.url },
      'tcp-command-server': { port: await freePort() },
    });
    const wire = { id: 'log', z: flow[0].id, type: 'debug', active: true, console: true, x: 0, y: 0, wires: [] };
    flow.find(({ type }) => type === 'amb-talk').wires[2] = ['log'];
    const { url, log } = await startFlow([...flow, wire]);
    await connected();
    const { page } = await openPage();
    await page.goto(`${url}/dashboard/widgets`);
    await page.getByRole('checkbox').click();
    await log.find((line) => line.includes('OK read-out on'));
    await page.locator('.v-slider__container').click();
    await log.find((line) => line.includes('OK volume 50'));
    cross(decoder, 0, 23_050);
    await page.getByRole('cell', { name: '23.05' }).waitFor();
    cross(decoder, 47_000);
    await page.getByRole('cell', { name: '23.95' }).waitFor();
    assert.deepEqual([await page.getByRole('row').count(), (await club.accepted.count(2)).length], [3, 2]);
    await screenshot(page, 'widgets');
  });

  it('bridge: has at most 18 nodes in 14 kB, and no link where a lap goes', () => {
    const nodes = example('bridge', {}).filter((node) => 'x' in node && node.type !== 'comment');
    const timing = nodes.filter(({ type }) => /^amb-/.test(type)).flatMap(({ wires }) => wires.flat());
    assert.ok(nodes.length <= 18 && statSync(join(root, 'examples/bridge.json')).size <= 14_000);
    assert.deepEqual(
      nodes.filter(({ id, type }) => timing.includes(id) && type.startsWith('link')),
      [],
    );
  });

  it('share no port, page, route or folder, so that all work side by side', () => {
    const nodes = readdirSync(join(root, 'examples')).flatMap((file) => example(file.replace('.json', ''), {}));
    const owned = {
      'tcp-command-server': 'port',
      'ui-page': 'path',
      'amb-board': 'path',
      'amb-session': 'folder',
      'amb-outbox': 'folder',
      'amb-race': 'folder',
    };
    const claims = nodes.flatMap((node) => (node.type in owned ? `${owned[node.type]} ${node[owned[node.type]]}` : []));
    assert.deepEqual(claims, [...new Set(claims)]);
  });

  describe('several-tracks', () => {
    needs('mosquitto', 'chromium');

    it('stores each lap once although the broker is away, and the power goes meanwhile', async () => {
      const [brokerPort, { decoder, port, connected }] = [await freePort(), await simulatedDecoder()];
      const flow = example('several-tracks', {
        'amb-decoder-in': { host: '127.0.0.1', port: await freePort() },
        'North decoder': { port },
        'mqtt-broker': { broker: '127.0.0.1', port: brokerPort },
      });
      const bridge = await startFlow(flow);
      await connected();
      cross(decoder, 0, 21_000, 43_000);
      await eventually(
        () => storedLaps(join(bridge.env.AMB_DATA_DIR, 'amb-timing/outbox-north'), '.', 'lap').length === 2,
      );
      await bridge.stop('SIGKILL');
      cross(decoder, 66_000);
      const broker = await startProcess(findProgram('mosquitto'), ['-v', '-p', String(brokerPort)], /running/);
      await startBridge(bridge.env);
      const stored = () => storedLaps(join(bridge.env.AMB_DATA_DIR, 'amb-timing/laps-north'));
      await eventually(() => stored().length >= 3, 30_000);
      assert.deepEqual(
        stored().map((lap) => lap.lapTimeMs),
        [21_000, 22_000, 23_000],
      );
      decoder.sendStatus();
      // The broker keeps nothing of QoS 0 for a board that is off.
      assert.match(await broker.log.find((line) => /Received PUBLISH.*north\/status/.test(line)), / q0,/);
    });

    it('keeps the clocks and records of two tracks apart on one board', async () => {
      const brokerPort = await freePort();
      // With no configuration file, Mosquitto listens on loopback only.
      const broker = await startProcess(findProgram('mosquitto'), ['-v', '-p', String(brokerPort)], /running/);
      const [north, south] = [
        await simulatedDecoder({ decoderId: '000001' }),
        await simulatedDecoder({ decoderId: '000002' }),
      ];
      const bridge = await startFlow(
        example('several-tracks', {
          'amb-decoder-in': { host: '127.0.0.1' },
          'North decoder': { port: north.port },
          'South decoder': { port: south.port },
          'mqtt-broker': { broker: '127.0.0.1', port: brokerPort },
        }),
      );
      const logged = (pattern) => broker.log.until((lines) => lines.filter((line) => pattern.test(line)).length >= 2);
      await Promise.all([north.connected(), south.connected(), logged(/Sending SUBACK/), logged(/Sending CONNACK/)]);
      // Mixed, these would pair into laps of 20 to 30 s.
      cross(north.decoder, 0);
      cross(south.decoder, 25_000);
      cross(north.decoder, 50_000, 98_000);
      cross(south.decoder, 85_000, 144_000);

      const laps = (track) =>
        eventually(async () => {
          const found = await bridge.get(`/amb/${track}/laps`);
          return found.length === 2 && found.map(({ lapTimeMs, best }) => [lapTimeMs, best]);
        });
      assert.deepEqual(
        [await laps('north'), await laps('south')],
        [
          [
            [50_000, null],
            [48_000, 'track'],
          ],
          [
            [60_000, null],
            [59_000, 'track'],
          ],
        ],
      );
      const { page } = await openPage({ viewport: { width: 1920, height: 700 } });
      await page.goto(`${bridge.url}/dashboard`);
      for (const [track, record] of [
        ['north', '48.000'],
        ['south', '59.000'],
      ]) {
        const board = page.frameLocator(`iframe[src*=${track}]`);
        await board.getByText(`Track record ${record}`).waitFor();
        await board.locator('.banner').waitFor({ state: 'detached' });
      }
      await screenshot(page, 'several-tracks');
    });
  });
});
