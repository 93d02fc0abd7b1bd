import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { mayUseOpenEditor } from '../../cli/launcher/editor-guard';
import {
  bridgeEnv,
  deploy,
  edit,
  releasedFlow,
  root,
  simulatedDecoder,
  startBridge,
  startTimedTrack,
} from '../support/bridge';
import { eventually } from '../support/collector';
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
    assert.deepEqual([readdirSync(env.AMB_DATA_DIR), club.requests.items], [['desk-password.txt', 'simulator'], []]);
    assert.ok(bridge.log.items.includes(`Dashboard  ${bridge.url}/dashboard`));
    assert.equal(
      bridge.log.items.find((line) => /^\w+ +http:/.test(line)),
      `Page       ${bridge.url}/amb/`,
    );
    const named = await client.laps.find(({ driver }) => driver);
    assert.match(named.driverClass, /^(Buggy|Touring)$/);
  });

  it("replaces release 1's untouched example, with its settings, laps and checkpoint, and leaves an edited one", async () => {
    const untouched = releasedFlow().slice(0, -1);
    const { env, bridge, drive, stored, connected } = await startTimedTrack(
      { MIN_LAP_TIME: '11' },
      { flow: releasedFlow() },
    );
    assert.ok(bridge.log.items.some((line) => line.includes('has been edited, so it stays')));
    drive(12_000);
    await eventually(() => stored().length === 1);
    await bridge.stop();
    const path = join(env.AMB_DATA_DIR, 'flows.json');
    const saved = JSON.stringify(JSON.parse(readFileSync(path, 'utf8')).slice(0, untouched.length));
    writeFileSync(path, saved);
    drive(13_000);

    const next = await startBridge({ ...env, MIN_LAP_TIME: undefined });
    await connected();
    await eventually(() => stored().length === 2);
    const flow = await next.get('/flows');
    assert.deepEqual(
      [
        readFileSync(`${path}.old`, 'utf8'),
        flow.find(({ type }) => type === 'amb-outbox').quoteKey,
        (await next.get('/amb/page/session')).rows[0].laps,
      ],
      [saved, false, 2],
    );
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

  it('keeps, as a service, to the decoder that was typed at the last start', async () => {
    const { port, connected } = await simulatedDecoder();
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: port });
    await (await startBridge(env)).stop();
    const service = await startBridge({ ...env, AMB_IP: undefined, AMB_PORT: undefined }, { args: ['--service'] });
    await connected();
    const decoder = (await service.get('/flows')).find(({ type }) => type === 'amb-decoder-in');
    assert.deepEqual([decoder.host, decoder.port], ['127.0.0.1', port]);
  });

  it("keeps, as a service, to the decoder of release 3's example, which it replaces", async () => {
    const { port, connected } = await simulatedDecoder();
    const env = await bridgeEnv();
    const flow = JSON.parse(readFileSync(join(root, 'test/fixtures/release-3/bridge.json'), 'utf8'));
    edit('amb-decoder-in', { host: '127.0.0.1', port })(flow);
    writeFileSync(join(env.AMB_DATA_DIR, 'flows.json'), JSON.stringify(flow));
    const service = await startBridge(env, { args: ['--service'] });
    await connected();
    const decoder = (await service.get('/flows')).find(({ type }) => type === 'amb-decoder-in');
    assert.deepEqual([decoder.source, decoder.host, decoder.port], ['tcp', '127.0.0.1', port]);
    assert.ok(service.log.items.some((line) => line.includes('was an older example')));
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

  it('keeps the editor from whatever comes through a proxy, and says to set the password first', async () => {
    const env = await bridgeEnv();
    const { url, log } = await startBridge(env);
    const names = ['X-Forwarded-For', 'Forwarded', 'X-Real-IP', 'Via', 'X-Forwarded-Host', 'CF-Connecting-IP'];
    for (const name of names) assert.equal(await statusOf(`${url}/flows`, { [name]: '192.0.2.7' }), 404, name);
    const upgrade = { 'X-Forwarded-For': '192.0.2.7', Connection: 'Upgrade', Upgrade: 'websocket' };
    assert.equal(await statusOf(`${url}/comms`, upgrade), 'refused');
    const nginx = await lineClient(env.HTTPD_PORT);
    assert.match(await nginx.ask('GET /flows HTTP/1.0\r\nHost: 127.0.0.1\r\n\r'), / 404 /);
    const haproxy = await lineClient(env.CMD_PORT);
    assert.match(await haproxy.ask('PROXY TCP4 192.0.2.7 192.0.2.1 50000 3456\r\n/resetrecords'), /^ERR not allowed/);
    assert.ok(log.items.some((line) => line.includes('before you put a proxy')));
  });

  it("goes back to Node-RED's backup of a torn or empty flow, and keeps the damaged file", async () => {
    const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: await freePort() });
    const path = join(env.AMB_DATA_DIR, 'flows.json');
    let bridge = await startBridge(env);
    for (const minLapTime of [11, 12]) await deploy(bridge, 'full', edit('amb-lap-pair', { minLapTime }));
    for (const [damaged, copy] of [
      ['[{"id":"a', 'damaged'],
      ['', 'damaged-2'],
    ]) {
      await bridge.stop();
      writeFileSync(path, damaged);
      bridge = await startBridge(env);
      assert.equal((await bridge.get('/flows')).find(({ type }) => type === 'amb-lap-pair').minLapTime, 11);
      assert.equal(readFileSync(`${path}.${copy}`, 'utf8'), damaged);
      assert.ok(bridge.log.items.some((line) => line.includes(`is kept as flows.json.${copy}. Its backup is used`)));
    }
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
