import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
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

  it('share no port, page, route or folder, so that all work side by side', () => {
    const nodes = readdirSync(join(root, 'examples')).flatMap((file) => example(file.replace('.json', ''), {}));
    const owned = {
      'tcp-command-server': 'port',
      'ui-page': 'path',
      'http in': 'url',
      'amb-session': 'folder',
      'amb-outbox': 'folder',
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
      for (const record of ['48.000', '59.000']) await page.getByText(`Track record ${record}`).waitFor();
      assert.equal(await page.locator('.amb-banner').count(), 0);
      await screenshot(page, 'several-tracks');
    });
  });
});
