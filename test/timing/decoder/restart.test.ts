import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { SimulatedDecoder } from '../../../cli/simulator/simulated-decoder';
import decoderNode from '../../../nodes/amb-decoder-in';
import pairNode from '../../../nodes/amb-lap-pair';
import { encodeFrame, encodeResend, field } from '../../../nodes/timing/decoder/p3-writer';
import { fakeClock, onCleanup, scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { collect, loadFlow, watch } from '../../support/runtime';

describe('amb-decoder-in and amb-lap-pair across a restart', () => {
  let decoder, port, userDir;
  const use = async (options) => {
    const made = (decoder = new SimulatedDecoder(options));
    onCleanup(() => made.close());
    port = await made.server.listen();
  };
  beforeEach(async () => {
    userDir = scratchFolder();
    await use({});
  });

  const cross = (transponder, ...times) =>
    times.forEach((seconds) => decoder.pass({ transponder, atMs: seconds * 1000, strength: 1, hits: 1 }));

  async function deploy() {
    const flow = await loadFlow(
      [decoderNode, pairNode],
      [
        { id: 'decoder', type: 'amb-decoder-in', host: '127.0.0.1', port, wires: [['pair']] },
        { id: 'pair', type: 'amb-lap-pair', wires: [['laps', 'all'], ['all']] },
        { id: 'laps', type: 'helper' },
        { id: 'all', type: 'helper' },
      ],
      { userDir },
    );
    const [laps, all] = [collect(flow.node('laps')), collect(flow.node('all'))];
    const { logs } = watch(flow.node('decoder'));
    await eventually(() => decoder.server.clients.size === 1);
    const stopAfter = async (passings) => {
      await all.count(passings);
      await new Promise(setImmediate);
      await flow.unload();
      await eventually(() => decoder.server.clients.size === 0);
    };
    const lapsSeen = async (count) =>
      (await laps.count(count)).map(({ payload }) => [payload.lapTimeMs, payload.afterGap]);
    return { laps, logs, stopAfter, lapsSeen };
  }

  it('completes the laps under way, from their true starts, without waiting for the next car', async () => {
    const first = await deploy();
    cross(1, 0, 10, 25, 27);
    await first.stopAfter(4);
    cross(1, 48, 72);
    const second = await deploy();
    assert.deepEqual(await second.lapsSeen(2), [
      [23_000, false],
      [24_000, false],
    ]);
  });

  it('replays a lap that a node downstream had not yet made safe', async () => {
    const first = await deploy();
    cross(1, 0, 25, 51);
    const [, unsafe] = await first.laps.count(2);
    unsafe._amb.hold();
    await first.stopAfter(3);
    const replayed = await (await deploy()).laps.next();
    assert.deepEqual([replayed.payload.id, replayed.payload.lapTimeMs], [unsafe.payload.id, 26_000]);
  });

  it('marks the lap that spans what a decoder without resend has lost', async () => {
    await use({ memory: 0 });
    const first = await deploy();
    cross(1, 0);
    await first.stopAfter(1);
    cross(1, 25);
    const second = await deploy();
    const clock = fakeClock(Date.now());
    cross(1, 50, 75);
    await eventually(() => {
      clock.tick(1000);
      decoder.sendStatus();
      return second.laps.items.length === 2;
    });
    assert.deepEqual(await second.lapsSeen(2), [
      [50_000, true],
      [25_000, false],
    ]);
  });

  it('fetches the laps of a power cut that came before the very first passing, and none from before its time', async () => {
    cross(1, -600, -575);
    await (await deploy()).stopAfter(0);
    cross(1, 0, 20, 40);
    fakeClock(Date.now() + 61_000);
    const uptime = os.uptime();
    sinon.stub(os, 'uptime').returns(uptime + 61);
    const second = await deploy();
    cross(1, 60);
    assert.deepEqual(await second.lapsSeen(3), Array(3).fill([20_000, false]));
  });

  it('times passings that have only a UTC time', async () => {
    await use({ quirks: ['utc-only'] });
    const { lapsSeen } = await deploy();
    cross(1, 0, 25.123);
    assert.deepEqual(await lapsSeen(1), [[25_123, false]]);
  });

  it("makes no lap of the answer to another client's resend", async () => {
    cross(1, 0, 25, 50);
    const { lapsSeen } = await deploy();
    cross(1, 75, 101);
    decoder.resendToAll();
    cross(1, 128);
    assert.deepEqual(await lapsSeen(2), [
      [26_000, false],
      [27_000, false],
    ]);
  });

  it('makes no lap across a reboot of the decoder', async () => {
    decoder.reboot();
    const first = await deploy();
    cross(1, 5, 30);
    await first.stopAfter(2);
    decoder.reboot();
    const second = await deploy();
    cross(1, 30 + 60, 30 + 84);
    assert.deepEqual(await second.lapsSeen(1), [[24_000, false]]);
  });

  it('is not disturbed by an echo of its request or by an error record', async () => {
    const { lapsSeen } = await deploy();
    cross(1, 0);
    for (const socket of decoder.server.clients)
      socket.write(Buffer.concat([encodeResend(1, 5, '040A0B'), encodeFrame(0xffff, '040A0B', [field(1, 2, 7)])]));
    cross(1, 25);
    assert.deepEqual(await lapsSeen(1), [[25_000, false]]);
  });

  it('times laps beside a checkpoint of a newer format, and leaves it untouched', async () => {
    const path = join(userDir, 'amb-timing', 'decoder-decoder.jsonl');
    mkdirSync(join(path, '..'));
    writeFileSync(path, '{"format":2,"kind":"checkpoint"}\n');
    const { laps, logs, stopAfter } = await deploy();
    cross(1, 0, 25);
    await stopAfter(2);
    assert.match(logs.items[0], /newer release \(format 2\)/);
    assert.deepEqual([laps.items.length, readFileSync(path, 'utf8')], [1, '{"format":2,"kind":"checkpoint"}\n']);
  });
});
