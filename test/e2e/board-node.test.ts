import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, get, request } from 'node:http';
import { deploy, edit, example, releasedFlow, startBridge, startFlow, startTimedTrack } from '../support/bridge';
import { openPage, screenshot } from '../support/browser';
import { onCleanup } from '../support/cleanup';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { freePort } from '../support/sockets';
import { startStock } from '../support/stock';

const statusOf = async (url, options = {}) => (await fetch(url, options)).status;
const onTab = (flow, ...nodes) =>
  flow.push(...nodes.map((node) => ({ z: flow[0].id, x: 0, y: 0, wires: [], ...node })));

describe('amb-board and amb-track', function () {
  this.timeout(60_000);
  needs('chromium');

  it('move with their path, name one that is taken, and keep two tracks apart', async () => {
    const { bridge, drive, client } = await startTimedTrack();
    await deploy(bridge, 'nodes', (flow) => {
      edit('amb-board', { path: 'ring/' })(flow);
      flow.push({ id: 'other', type: 'amb-track' });
      onTab(
        flow,
        { id: 'store', type: 'amb-session', track: 'other', folder: 'other' },
        ...['/other', '/RING', '/flows', '/dashboard'].map((path, i) => ({
          id: `b${i}`,
          type: 'amb-board',
          track: 'other',
          path,
        })),
      );
    });
    for (const taken of [
      '/RING is already taken by amb-board',
      '/flows is already taken by Node-RED',
      '/dashboard is already taken by ui-base',
    ])
      await bridge.log.find((line) => line.includes(taken));
    drive(23_000);
    await eventually(async () => (await bridge.get('/ring/laps')).length === 1);
    await client.ask('/session Heat');
    assert.deepEqual(
      [
        await statusOf(`${bridge.url}/amb/board`),
        await bridge.get('/other/laps'),
        (await bridge.get('/other/sessions')).includes('Heat'),
      ],
      [404, [], false],
    );
  });

  it('give a flow of release 1 the new page, and carry out each command once although it is wired too', async () => {
    const flow = releasedFlow().map((node) => (/^(amb|tcp)-/.test(node.type) ? { ...node, track: 'track' } : node));
    onTab(flow, { id: 'site', type: 'amb-board', track: 'track' });
    const { bridge, drive, client } = await startTimedTrack(
      {},
      { flow: [...flow, { id: 'track', type: 'amb-track' }] },
    );
    await bridge.log.find((line) => line.includes('http in nodes have taken /amb/laps, /amb/laps.csv'));
    [23_000, 24_000, 25_000].forEach(drive);
    await eventually(async () => (await bridge.get('/amb/laps')).length === 3);
    assert.deepEqual(
      [await client.ask('/strike 1234567'), await client.ask('/v'), await client.ask('/v')],
      ['OK lap 3 of 1234567 (25.000) is struck out', 'OK verbose on', 'OK verbose off'],
    );
    assert.equal((await bridge.get('/amb/page/session')).rows[0].laps, 2);
  });

  it('keep what a command set over a kill, until the editor or npm start says otherwise', async () => {
    const track = await startTimedTrack({ VOLUME: '70' });
    const { env, client } = track;
    assert.deepEqual(
      [
        await client.ask('/shortestlap 9,5'),
        await client.ask('/longestlap 9'),
        await client.ask('/lng ja'),
        await client.ask('/vol 30'),
      ],
      [
        'OK the shortest lap is 9.5 s',
        'ERR The shortest lap (9.5 s) is above the longest (9 s).',
        'OK language ja',
        'OK volume 30 (samples scaled)',
      ],
    );
    track.drive(10_000);
    await eventually(() => track.stored().length === 1);

    let { bridge } = track;
    const restart = async (changes = {}) => {
      await bridge.stop('SIGKILL');
      bridge = await startBridge({ ...env, ...changes });
    };
    const speaker = async () => {
      const { language, volume } = (await bridge.get('/amb/health')).speaker;
      return [language, volume];
    };
    await restart();
    assert.deepEqual(await speaker(), ['ja', 30]);
    await deploy(bridge, 'nodes', edit('amb-talk', { language: 'en' }));
    assert.deepEqual(await speaker(), ['en', 30]);
    await restart({ VOLUME: '80' });
    assert.deepEqual(await speaker(), ['en', 80]);
    await track.connected();
    track.drive(11_000);
    await eventually(() => track.stored().at(-1).lapTimeMs === 11_000);
  });

  it('respect httpNodeRoot and httpNodeAuth, behind a proxy under a sub-path', async () => {
    // The hash is bcrypt's, of "password".
    const httpNodeAuth = { user: 'club', pass: '$2a$08$zZWtXTja0fB1pzD4sHCMyOCMYz2Z6dNbM6tl8sJogENOMcxWV9DN.' };
    const flow = example('bridge', {
      'amb-decoder-in': { source: 'input' },
      'tcp-command-server': { host: '127.0.0.1', port: await freePort() },
    });
    const { url } = await startStock(flow, { settings: { httpNodeRoot: '/red/', httpNodeAuth } });
    assert.deepEqual(
      await Promise.all(['/amb/', '/red/amb/', '/red/amb/events'].map((path) => statusOf(url + path))),
      [404, 401, 401],
    );
    const proxy = createServer((asked, answer) => {
      const passed = request(url + asked.url.replace('/club/timer', '/red'), {
        method: asked.method,
        headers: asked.headers,
      });
      passed.on('response', (response) => response.pipe(answer.writeHead(response.statusCode, response.headers)));
      asked.pipe(passed).on('error', () => answer.destroy());
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onCleanup(() => (proxy.closeAllConnections(), proxy.close()));
    const { page } = await openPage({ httpCredentials: { username: 'club', password: 'password' } });
    await page.goto(`http://127.0.0.1:${proxy.address().port}/club/timer/amb`);
    await page.getByText('No laps yet.').waitFor();
  });

  it("show the board on /dashboard, with the club's own page in its menu", async () => {
    const changes = {
      'amb-decoder-in': { source: 'input' },
      'tcp-command-server': { host: '127.0.0.1', port: await freePort() },
    };
    const flow = example('bridge', changes);
    const own = flow.find(({ type }) => type === 'ui-page');
    flow.push(
      { ...own, id: 'own', name: 'Lights', path: '/lights', order: 2 },
      { id: 'panel', type: 'ui-group', page: 'own', name: 'Lights', width: 6, height: 1, order: 1, visible: true },
    );
    onTab(flow, {
      id: 'button',
      type: 'ui-button',
      group: 'panel',
      label: 'Floodlight',
      icon: '',
      order: 1,
      width: 0,
      height: 0,
      payload: '',
      payloadType: 'str',
    });
    const { page } = await openPage();
    await page.goto(`${(await startFlow(flow)).url}/dashboard`);
    await page.frameLocator('iframe').getByText('No laps yet.').waitFor();
    await screenshot(page, 'dashboard');
    await page.locator('.v-app-bar-nav-icon').click();
    await page.getByRole('link', { name: 'Lights' }).click();
    await page.getByRole('button', { name: 'Floodlight' }).waitFor();
  });

  it('refuse the 301st stream, and say why', async () => {
    const { bridge } = await startTimedTrack();
    const open = async () => {
      const asking = get(`${bridge.url}/amb/events`, { agent: false }).on('error', () => {});
      onCleanup(() => asking.destroy());
      return (await once(asking, 'response'))[0].on('error', () => {});
    };
    const streams = [];
    while (streams.length < 300) streams.push(await open());
    assert.deepEqual(await bridge.get('/amb/events'), { error: 'too many pages are open; the limit is 300' });
    const { page } = await openPage();
    await page.goto(`${bridge.url}/amb/`);
    await page.getByText('Too many people').waitFor();
    streams[0].destroy();
    await page.getByText('1234567').waitFor();
  });
});
