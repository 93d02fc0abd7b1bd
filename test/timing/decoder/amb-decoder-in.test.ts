import assert from 'node:assert/strict';
import { once } from 'node:events';
import { statusFrame } from '../../../cli/simulator/frames';
import decoderNode from '../../../nodes/amb-decoder-in';
import cases from '../../fixtures/frames.json';
import { fakeClock } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { loadNode } from '../../support/runtime';
import { freePort, tcpServer } from '../../support/sockets';
import { frame } from '../../support/track';

const load = (config) => loadNode(decoderNode, { type: 'amb-decoder-in', host: '127.0.0.1', ...config });
const status = statusFrame(25, '040A0B');

describe('amb-decoder-in', () => {
  it('puts passings on the first output, and status and connection on the second', async () => {
    fakeClock(Date.UTC(2026, 0, 2));
    const { port, connections } = await tcpServer();
    const { outputs } = await load({ port: String(port) });
    (await connections.next()).write(Buffer.concat([frame(8, 1).subarray(0, 30), frame(9, 2.5), status]));

    const { topic, payload } = await outputs[0].next();
    assert.equal(topic, 'passing');
    assert.deepEqual(payload, {
      transponder: '1234567',
      transponderNumber: 1234567,
      passingNumber: 9,
      decoderId: '040A0B',
      decoderTimeUs: 2_500_000,
      time: '2026-01-02T00:00:00.000Z',
      strength: 120,
      hits: 40,
      flags: 0,
      voltage: null,
      temperature: null,
      recovered: false,
    });
    const [connection, state] = await outputs[1].count(2);
    assert.deepEqual(connection.payload, { connected: true, address: `127.0.0.1:${port}`, cause: null });
    assert.deepEqual(state.payload, {
      noise: 25,
      temperature: 22,
      inputVoltage: 12.1,
      gps: false,
      satellites: null,
      decoderId: '040A0B',
    });
    assert.equal(state.counters.damaged, 1);
  });

  it('connects again when neither a status nor a passing has come for the watchdog time', async () => {
    const clock = fakeClock();
    const { port, connections } = await tcpServer();
    const { outputs, statuses } = await load({ port });
    const socket = await connections.next();
    await outputs[1].next();
    clock.tick(24_000);
    socket.write(status);
    await outputs[1].next();
    clock.tick(24_999);
    socket.write(frame(1, 1));
    await outputs[0].next();
    clock.tick(24_999);
    assert.equal(statuses.items.at(-1).fill, 'green');
    clock.tick(1);
    await once(socket, 'close');
    assert.deepEqual(statuses.items.at(-1), { fill: 'red', shape: 'ring', text: 'silent for 25 s' });
    clock.tick(1000);
    await connections.next();
  });

  it('tests the link to a decoder that sends no status with a new connection, which is no outage', async () => {
    const clock = fakeClock();
    const { port, connections } = await tcpServer();
    const { outputs, statuses } = await load({ port });
    (await connections.next()).write(frame(1, 1));
    await outputs[0].next();
    clock.tick(25_000);
    (await connections.next()).write(frame(2, 26));
    const { payload } = await outputs[0].next();
    const reds = statuses.items.filter(({ fill }) => fill === 'red');
    assert.deepEqual([payload.passingNumber, payload.recovered, reds], [2, false, []]);
  });

  it('logs one line for an outage of many attempts, and one for the recovery', async () => {
    const clock = fakeClock();
    const port = await freePort();
    const { logs, statuses, outputs } = await load({ port });
    assert.equal((await statuses.find(({ fill }) => fill === 'red')).text, `connection refused by 127.0.0.1:${port}`);
    await eventually(() => clock.tick(1000) > Date.UTC(2026, 5, 6, 12, 0, 30));
    await tcpServer(port);
    await eventually(() => clock.tick(1000) && outputs[1].items.length === 2);
    assert.deepEqual(
      logs.items.map((line) => /refused|is back/.exec(line)?.[0]),
      ['refused', 'is back'],
    );
  });

  it('takes a peer that hangs up again and again for one outage', async () => {
    const clock = fakeClock();
    const { port, connections } = await tcpServer();
    const { logs } = await load({ port });
    for (let attempt = 0; attempt < 4; attempt++) {
      (await connections.next()).destroy();
      await eventually(() => connections.items.length > 0 || !clock.tick(1000));
    }
    assert.equal(logs.items.length, 1);
  });

  it('reads P98 from its input, and puts out the raw bytes', async () => {
    const { node, outputs } = await load({ source: 'input', host: '', rawOutput: true });
    const bytes = Buffer.from(cases.at(-1).hex, 'hex');
    node.receive({ payload: bytes.subarray(0, 20) });
    node.receive({ payload: bytes.subarray(20).toString() });
    assert.equal((await outputs[0].next()).payload.decoderTimeUs, 1_207_050_000);
    assert.deepEqual(Buffer.concat((await outputs[3].count(2)).map((msg) => msg.payload)), bytes);
  });

  it('refuses a message that is not bytes', async () => {
    const { node, errors } = await load({ source: 'input' });
    node.receive({ payload: { a: 1 } });
    assert.match(await errors.next(), /must be the decoder's bytes/);
  });

  for (const [config, message] of [
    [{ port: 0 }, 'The setting port is 0, but must be a whole number from 1 to 65535.'],
    [{ host: '' }, "The decoder's address (host) is missing. Open this node and type it in."],
    [
      { host: '127.0.0.1:5403' },
      'The setting host is "127.0.0.1:5403", but must be a host name or an IP address, without a port.',
    ],
    [{ port: '${AMB_TEST_UNSET}' }, 'The setting port is ${AMB_TEST_UNSET}, but that environment variable is not set.'],
  ]) {
    it(`names the bad setting in ${JSON.stringify(config)}`, async () => {
      const { errors, statuses } = await load(config);
      assert.deepEqual(errors.items, [message]);
      assert.equal(statuses.items.at(-1).fill, 'red');
    });
  }
});
