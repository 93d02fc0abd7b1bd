import assert from 'node:assert/strict';
import { deploy, edit, example, simulatedDecoder, startFlow, startTimedTrack } from '../support/bridge';
import { eventually } from '../support/collector';
import { freePort } from '../support/sockets';
import { startStock } from '../support/stock';

const nodeOf = (flow, type) => flow.find((node) => node.type === type);

describe("a track's wires", function () {
  this.timeout(60_000);

  it('are named in Health and in the reply when one is missing, until a deploy brings it', async () => {
    const { bridge, client, drive } = await startTimedTrack();
    const wiring = async () => (await bridge.get('/amb/health')).wiring;
    const original = await bridge.get('/flows');
    await deploy(bridge, 'nodes', (flow) => {
      const session = nodeOf(flow, 'amb-session');
      nodeOf(flow, 'amb-decoder-in').wires[0] = [nodeOf(flow, 'amb-lap-pair').id];
      session.wires[0] = session.wires[0].filter((id) => id !== nodeOf(flow, 'amb-talk').id);
    });
    const noPassings = "It gets no passings. Wire amb-decoder-in's first output to it.";
    for (let lap = 0; lap < 3; lap++) drive(23_000);
    await eventually(async () => (await wiring()).length === 2);
    assert.deepEqual(await wiring(), [
      { node: 'amb-race', cause: noPassings },
      { node: 'amb-talk', cause: "It gets no laps. Wire amb-session's first output to it." },
    ]);
    assert.equal((await bridge.get('/amb/health')).ok, false);
    // The race comes last, since a speaker that gets its calls misses no wire.
    assert.equal(
      await client.ask('/race start countdown=60'),
      `OK race 1 is started, but amb-race cannot time it. ${noPassings}`,
    );

    await deploy(bridge, 'nodes', (flow) => flow.splice(0, Infinity, ...original));
    assert.deepEqual([await wiring(), (await bridge.get('/amb/health')).ok], [[], true]);
  });

  it('count a lap once that two loops time, and all laps of a decoder that replaces them', async () => {
    const [finish, sector, spare] = await Promise.all(
      ['000001', '000002', '000003'].map((decoderId) => simulatedDecoder({ decoderId })),
    );
    const flow = example('bridge', {
      'amb-decoder-in': { host: '127.0.0.1', port: finish.port },
      'tcp-command-server': { port: await freePort() },
    });
    const bridge = await startFlow([...flow, { ...nodeOf(flow, 'amb-decoder-in'), id: 'second', port: sector.port }]);
    const times = async () => (await bridge.get('/amb/laps')).map(({ lapTimeMs }) => lapTimeMs);
    const drive = async ({ decoder, connected }, lapMs) => {
      await connected();
      for (let lap = 0; lap < 4; lap++) decoder.pass({ transponder: 7, atMs: lap * lapMs });
    };
    await drive(finish, 21_000);
    await eventually(async () => (await times()).length === 3);
    await drive(sector, 22_000);
    const [{ node, cause }] = await eventually(
      async () =>
        (await bridge.get('/amb/health')).wiring.slice(0, 1).find(Boolean) && (await bridge.get('/amb/health')).wiring,
    );
    assert.match(`${node}: ${cause}`, /^amb-lap-pair: Two decoders \(000001 and 000002\) time the same cars/);

    await deploy(bridge, 'nodes', (deployed) => {
      deployed.pop();
      edit('amb-decoder-in', { port: spare.port })(deployed);
    });
    await drive(spare, 23_000);
    await eventually(async () => (await times()).length >= 6);
    assert.deepEqual(await times(), [21_000, 21_000, 21_000, 23_000, 23_000, 23_000]);
    assert.deepEqual((await bridge.get('/amb/health')).wiring, []);
  });

  it('let a simulated example share its folders with a real track that starts after it', async () => {
    const { decoder, port, connected } = await simulatedDecoder();
    const own = { z: 'own', track: 'own track', x: 0, y: 0 };
    const { url } = await startStock([
      ...example('bridge', { 'tcp-command-server': { host: '127.0.0.1', port: await freePort() } }),
      { id: 'own', type: 'tab' },
      { id: 'own track', type: 'amb-track' },
      { ...own, id: 'in', type: 'amb-decoder-in', host: '127.0.0.1', port, wires: [['pair']] },
      { ...own, id: 'pair', type: 'amb-lap-pair', wires: [['session']] },
      { ...own, id: 'session', type: 'amb-session', wires: [] },
      { ...own, id: 'page', type: 'amb-board', path: '/own', wires: [] },
    ]);
    await connected();
    for (const atMs of [0, 23_000]) decoder.pass({ transponder: 7, atMs });
    const lapsAt = (path) =>
      eventually(async () => (await fetch(`${url}/${path}/laps`)).json().then((laps) => laps.length > 0 && laps));
    assert.equal((await lapsAt('amb'))[0].simulated, true);
    assert.deepEqual(
      (await lapsAt('own')).map(({ lapTimeMs }) => lapTimeMs),
      [23_000],
    );
  });

  it("keep a simulator's laps from a track that has a real decoder too, and the club's from a simulated one", async () => {
    const { bridge, client, drive, stored } = await startTimedTrack();
    await client.ask('/listen');
    drive(23_000);
    await client.laps.next();
    await deploy(bridge, 'nodes', (flow) =>
      flow.push({ ...nodeOf(flow, 'amb-decoder-in'), id: 'cars', source: 'simulator' }),
    );
    assert.equal((await client.laps.next()).simulated, true);
    await eventually(async () => (await bridge.get('/amb/health')).wiring.length === 2);
    assert.deepEqual((await bridge.get('/amb/health')).wiring.map(({ node }) => node).sort(), [
      'amb-race',
      'amb-session',
    ]);

    await deploy(bridge, 'nodes', (flow) => flow.splice(flow.indexOf(nodeOf(flow, 'amb-decoder-in')), 1));
    const laps = await eventually(
      async () => (await bridge.get('/amb/laps')).find((lap) => lap.simulated) && bridge.get('/amb/laps'),
    );
    assert.ok(laps.every(({ simulated }) => simulated));
    await eventually(() => stored().length > 0);
    assert.deepEqual(
      stored().map(({ lapTimeMs }) => lapTimeMs),
      [23_000],
    );
  });
});
