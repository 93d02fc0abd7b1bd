import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../cli/simulator/random';
import { bridgeEnv, startBridge } from '../support/bridge';
import { openPage } from '../support/browser';
import { captures, needs } from '../support/needs';
import { clubServer, lineClient, tcpServer } from '../support/sockets';
import { pick } from '../support/track';

describe('the example flow, fed a real recording', function () {
  this.timeout(60_000);
  needs('captures', 'chromium');

  it('delivers exactly its 76 laps to the server and a listener, and shows them', async () => {
    const expected = JSON.parse(readFileSync(join(captures, 'karts.laps.json'), 'utf8'));
    const bytes = Buffer.from(readFileSync(join(captures, 'karts.hex'), 'utf8').replace(/\s/g, ''), 'hex');
    const [decoder, club] = [await tcpServer(), await clubServer()];
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: decoder.port, REMOTE_HTTP_URL: club.url });
    const bridge = await startBridge(env);
    const listener = await lineClient(env.CMD_PORT);
    await listener.ask('/listen');

    const socket = await decoder.connections.next();
    const random = seededRandom(1);
    for (let at = 0; at < bytes.length;) {
      await new Promise((resolve) =>
        socket.write(bytes.subarray(at, (at += 1 + Math.floor(random() * 120))), () => setImmediate(resolve)),
      );
    }
    await Promise.all([listener.laps.count(76), club.accepted.count(76)]);
    const { page } = await openPage();
    await page.goto(`${bridge.url}/amb/`);
    await page
      .getByText((expected.at(-1).lapTimeMs / 1000).toFixed(3))
      .first()
      .waitFor();
    await bridge.stop();

    assert.equal(expected.length, 76);
    assert.deepEqual(
      listener.laps.items.map((lap) => pick(lap, ['passingNumber', 'transponder', 'lapTimeMs'])),
      expected,
    );
    assert.deepEqual(club.accepted.items, listener.laps.items);
    assert.match(club.requests.items[0].headers['content-type'], /^application\/json/);
  });
});
