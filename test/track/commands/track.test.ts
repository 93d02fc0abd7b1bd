import assert from 'node:assert/strict';
import pair from '../../../nodes/amb-lap-pair';
import talk from '../../../nodes/amb-talk';
import track from '../../../nodes/amb-track';
import { collect, loadFlow, watch } from '../../support/runtime';

async function start() {
  const { node } = await loadFlow(
    [track, pair, talk],
    [
      { id: 'track', type: 'amb-track', z: undefined },
      { id: 'button', type: 'helper', wires: [['pair', 'talk']] },
      { id: 'pair', type: 'amb-lap-pair', track: 'track', wires: [[], [], ['replies']] },
      { id: 'talk', type: 'amb-talk', track: 'track', player: 'none', wires: [[], [], ['replies']] },
      { id: 'replies', type: 'helper' },
    ],
  );
  const changes = () => node('track').track.memory.changes.map(({ command, argument }) => `${command} ${argument}`);
  return { node, changes, replies: collect(node('replies')) };
}

describe('commands on a track', () => {
  it("reach their node from any other's input, and its status shows what differs from its dialog", async () => {
    const { node, replies } = await start();
    const { statuses } = watch(node('pair'));
    node('talk').receive({ topic: 'shortestlap', payload: 12 });
    assert.equal((await replies.next()).payload, 'OK the shortest lap is 12 s');
    assert.equal(statuses.items.at(-1).text, 'no lap yet · by command: minLapTime 12');
    node('pair').receive({ topic: 'shortestlap', payload: 20 });
    await replies.next();
    assert.equal(statuses.items.at(-1).text, 'no lap yet');
  });

  it('are carried out once although a wire leads to several nodes', async () => {
    const { node, replies, changes } = await start();
    node('button').send({ topic: 'language', payload: 'en' });
    await replies.next();
    node('pair').receive({ topic: 'language', payload: 'ja' });
    assert.deepEqual([(await replies.next()).payload, changes()], ['OK language ja', ['language ja', 'language en']]);
  });
});
