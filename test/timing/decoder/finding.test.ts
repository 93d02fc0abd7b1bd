import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import os from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { statusFrame } from '../../../cli/simulator/frames';
import { Problem, render } from '../../../nodes/base/texts';
import { testConnection } from '../../../nodes/timing/decoder/connection-test';
import { discovery } from '../../../nodes/timing/decoder/discovery';
import { Finder } from '../../../nodes/timing/decoder/finder';
import { readDecoderSettings } from '../../../nodes/timing/decoder/settings';
import { simulatedDecoder } from '../../support/bridge';
import { onCleanup, scratchFolder, setEnv } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { freePort, tcpServer } from '../../support/sockets';

describe('finding a decoder', () => {
  let udpPort, nowMs, path;
  beforeEach(async () => {
    setEnv('AMB_DISCOVERY', `127.0.0.1:${(udpPort = await freePort())}`);
    setEnv('AMB_KNOWN_PORTS', '1,2,3');
    // Whatever an earlier test heard has long gone.
    nowMs = (nowMs ?? 0) + 1e9;
    sinon.stub(performance, 'now').callsFake(() => nowMs);
    path = join(scratchFolder(), 'found.jsonl');
  });

  function start() {
    const finder = new Finder(path, assert.fail);
    finder.start();
    onCleanup(() => finder.close());
    const aim = (port = 5403) => ((target) => target.message ?? `${target.host}:${target.port}`)(finder.aim(port));
    return { finder, aim };
  }

  async function announce(decoderId, host = '127.0.0.1') {
    const socket = createSocket('udp4').bind(0, host);
    const isHeard = () =>
      discovery.heard.some((each) => each.decoderId === decoderId && each.host === host && each.lastMs === nowMs);
    await eventually(() => isHeard() || void socket.send(statusFrame(20, decoderId), udpPort, '127.0.0.1'));
    socket.close();
  }

  it('takes the only one heard, on a known port, remembers it, and follows it and no other', async () => {
    const first = start();
    await announce('00000A');
    assert.match(first.aim(), /Listening for a decoder/);
    nowMs += 6000;
    assert.deepEqual(
      [first.aim(7), first.aim(), first.aim(), first.aim()],
      ['127.0.0.1:7', '127.0.0.1:2', '127.0.0.1:3', '127.0.0.1:1'],
    );
    assert.match(first.finder.confirm('00000B').message, /is 00000B, not 00000A/);
    assert.equal(first.finder.confirm('00000A'), null);
    await first.finder.close();

    nowMs += 60_000;
    const { finder, aim } = start();
    await announce('00000B', '127.0.0.3');
    assert.equal(aim(), '127.0.0.1:1');
    assert.match(finder.explain(null, '127.0.0.1').message, /00000A is not heard.*00000B \(127.0.0.3\)/);
    await announce('00000A', '127.0.0.2');
    assert.equal(aim(), '127.0.0.2:1');
  });

  it('says what to do about a decoder in another subnet, or one that has given itself an address', () => {
    const cable = { family: 'IPv4', address: '192.168.1.7', cidr: '192.168.1.7/24', internal: false };
    sinon.stub(os, 'networkInterfaces').returns({ eth0: [cable] });
    const { finder } = start();
    const said = (host, key = 'link.noAnswer') => finder.explain(new Problem(key, { address: host }), host).message;
    assert.match(said('10.0.11.10'), /10\.0\.11\.10 .* none of this computer's networks.* 10\.0\.11\.250\/24/);
    assert.match(said('169.254.20.9'), /given itself the address 169\.254\.20\.9.* 169\.254\.20\.250\/16/);
    assert.match(said('192.168.1.9'), /^No answer from the decoder/);
    assert.match(said('10.0.11.10', 'link.refused'), /refused the connection/);
  });

  it('names several, takes none, and stays bounded in a flood', async () => {
    const { aim } = start();
    await announce('00000A');
    await announce('00000B', '127.0.0.2');
    nowMs += 6000;
    assert.match(aim(), /Several decoders are heard: 00000A \(127.0.0.1\), 00000B \(127.0.0.2\)\./);
    const flood = createSocket('udp4');
    for (let id = 100_000; id < 105_000; id++)
      await new Promise((sent) =>
        flood.send(statusFrame(1, String(id)), udpPort, '127.0.0.1', () => setImmediate(sent)),
      );
    flood.close();
    await announce('00000C');
    assert.ok(discovery.heard.length >= 40 && discovery.heard.length <= 50 && aim().length < 300);
  });
});

describe('testing the connection', () => {
  const test = async (typed, ...known) => {
    setEnv('AMB_KNOWN_PORTS', known.join());
    const { message, port } = await testConnection(readDecoderSettings({ host: '127.0.0.1', port: typed }));
    return [render(message), port];
  };

  it('offers the port that works, P3 before text, with the model and the clock', async () => {
    const [text, binary, closed] = [
      await simulatedDecoder({ dialect: 'p98' }),
      await simulatedDecoder(),
      await freePort(),
    ];
    const [message, port] = await test(closed, text.port, binary.port);
    assert.match(
      message,
      /^Decoder 040A0B "Simulator 1.0" answers on port \d+ \(P3\), with a noise of 2\d\. Its clock shows 20\d\d-/,
    );
    assert.deepEqual(
      [port, (await test(closed, text.port))[1], (await test(text.port, closed))[1]],
      [binary.port, text.port, undefined],
    );
  });

  it('finds a decoder that answers no question, and asks nothing of a stranger', async () => {
    assert.match(
      (await test((await simulatedDecoder({ answers: false })).port))[0],
      /^Decoder 040A0B answers on port .* It does not tell its clock/,
    );
    const stranger = await tcpServer();
    const tested = test(await freePort(), stranger.port);
    const socket = await stranger.connections.next();
    socket.end('SSH-2.0\r\n');
    await assert.rejects(tested, new RegExp(`On port ${stranger.port}: .*SSH-2.0`));
    assert.equal(socket.bytesRead, 0);
  });
});
