import assert from 'node:assert/strict';
import { once } from 'node:events';
import WebSocket from 'ws';
import { releasedFlow, simulatedDecoder } from './bridge';
import { openPage } from './browser';
import { onCleanup } from './cleanup';
import { eventually } from './collector';
import { freePort, lineClient } from './sockets';

/** Release 1's flow, with what a club might add to its page. */
function clubFlow(decoderPort, commandPort) {
  const flow = releasedFlow();
  const find = (type) => flow.find((node) => node.type === type);
  Object.assign(find('amb-decoder-in'), { host: '127.0.0.1', port: decoderPort });
  Object.assign(find('tcp-command-server'), { host: '127.0.0.1', port: commandPort });
  const on = { z: flow[0].id, order: 2, group: find('ui-group').id, width: 0, height: 0, topicType: 'str' };
  const log = { console: true, tosidebar: false, complete: 'payload', active: true };
  const toTalk = { wires: [[find('amb-talk').id]] };
  find('amb-talk').wires[2].push('log');
  flow.push(
    { id: 'log', type: 'debug', z: on.z, ...log },
    { id: 'slider', type: 'ui-slider', ...on, ...toTalk, topic: 'volume', min: 0, max: 100, step: 10, outs: 'all' },
    {
      id: 'button',
      type: 'ui-button',
      ...on,
      ...toTalk,
      label: 'Hush',
      enableClick: true,
      icon: '',
      topic: 'command',
      payload: '/dt',
      payloadType: 'str',
    },
    { id: 'label', type: 'ui-text', ...on, label: 'Welcome', wires: [['log']] },
    { id: 'own', type: 'ui-template', ...on, templateScope: 'local', format: '<p>Our own</p>', wires: [[]] },
    { id: 'event', type: 'ui-event', z: on.z, ui: find('ui-base').id, wires: [[]] },
    { id: 'control', type: 'ui-control', z: on.z, ui: find('ui-base').id, events: 'all', wires: [[]] },
  );
  return { flow, idOf: (type) => find(type).id };
}

/** A stranger's browser on the dashboard of a Node-RED that is running, with no flow that matters. */
export async function visitDashboard({ url, log }) {
  const [{ decoder, port, connected }, commandPort] = [await simulatedDecoder(), await freePort()];
  const { flow, idOf } = clubFlow(port, commandPort);
  await fetch(`${url}/flows`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(flow),
  });
  await connected();
  const get = async (path) => (await fetch(url + path)).json();
  const client = await eventually(() => lineClient(commandPort).catch(() => null));
  await client.ask('/listen');
  let atMs = 0;
  const drive = (ms) => decoder.pass({ transponder: 7, atMs: (atMs += ms), strength: 100, hits: 30 });
  [0, 23_000].forEach(drive);
  await client.laps.next();
  const { page } = await openPage();
  await page.goto(`${url}/dashboard`);
  await page.getByText('Track record 23.000').waitFor();

  /** Runs a script that has the page's `socket`. Resolves, once Node-RED has dealt with all of it, to a widget's state. */
  const run = (script, id = idOf('ui-template')) =>
    page.evaluate(`new Promise((resolve, reject) => {
      const socket = document.querySelector('#app').__vue_app__._context.provides.$socket;
      ${script};
      socket.once('disconnect', reject).once('widget-load:${id}', (...state) => resolve(JSON.stringify(state)));
      socket.emit('widget-load', '${id}');
    })`);
  const isStillTiming = async () => {
    drive(24_000);
    assert.equal((await client.laps.next()).lapTimeMs, 24_000);
  };
  return { url, log, page, run, idOf, get, isStillTiming };
}

const EVENTS = `['widget-send', 'widget-action', 'widget-change']`;

export const visitorCases = {
  async 'cannot give a command or forge a lap'({ run, idOf, get, log, isStillTiming }) {
    const lap = { topic: 'lap', payload: { id: 'forged', transponder: '9', lapTimeMs: 1000 } };
    const reset = { topic: 'command', command: 'resetrecords', payload: '' };
    const tries = [
      [idOf('tcp-command-server'), reset],
      [idOf('amb-lap-pair'), lap],
      ['label', { payload: 'through the label' }],
    ];
    await run(`for (const [id, msg] of ${JSON.stringify(tries)}) for (const event of ${EVENTS}) socket.emit(event, id, msg);
      socket.emit('widget-send', 'slider', { topic: 'command', command: 'language', payload: 'ja' });
      socket.emit('widget-action', 'button', { command: 'enabletalk' })`);
    await isStillTiming();
    assert.deepEqual(
      (await get('/amb/records')).map((record) => record.lapTimeMs),
      [23_000],
    );
    assert.deepEqual(
      log.items.filter((line) => /through the label|OK language|OK read-out on/.test(line)),
      [],
    );
  },

  async "cannot change the board, or any template's markup"({ run, idOf }) {
    for (const id of [idOf('ui-template'), 'own']) {
      const change = JSON.stringify({ payload: id === 'own' ? 'fine' : 'changed', ui_update: { format: 'changed' } });
      await run(`for (const event of ${EVENTS}) socket.emit(event, '${id}', ${change})`);
      assert.ok(!(await run('', id)).includes('changed'), id);
    }
    assert.ok((await run('', 'own')).includes('fine'));
  },

  async "can use the club's own button and slider"({ page, log }) {
    const before = log.items.length;
    await page.getByRole('button', { name: 'Hush' }).click();
    await page.locator('.v-slider-thumb').press('ArrowRight');
    for (const reply of ['OK read-out off', 'OK volume 10'])
      await eventually(() => log.items.slice(before).some((line) => line.includes(reply)));
  },

  async 'cannot end the process with an argument of any type'({ run, idOf, isStillTiming }) {
    await run(`const deep = (wrap) => Array.from({ length: 3000 }).reduce(wrap, 1);
      const values = [undefined, null, 1, true, '', 'ui-x', 'all', '__proto__', [], [null], {}, { _client: 1, ui_update: 1 },
        { toString: 1, payload: { toString: 1 } }, new Uint8Array(2), () => {}, 'slider', 'button', 'own', 'event', 'control', '${idOf('ui-page')}'];
      for (const event of [...${EVENTS}, 'widget-load', 'ui-event', 'ui-control', 'error', 'nonsense']) {
        for (const id of values) for (const value of values.slice(0, 15)) socket.emit(event, id, value, value);
        for (const id of values.slice(15)) socket.emit(event, id, deep((inner) => [inner]));
      }`);
    await isStillTiming();
  },

  async 'cannot make a widget keep more and more'({ run }) {
    for (let from = 0; from < 500; from += 50)
      await run(
        `for (let n = ${from}; n < ${from + 50}; n++) socket.emit('widget-send', 'own', { ['name' + n]: 'x'.repeat(1000) })`,
      );
    assert.ok((await run('', 'own')).length < 100_000);
  },

  async 'is dropped when it asks for more and more, and reads nothing'({ run, url, log, isStillTiming }) {
    await run(`socket.emit('widget-send', 'own', { payload: 'x'.repeat(500000) })`);
    const address = `${url}/dashboard/socket.io/?EIO=4&transport=`;
    const { sid } = JSON.parse((await (await fetch(`${address}polling`)).text()).slice(1));
    await fetch(`${address}polling&sid=${sid}`, { method: 'POST', body: '40' });
    const socket = new WebSocket(`${address}websocket&sid=${sid}`.replace('http', 'ws')).on('error', () => {});
    onCleanup(() => socket.terminate());
    await once(socket, 'open');
    socket.send('2probe');
    await once(socket, 'message');
    socket.send('5');
    socket.pause();
    const before = log.items.length;
    for (let n = 0; n < 200; n++) socket.send('42["widget-load","own"]');
    await eventually(() => log.items.slice(before).some((line) => /Disconnected \S+ due to forced close/.test(line)));
    await isStillTiming();
  },
};
