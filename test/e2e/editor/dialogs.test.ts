import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeWav } from '../../../nodes/outputs/talk/wav';
import { bridgeEnv, deploy, example, startBridge, startFlow } from '../../support/bridge';
import { screenshot } from '../../support/browser';
import { eventually } from '../../support/collector';
import { openEditor } from '../../support/editor';
import { needs } from '../../support/needs';
import { startPulse } from '../../support/pulse';
import { freePort, lineClient, tcpServer } from '../../support/sockets';
import { bundledSamples, fileSpeaker } from '../../support/sound';
import { frame, pick } from '../../support/track';

/** A value other than the default for every field of every node. */
const changes = (decoderPort, commandPort, scoreboardPort) => ({
  'amb-decoder-in': {
    host: '127.0.0.1',
    port: String(decoderPort),
    watchdog: '8',
    recovery: false,
    acceptZeroCrc: true,
    rawOutput: true,
    verbose: true,
  },
  'amb-lap-pair': {
    minLapTime: '${SHORTEST}',
    maxLapTime: '12,5',
    ignore: '99',
    restartOnShort: true,
    doubtJoined: false,
  },
  'amb-session': {
    title: 'Ring',
    rosterFile: 'drivers.csv',
    rosterEncoding: 'shift_jis',
    folder: 'store',
    roster: [{ transponder: '1', name: 'Blitz', spoken: 'Blits', class: 'Pro', carNumber: '7' }],
  },
  'amb-talk': {
    enabled: false,
    beep: true,
    language: 'en',
    volume: '50',
    names: 'always',
    device: 'plughw:9',
    precision: 'tenths',
    maxDelay: '30',
    transponders: '2',
    classes: 'Pro',
    onlyBest: true,
    player: 'none',
    mixerControl: 'Master',
    // Makes a call so long that the next one waits for more than the default maxDelay.
    leadIn: '4',
    mediaDir: 'clips',
  },
  'amb-outbox': { folder: 'queue', timeout: '7', quoteKey: false },
  'tcp-command-server': {
    port: String(commandPort),
    host: '127.0.0.1',
    trustNetwork: true,
    allowClose: true,
    commands: [{ name: 'flag', help: 'waves a flag', changes: true }],
  },

  'amb-board': { path: '/ring' },
  'amb-race': {
    time: '60',
    laps: '7',
    start: 'staggered',
    finish: 'leader',
    first: 'lap',
    countdown: '0',
    grace: '5',
    gate: '9991',
    minLapTime: '3',
    folder: 'heats',
  },
  'amb-rmonitor': { port: String(scoreboardPort), host: '127.0.0.1', encoding: 'utf-8' },
});

async function fill({ page, field }, values) {
  for (const [name, value] of Object.entries(values)) {
    if (Array.isArray(value)) {
      await page.locator('.amb-dialog .red-ui-editableList-addButton').click();
      for (const [column, text] of Object.entries(value[0]))
        if (typeof text === 'string') await page.locator(`[data-column="${column}"]`).fill(text);
    } else if (typeof value === 'boolean') await field(name).setChecked(value);
    else if (await field(name).evaluate((element) => element.tagName === 'SELECT'))
      await field(name).selectOption(value);
    else await field(name).fill(value);
  }
}

describe('the dialogs', function () {
  this.timeout(180_000);
  needs('chromium', 'aplay', 'amixer', 'pulseaudio');

  it('keep every changed field of nodes dragged from the palette, and the nodes obey them', async () => {
    const [decoder, commandPort] = [await tcpServer(), await freePort()];
    const bridge = await startFlow([], { SHORTEST: '5' });
    const userDir = bridge.env.AMB_DATA_DIR;
    mkdirSync(join(userDir, 'clips/names'), { recursive: true });
    writeFileSync(
      join(userDir, 'clips/names/Blitz.wav'),
      encodeWav({ rate: 16_000, samples: new Int16Array(100).fill(4000) }),
    );
    // Read by guess, these bytes would be Windows-1252.
    writeFileSync(join(userDir, 'drivers.csv'), Buffer.concat([Buffer.from('2,Team'), Buffer.from('97d1', 'hex')]));
    const wanted = changes(decoder.port, commandPort, await freePort());
    const editor = await openEditor(bridge.url);
    for (const [type, values] of Object.entries(wanted)) {
      await editor.drag(type);
      await editor.open(type);
      await fill(editor, {
        ...values,
        name: `my ${type}`,
        ...(type === 'tcp-command-server' && { password: 'pit lane' }),
      });
      await editor.close();
      // Opening and closing it again must change nothing.
      await editor.open(type);
      await editor.close();
      const properties = await editor.page.evaluate(`Object.keys(RED.nodes.getType('${type}').defaults)`);
      assert.deepEqual(
        properties.filter((name) => !(name in values) && !['name', 'source', 'track', 'gate'].includes(name)),
        [],
        `${type} has untested fields`,
      );
    }
    await editor.deploy();
    const saved = await bridge.get('/flows');
    for (const [type, values] of Object.entries(wanted))
      assert.deepEqual(
        pick(
          saved.find((node) => node.name === `my ${type}`),
          Object.keys(values),
        ),
        values,
      );

    const tracks = saved.filter(({ type }) => type === 'amb-track').map(({ id }) => id);
    assert.deepEqual([...new Set(saved.filter(({ type }) => type in wanted).map(({ track }) => track))], tracks);
    const { rules } = await eventually(() => bridge.get('/ring/desk/state').catch(() => null));
    assert.deepEqual(Object.values(rules), [null, 7, 'staggered', 'leader', 'lap', 0, 5, '', []]);

    await deploy(bridge, 'full', (flow) => {
      const [source, pair, session, talk, outbox, server] = Object.keys(wanted).map((type) =>
        flow.find((node) => node.type === type),
      );
      const debug = (id, complete) =>
        flow.push({
          id,
          z: pair.z,
          x: 0,
          y: 0,
          type: 'debug',
          name: id,
          active: true,
          console: true,
          complete,
          targetType: 'jsonata',
          wires: [],
        });
      debug('raw', 'topic');
      debug('view', '"view " & payload.title');
      debug(
        'report',
        '"report " & topic & " " & payload.reason & $join(payload.words, " ") & (payload.delayMs > 5000 ? " waited")',
      );
      source.wires = [[pair.id], [], [], ['raw']];
      pair.wires = [[session.id], []];
      session.wires = [[server.id, talk.id, outbox.id], ['view'], [], []];
      talk.wires = [[], ['report'], [server.id]];
      server.wires = [[talk.id]];
    });
    const logged = (text) => bridge.log.find((line) => line.includes(text));
    const { ask, laps, socket, replies } = await eventually(() => lineClient(commandPort).catch(() => null));
    assert.deepEqual([await ask('/login pit lane'), await ask('/l')], ['OK logged in', 'OK listening']);
    const link = await decoder.connections.until((sockets) => sockets.slice(1).findLast((each) => !each.readableEnded));
    const passings = [
      [1, 0],
      [99, 0],
      [2, 0],
      [1, 1],
      [99, 8],
      [1, 9],
      [2, 13],
      [2, 23],
    ].map(([car, seconds], i) => frame(2 * i + 1, 100 + seconds, car));
    link.write(Buffer.concat([passings[0].fill(0, 4, 6), ...passings.slice(1)]));
    assert.deepEqual(
      (await laps.count(2)).map(({ driver, lapTimeMs }) => [driver, lapTimeMs]),
      [
        ['Blitz', 8000],
        ['Team林', 10_000],
      ],
    );
    await Promise.all(['"type":"passing"', '[debug:raw]', 'view Ring', 'report dropped off'].map(logged));
    await ask('/et');
    link.write(Buffer.concat([frame(20, 132, 2), frame(21, 200, 1), frame(22, 209, 1), frame(23, 216.25, 1)]));
    await Promise.all(
      [
        'report dropped filtered',
        'report spoken 2 9 comma 0',
        'report spoken Blits 7 comma 2 waited',
        'nor a passing for 8 s',
      ].map(logged),
    );
    assert.equal(link.bytesRead, 0, 'with recovery off, nothing is asked for');
    await eventually(() => ['store/sessions', 'queue'].every((folder) => existsSync(join(userDir, folder))));
    socket.write('/help\n/closeapplication\n');
    await replies.find((line) => /^\* \/flag .*waves a flag/.test(line));
    assert.deepEqual([await bridge.exited, editor.errors], [[0, null], []]);
  });

  it('offer the devices and controls that ALSA has, and the speaker uses the chosen ones', async () => {
    const { server, mixer } = await startPulse();
    const speaker = fileSpeaker();
    const pit = readFileSync(speaker.config, 'utf8').replace(
      'pcm.!default {',
      'pcm.pit { hint.description "Pit lane";',
    );
    writeFileSync(speaker.config, `${pit}ctl.pit { type pulse; server "${server}" }\n`);
    const commandPort = await freePort();
    const bridge = await startFlow(
      example('core', {
        'amb-decoder-in': { source: 'input' },
        'tcp-command-server': { host: '127.0.0.1', port: commandPort },
      }),
      { ALSA_CONFIG_PATH: speaker.config },
    );
    const editor = await openEditor(bridge.url);
    await editor.open('amb-talk');
    await editor.page.locator('#amb-found-device').selectOption({ label: 'pit – Pit lane' });
    await editor.page.locator('#amb-found-mixerControl').selectOption('Master');
    await fill(editor, { volume: '37', leadIn: '0,25' });
    await screenshot(editor.tray, 'dialog-amb-talk-devices');
    await editor.close();
    await editor.deploy();

    await eventually(() => mixer().includes('[37%]'));
    const { ask } = await eventually(() => lineClient(commandPort).catch(() => null));
    assert.deepEqual([await ask('/vol 40'), await ask('/t 23,05')], ['OK volume 40 (Master)', 'OK spoke 23.05']);
    const expected = Buffer.concat([Buffer.alloc(250 * 32), bundledSamples('de', ['23', 'comma', '0', '5'])]);
    await eventually(() => speaker.played().subarray(0, expected.length).equals(expected));
    const saved = (await bridge.get('/flows')).find(({ type }) => type === 'amb-talk');
    assert.deepEqual([saved.device, saved.mixerControl, editor.errors], ['pit', 'Master', []]);
  });

  it('name a bad setting, and fill in what an older flow lacks', async () => {
    const node = (type, y, properties) => ({ id: type, z: 'tab', type, x: 200, y, wires: [], ...properties });
    const bridge = await startFlow([
      { id: 'tab', type: 'tab', label: 'Old' },
      node('amb-decoder-in', 60, { source: 'input' }),
      node('amb-lap-pair', 140, {}),
      node('amb-talk', 220, { language: '${TALK}', enabled: '${ON}', player: 'none' }),
    ]);
    const editor = await openEditor(bridge.url);
    const edit = async (type, values) => {
      await editor.open(type);
      await fill(editor, values);
      await editor.close();
      return editor.page.evaluate(
        `(({ validationErrors, recovery, language, enabled, volume }) => ({ validationErrors, recovery, language, enabled, volume }))(RED.nodes.node('${type}'))`,
      );
    };
    assert.deepEqual(pick(await edit('amb-decoder-in', {}), ['validationErrors', 'recovery']), {
      validationErrors: [],
      recovery: true,
    });
    assert.deepEqual((await edit('amb-decoder-in', { source: 'tcp', port: '0' })).validationErrors, [
      'Port: must be a whole number from 1 to 65535',
    ]);
    assert.equal(await editor.page.evaluate(`RED.nodes.node('amb-decoder-in').track`), '');
    assert.deepEqual((await edit('amb-lap-pair', { minLapTime: '91' })).validationErrors, [
      'Shortest lap: must not be above the longest lap',
    ]);
    assert.deepEqual(pick(await edit('amb-talk', {}), ['language', 'enabled', 'volume']), {
      language: '${TALK}',
      enabled: '${ON}',
      volume: '80',
    });
  });
});

describe("the dialogs' routes", () => {
  it("need Node-RED's permissions", async () => {
    const { url } = await startBridge(await bridgeEnv({ AMB_EDITOR_PASSWORD: 'pit lane' }));
    const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{}' };
    const responses = [
      ...['amb-talk/hardware', 'amb-decoder-in/found', 'amb-decoder-in/recording'].map((path) =>
        fetch(`${url}/amb-timing/${path}`),
      ),
      ...['amb-talk', 'amb-decoder-in'].map((type) => fetch(`${url}/amb-timing/${type}/test`, post)),
    ];
    assert.deepEqual(
      (await Promise.all(responses)).map(({ status }) => status),
      [401, 401, 401, 401, 401],
    );
  });
});
