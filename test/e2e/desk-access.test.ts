import assert from 'node:assert/strict';
import { deploy, edit, example, startBridge, startTimedTrack } from '../support/bridge';
import { freePort } from '../support/sockets';
import { startStock } from '../support/stock';

const PASSWORD = 'pit lane';
const ROUTES = ['command', 'desk/login', 'desk/logout', 'desk/backup', 'desk/roster?apply=yes'];

/** Resolves to the status and the body. */
async function post(
  url,
  route,
  { password = undefined, token = undefined, line = '/session Forged', headers = {}, body = undefined } = {},
) {
  const isFile = route.startsWith('desk/roster');
  const own = isFile
    ? { 'Content-Type': 'application/octet-stream', 'X-Amb-Password': password ?? '', 'X-Amb-Token': token ?? '' }
    : { 'Content-Type': 'application/json' };
  body ??= isFile ? '1234567,Forged' : JSON.stringify({ password, token, line });
  const response = await fetch(`${url}/amb/${route}`, { method: 'POST', headers: { ...own, ...headers }, body });
  return { status: response.status, ...(await response.json()) };
}

describe("the desk's routes", function () {
  this.timeout(60_000);

  it('change nothing without the password, with a wrong one, or from another origin', async () => {
    const { bridge } = await startTimedTrack({ AMB_DESK_PASSWORD: PASSWORD });
    const { url } = bridge;
    const { token } = await post(url, 'desk/login', { password: PASSWORD });
    for (const route of ROUTES) {
      const tries = [
        {},
        { password: 'wrong' },
        { token: 'made up' },
        ...['http://elsewhere.example', 'http://127.0.0.1:1', 'null'].map((Origin) => ({
          password: PASSWORD,
          token,
          headers: { Origin },
        })),
        { password: PASSWORD, headers: { 'Content-Type': 'text/plain' } },
      ];
      const statuses = [];
      for (const options of tries) statuses.push((await post(url, route, options)).status);
      assert.deepEqual(statuses, [401, 401, 401, 403, 403, 403, 415], route);
      assert.equal(
        (await post(url, 'command', { password: PASSWORD, line: '/ambip', headers: { Origin: url } })).status,
        200,
      );
    }
    assert.equal((await fetch(`${url}/amb/desk/backup?ticket=guess`)).status, 401);
    const look = async (route) =>
      (await fetch(`${url}/amb/desk/${route}`, { headers: { 'X-Amb-Token': token } })).json();
    assert.deepEqual([(await look('state')).changes, (await look('drivers')).drivers], [[], []]);

    const tooLarge = [
      post(url, 'command', { token, line: 'x'.repeat(20_000) }),
      post(url, 'desk/roster', { token, body: Buffer.alloc(5_000_001) }),
    ];
    assert.deepEqual(
      (await Promise.all(tooLarge)).map(({ status, reply }) => `${status} ${reply}`),
      ['413 ERR That is too large: the limit is 16 kB.', '413 ERR That is too large: the limit is 5000 kB.'],
    );
  });

  it('slow guessing without locking a phone out, which stays in until it logs out or the password changes', async () => {
    const track = await startTimedTrack();
    const { env } = track;
    let { bridge } = track;
    const { url } = bridge;
    const printed = () => /password: (\w+)/.exec(bridge.log.items.join())[1];
    const password = printed();
    const [{ token }, second] = [
      await post(url, 'desk/login', { password }),
      await post(url, 'desk/login', { password }),
    ];
    const statuses = [];
    for (const guess of [...'abcde', password]) statuses.push((await post(url, 'command', { password: guess })).status);
    assert.deepEqual(statuses, [401, 401, 401, 401, 429, 429]);
    const { status, reply } = await post(url, 'command', { token, line: '/name 1 Blitz' });
    assert.deepEqual([status, reply], [200, 'OK 1 is Blitz']);
    await post(url, 'desk/logout', second);

    const restart = async (changes) => {
      await bridge.stop('SIGKILL');
      bridge = await startBridge({ ...env, ...changes });
      return Promise.all(
        [token, second.token].map(async (each) => (await post(url, 'command', { token: each, line: '/ambip' })).status),
      );
    };
    assert.deepEqual([await restart({}), printed()], [[200, 401], password]);
    assert.deepEqual(await restart({ AMB_DESK_PASSWORD: 'another' }), [401, 401]);

    const close = () => post(url, 'command', { password: 'another', line: '/closeapplication' });
    await deploy(bridge, 'nodes', edit('tcp-command-server', { allowClose: false }));
    assert.match((await close()).reply, /^ERR .*switched off/);
    await deploy(bridge, 'nodes', edit('tcp-command-server', { allowClose: true }));
    assert.deepEqual([(await close()).reply, await bridge.exited], ['OK stopping Node-RED', [0, null]]);
  });

  it('stay shut while no password is set, and say where to set one', async () => {
    const flow = example('bridge', {
      'amb-decoder-in': { source: 'input' },
      'tcp-command-server': { host: '127.0.0.1', port: await freePort() },
    });
    const { url } = await startStock(flow, { settings: { httpAdminRoot: '/admin' } });
    for (const route of ROUTES) {
      const { status, reply } = await post(url, route, { password: '' });
      assert.deepEqual([status, /no password. Set one in the editor/.test(reply)], [401, true]);
    }
    assert.equal((await post(url, 'command', { body: '{"line":' })).status, 400);
  });
});
