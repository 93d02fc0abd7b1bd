import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { get } from 'node:http';
import { mayUseOpenEditor } from '../../cli/launcher/editor-guard';
import { bridgeEnv, startBridge } from '../support/bridge';
import { clubServer, freePort, lineClient } from '../support/sockets';

const statusOf = (url, headers) =>
  new Promise((resolve) =>
    get(url, { headers }, (response) => resolve(response.resume().statusCode)).on('error', () => resolve('refused')),
  );

describe('npm start', function () {
  this.timeout(60_000);

  it('simulates laps where no decoder is set, in a folder of their own, and uploads none', async () => {
    const club = await clubServer();
    const env = await bridgeEnv({ REMOTE_HTTP_URL: club.url, MIN_LAP_TIME: '2' });
    const bridge = await startBridge(env);
    const client = await lineClient(env.CMD_PORT);
    await client.ask('/listen');
    assert.ok((await client.laps.next()).lapTimeMs > 2000);
    assert.deepEqual([readdirSync(env.AMB_DATA_DIR), club.requests.items], [['simulator'], []]);
    assert.ok(bridge.log.items.includes(`Dashboard  ${bridge.url}/dashboard`));
  });

  it('keeps what was changed in the editor, and overrides only what it is given', async () => {
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: await freePort() });
    const first = await startBridge(env);
    const flow = await first.get('/flows');
    Object.assign(
      flow.find(({ type }) => type === 'amb-lap-pair'),
      { minLapTime: '11', maxLapTime: '44' },
    );
    await fetch(`${first.url}/flows`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(flow),
    });
    await first.stop();
    const second = await startBridge({ ...env, MAX_LAP_TIME: '55,5' });
    const pair = (await second.get('/flows')).find(({ type }) => type === 'amb-lap-pair');
    assert.deepEqual([pair.minLapTime, pair.maxLapTime], ['11', 55.5]);
  });

  it('names a bad variable', async () => {
    await assert.rejects(
      startBridge(await bridgeEnv({ VOLUME: 'loud' })),
      /VOLUME is "loud", but must be a whole number from 0 to 100/,
    );
    await assert.rejects(
      startBridge(await bridgeEnv({ MIN_LAP_TIME: '95' })),
      /MIN_LAP_TIME and MAX_LAP_TIME do not fit/,
    );
  });

  it('shows strangers the dashboard and not the editor', async () => {
    const { url } = await startBridge(await bridgeEnv());
    const stranger = { Host: 'elsewhere.example' };
    const upgrade = { ...stranger, Connection: 'Upgrade', Upgrade: 'websocket' };
    assert.deepEqual(
      await Promise.all([
        statusOf(`${url}/flows`),
        ...['/flows', '/', '/dashboard/laps'].map((path) => statusOf(url + path, stranger)),
        statusOf(`${url}/comms`, upgrade),
      ]),
      [200, 404, 302, 200, 'refused'],
    );
    const request = (remoteAddress, origin) => ({
      socket: { remoteAddress, localAddress: '192.0.2.1' },
      headers: { host: 'localhost:1', origin },
    });
    assert.deepEqual(
      [request('::1'), request('192.0.2.7'), request('::1', 'http://elsewhere.example')].map(mayUseOpenEditor),
      [true, false, false],
    );
  });

  it('asks everyone for the password once one is set', async () => {
    const { url } = await startBridge(await bridgeEnv({ AMB_EDITOR_PASSWORD: 'pit lane' }));
    const login = (password) =>
      fetch(`${url}/auth/token`, {
        method: 'POST',
        body: new URLSearchParams({
          client_id: 'node-red-admin',
          grant_type: 'password',
          scope: '*',
          username: 'admin',
          password,
        }),
      });
    const { access_token: token } = await (await login('pit lane')).json();
    assert.deepEqual(
      [
        await statusOf(`${url}/flows`),
        (await login('wrong')).status,
        await statusOf(`${url}/flows`, { Host: 'elsewhere.example', Authorization: `Bearer ${token}` }),
      ],
      [401, 403, 200],
    );
  });
});
