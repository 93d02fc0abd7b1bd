import assert from 'node:assert/strict';
import decoderNode from '../../../nodes/amb-decoder-in';
import outboxNode from '../../../nodes/amb-outbox';
import sessionNode from '../../../nodes/amb-session';
import talkNode from '../../../nodes/amb-talk';
import serverNode from '../../../nodes/tcp-command-server';
import { loadNode } from '../../support/runtime';
import { freePort } from '../../support/sockets';

const loadTalk = () => loadNode(talkNode, { type: 'amb-talk', player: 'none' });

describe('commands from the flow', () => {
  for (const [module, config, name, payload, reply] of [
    [talkNode, { type: 'amb-talk', player: 'none' }, 'volume', 40, /^OK volume 40/],
    [decoderNode, { type: 'amb-decoder-in', source: 'input' }, 'verbose', undefined, /^OK verbose/],
    [sessionNode, { type: 'amb-session' }, 'name', '7 Blitz', /^OK 7 is Blitz/],
    [outboxNode, { type: 'amb-outbox' }, 'retryuploads', undefined, /^OK 0 refused/],
  ]) {
    it(`reach ${config.type} by their topic, and as a line`, async () => {
      const { node, outputs } = await loadNode(module, config);
      node.receive({ topic: name, payload: payload ?? Date.now() });
      node.receive({ topic: 'command', payload: `/${name} ${payload ?? ''}` });
      for (const answer of await outputs[2].count(2)) assert.match(answer.payload, reply);
    });
  }

  it('go through tcp-command-server to the other nodes', async () => {
    const { node, outputs } = await loadNode(serverNode, {
      type: 'tcp-command-server',
      host: '127.0.0.1',
      port: await freePort(),
    });
    node.receive({ topic: 'volume', payload: 40 });
    node.receive({ topic: 'command', payload: '/vol 41' });
    assert.deepEqual(
      (await outputs[0].count(2)).map(({ command, payload }) => `${command} ${payload}`),
      ['volume 40', 'volume 41'],
    );
  });

  it('leave a number under any other topic to be spoken', async () => {
    const { node, outputs } = await loadTalk();
    node.receive({ topic: 'v', payload: 4 });
    assert.deepEqual((await outputs[1].next()).payload.words, ['4', 'comma', '0', '0']);
  });

  it('take a switch that is off for the opposite', async () => {
    const { node, outputs } = await loadTalk();
    node.receive({ topic: 'enabletalk', payload: false });
    assert.equal((await outputs[2].next()).payload, 'OK read-out off');
  });

  for (const [msg, error] of [
    [{ topic: 'volume', payload: 'loud' }, /usage: \/volume <0-100>/],
    [{ topic: 'volume', payload: { level: 4 } }, /usage: \/volume/],
    [{ topic: 'command', command: 'volume' }, /usage: \/volume/],
    [{ topic: 'command', payload: '/volum 40' }, /"\/volum" is not a command/],
    [{ topic: 'command', payload: 40 }, /needs a line such as \/volume 40/],
  ]) {
    it(`get an error for ${JSON.stringify(msg)}`, async () => {
      const { node, outputs, errors } = await loadTalk();
      node.receive(msg);
      assert.match(await errors.next(), error);
      assert.match((await outputs[2].next()).payload, /^ERR /);
    });
  }

  it('get a warning, and no reply, at a node that they are not for', async () => {
    const { node, outputs, logs } = await loadTalk();
    node.receive({ topic: 'command', payload: '/resetrecords' });
    assert.match(await logs.next(), /\/resetrecords was not carried out/);
    assert.deepEqual(outputs[2].items, []);
  });
});
