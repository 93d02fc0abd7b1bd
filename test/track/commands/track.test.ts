import assert from 'node:assert/strict';
import pair from '../../../nodes/amb-lap-pair';
import talk from '../../../nodes/amb-talk';
import track from '../../../nodes/amb-track';
import { render } from '../../../nodes/base/texts';
import { SPEAKER_HEALTH } from '../../../nodes/track/health';
import { collect, loadFlow, watch } from '../../support/runtime';

async function start() {
  const { node } = await loadFlow(
    [track, pair, talk],
    [
      { id: 'track', type: 'amb-track', z: undefined },
      { id: 'button', type: 'helper', wires: [['pair', 'talk']] },
      { id: 'pair', type: 'amb-lap-pair', track: 'track', wires: [[], [], ['replies']] },
      { id: 'talk', type: 'amb-talk', track: 'track', player: 'none', wires: [[], [], ['replies']] },
      { id: 'second', type: 'amb-talk', track: 'track', player: 'none', wires: [[], [], ['replies']] },
      { id: 'replies', type: 'helper' },
    ],
  );
  const changes = () =>
    node('track')
      .track.changes.all()
      .map(({ said }) => render(said));
  return { node, changes, replies: collect(node('replies')) };
}

describe('commands on a track', () => {
  it("reach their node from any other's input, and its status shows what differs from its dialog", async () => {
    const { node, replies } = await start();
    const { statuses } = watch(node('pair'));
    node('talk').receive({ topic: 'shortestlap', payload: 12 });
    assert.equal((await replies.next()).payload, 'OK the shortest lap is 12 s');
    assert.equal(statuses.items.at(-1).text, 'no lap yet · by command: shortest lap 12');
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

  it('are carried out again when a widget sends the same message again', async () => {
    const { node, replies } = await start();
    const msg = { _msgid: 'slider', topic: 'language' };
    for (const payload of ['en', 'ja', 'en', 'en']) {
      node('button').send({ ...msg, payload });
      assert.equal((await replies.next()).payload, `OK language ${payload}`);
    }
    assert.deepEqual(replies.items, []);
  });

  it('go to the one speaker that they are wired to, and to both if they are wired to neither', async () => {
    const { node, replies } = await start();
    const volumes = () =>
      node('track')
        .track.slots.all(SPEAKER_HEALTH)
        .map((health) => health().volume);
    node('button').send({ topic: 'volume', payload: 30 });
    await replies.next();
    assert.deepEqual(volumes(), [30, 80]);
    node('pair').receive({ topic: 'volume', payload: 40 });
    await replies.next();
    assert.deepEqual(volumes(), [40, 40]);
  });
});
