import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deploy, example, root, startFlow, startTimedTrack } from '../support/bridge';
import { eventually } from '../support/collector';
import { freePort } from '../support/sockets';
import { startStock } from '../support/stock';

const AS_NODE_18 = `--import=data:text/javascript,Object.defineProperty(process.versions,"node",{value:"18.19.0"})`;
const bridgeFlow = async () =>
  example('bridge', {
    'amb-decoder-in': { source: 'input' },
    'tcp-command-server': { host: '127.0.0.1', port: await freePort() },
  });

describe('the example in a running Node-RED', function () {
  this.timeout(60_000);

  it('says plainly that Node.js is too old: in the setup, the launcher and the nodes', async () => {
    const words = /This is Node.js 18.19.0, and the lap timer needs 20.19 or later/;
    for (const program of ['scripts/setup.mjs', 'dist/cli/launcher/start.js']) {
      const { status, stderr } = spawnSync(process.execPath, [AS_NODE_18, program], { cwd: root, encoding: 'utf8' });
      assert.deepEqual([status, words.test(stderr)], [1, true], stderr);
    }
    const command = [process.execPath, AS_NODE_18, require.resolve('node-red/red.js')];
    const { log, url } = await startStock(await bridgeFlow(), { command });
    assert.equal(log.items.filter((line) => words.test(line)).length, 10);
    assert.equal((await fetch(`${url}/amb/health`)).status, 404);
  });

  it('shares a path with an http in node that takes only POST', async () => {
    const { bridge } = await startTimedTrack();
    await deploy(bridge, 'nodes', (flow) => {
      const place = { z: flow[0].id, x: 0, y: 0 };
      flow.push({ id: 'in', type: 'http in', url: '/amb/laps', method: 'post', wires: [['out']], ...place });
      flow.push({ id: 'out', type: 'http response', statusCode: '202', wires: [], ...place });
    });
    const statusOf = async (method) => (await fetch(`${bridge.url}/amb/laps`, { method })).status;
    assert.deepEqual([await statusOf('GET'), await statusOf('POST')], [200, 202]);
    assert.ok(!bridge.log.items.some((line) => line.includes('have taken')));
  });

  it('lets a second copy take over the page and the laps when the first is deleted', async () => {
    const own = (await bridgeFlow()).filter(({ type }) => /^(tab|amb-(track|session|board|race))$/.test(type));
    const first = own.map((node) => (node.wires ? { ...node, wires: [] } : node));
    const second = JSON.parse(JSON.stringify(first).replace(/"([\da-f]{16})"/g, '"copy$1"'));
    const bridge = await startFlow([...first, ...second]);
    await bridge.log.find((line) => line.includes('already taken by amb-board'));
    await deploy(bridge, 'nodes', (flow) => flow.splice(0, first.length));
    await eventually(async () => (await fetch(`${bridge.url}/amb/laps`)).status === 200);
    assert.equal((await bridge.get('/amb/race')).state, 'none');
  });

  it("replaces release 2's untouched example with today's", async () => {
    const flow = JSON.parse(readFileSync(join(root, 'test/fixtures/release-2/bridge.json'), 'utf8'));
    const { bridge } = await startTimedTrack({}, { flow });
    assert.ok((await bridge.get('/flows')).some(({ type }) => type === 'ui-table'));
  });
});
