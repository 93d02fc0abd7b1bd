import assert from 'node:assert/strict';
import { SimulatedDecoder } from '../../cli/simulator/simulated-decoder';
import decoderNode from '../../nodes/amb-decoder-in';
import pairNode from '../../nodes/amb-lap-pair';
import outboxNode from '../../nodes/amb-outbox';
import sessionNode from '../../nodes/amb-session';
import talkNode from '../../nodes/amb-talk';
import serverNode from '../../nodes/tcp-command-server';
import { onCleanup, setEnv } from '../support/cleanup';
import { eventually } from '../support/collector';
import { helper, loadFlow } from '../support/runtime';
import { freePort, lineClient } from '../support/sockets';
import { fileSpeaker } from '../support/sound';

function handles() {
  const counts = {};
  for (const kind of process.getActiveResourcesInfo())
    if (/TCP|Process|Timeout|Pipe|FS/.test(kind)) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

describe('redeploying', function () {
  this.timeout(120_000);

  it('leaves no socket, timer or child process behind after 50 busy deploys', async () => {
    setEnv('ALSA_CONFIG_PATH', fileSpeaker().config);
    const decoder = new SimulatedDecoder();
    onCleanup(() => decoder.close());
    const [decoderPort, port] = [await decoder.server.listen(), await freePort()];
    const before = handles();
    const flow = [
      { id: 'decoder', type: 'amb-decoder-in', host: '127.0.0.1', port: decoderPort, wires: [['pair']] },
      { id: 'pair', type: 'amb-lap-pair', wires: [['session']] },
      { id: 'session', type: 'amb-session', rosterFile: 'drivers.csv', wires: [['talk', 'server', 'outbox']] },
      { id: 'outbox', type: 'amb-outbox' },
      { id: 'talk', type: 'amb-talk' },
      { id: 'server', type: 'tcp-command-server', host: '127.0.0.1', port },
    ];
    const { unload } = await loadFlow([decoderNode, pairNode, sessionNode, outboxNode, talkNode, serverNode], flow);

    for (let deploy = 0; deploy < 50; deploy++) {
      const client = await eventually(() => lineClient(port).catch(() => null));
      await client.ask('/listen');
      await eventually(() => decoder.server.clients.size === 1);
      for (const atMs of [0, 25_000])
        decoder.pass({ transponder: 1, atMs: deploy * 200_000 + atMs, strength: 1, hits: 1 });
      await client.laps.next();
      client.socket.write('/ambip\n');
      await helper.setFlows([{ id: 'tab', type: 'tab' }, ...flow.map((node) => ({ z: 'tab', ...node }))], 'full');
      await client.closed;
    }
    await unload();
    await eventually(() => decoder.server.clients.size === 0);
    // A closed handle stays listed for another turn. A timer that the nodes left would outlast these.
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    for (const [kind, count] of Object.entries(handles()))
      assert.ok(count <= (before[kind] ?? 0), `${count} of ${kind} are left`);
  });
});
