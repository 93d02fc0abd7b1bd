import assert from 'node:assert/strict';
import { simulatedDecoder, startFlow, startTimedTrack } from '../../support/bridge';
import { screenshot } from '../../support/browser';
import { openEditor } from '../../support/editor';
import { deploySimulatedBridge } from '../../support/first-steps';
import { needs } from '../../support/needs';
import { clubServer, freePort } from '../../support/sockets';

const NODES = [
  'amb-decoder-in',
  'amb-lap-pair',
  'amb-session',
  'amb-talk',
  'amb-outbox',
  'tcp-command-server',
  'amb-board',
  'amb-race',
  'amb-rmonitor',
];

describe('a new user in the editor', function () {
  this.timeout(120_000);
  needs('chromium', 'aplay');

  it("deploys the example as it is, then types the decoder's address, and has no simulated lap among the real ones", async () => {
    const [{ decoder, port, connected }, server] = [await simulatedDecoder(), await clubServer()];
    const { url, get } = await startFlow([]);
    const { page, errors, field, ...editor } = await deploySimulatedBridge(url, server.url);
    await page.getByText('simulated: not uploaded').waitFor();

    await editor.open('amb-decoder-in');
    await field('host').fill('127.0.0.1');
    await field('port').fill(String(await freePort()));
    await page.getByRole('button', { name: 'Test connection' }).click();
    await page.getByText('refused the connection').waitFor();
    await field('port').fill(String(port));
    await page.getByRole('button', { name: 'Test connection' }).click();
    await page.getByText(/Decoder 040A0B .* \(P3\), with a noise of 2\d/).waitFor();
    await editor.close();
    await editor.deploy();

    await connected();
    for (const atMs of [0, 23_456]) decoder.pass({ transponder: 1234567, atMs, strength: 100, hits: 30 });
    await page.getByText('1234567: 23.456 s').waitFor();
    await page.getByText('1 spoken').waitFor();
    const lists = [
      await server.accepted.count(1),
      await get('/amb/laps'),
      await get('/amb/records'),
      (await get('/amb/desk/state')).heard,
    ];
    assert.deepEqual(
      lists.map((list) => list.map(({ transponder }) => transponder)),
      [['1234567'], ['1234567'], ['1234567'], ['1234567']],
    );
    await page.getByText('requesting').waitFor({ state: 'hidden' });
    await screenshot(page, 'flow-bridge');
    assert.deepEqual(errors, []);
    await page.goto(`${url}/dashboard`);
    await page.frameLocator('iframe').locator('.board').getByText('23.456').first().waitFor();
    await page.goto(`${url}/dashboard/latest`);
    await page.getByRole('cell', { name: '23.456' }).waitFor();
    assert.equal(await page.locator('tbody tr').count(), 1);
    for (let lap = 2; lap <= 25; lap++) decoder.pass({ transponder: 1234567, atMs: lap * 23_456 });
    await page.getByRole('cell', { name: '25', exact: true }).waitFor();
    assert.equal(await page.locator('tbody tr').count(), 20);
    await screenshot(page, 'latest-laps');
  });

  it('sees in a dialog what the desk has set, and adopts or drops it', async () => {
    const { bridge, client, drive } = await startTimedTrack();
    for (const line of ['/shortestlap 12', '/longestlap 50', '/language en']) await client.ask(line);
    const { page, field, tray, ...editor } = await openEditor(bridge.url);
    const noteOf = (words) => page.locator('.amb-in-force').filter({ hasText: words });
    await editor.open('amb-lap-pair');
    await noteOf(': 12').waitFor();
    await screenshot(tray, 'dialog-in-force');
    await noteOf(': 12').getByText('Adopt it').click();
    await noteOf(': 50').getByText('Drop it').click();
    await noteOf(': 50').waitFor({ state: 'detached' });
    assert.equal(await field('minLapTime').inputValue(), '12');
    await client.ask('/listen');
    drive(55_000);
    assert.equal((await client.laps.next()).lapTimeMs, 55_000);
    await editor.close();

    await editor.open('amb-talk');
    await noteOf('English').getByText('Drop it').click();
    await noteOf('English').waitFor({ state: 'detached' });
    assert.equal((await bridge.get('/amb/health')).speaker.language, 'de');
  });

  it('imports the other examples with nothing amiss, each within 1,200 px and with a track that has a name of its own', async () => {
    const { page, importExample, invalidTypes } = await openEditor((await startFlow([])).url);
    for (const name of ['bridge', 'core', 'recipes', 'rename-fields', 'serial', 'several-tracks', 'widgets']) {
      await importExample(name);
      await screenshot(page, `flow-${name}`);
      const edges = await page.evaluate(`RED.nodes.groups(RED.workspaces.active()).map(({ x, w }) => [x, x + w])`);
      assert.ok(edges.length > 0 && edges.flat().every((x) => x >= 0 && x <= 1200), `${name}: ${edges}`);
    }
    assert.deepEqual(await invalidTypes(), []);
    const names = await page.evaluate(
      `(() => { const names = []; RED.nodes.eachConfig((node) => void (node.type === 'amb-track' && names.push(node.name))); return names; })()`,
    );
    assert.deepEqual(names, [...new Set(names.filter(Boolean))]);
  });

  for (const [locale, soundError] of [
    ['en-US', 'cannot be opened'],
    ['de', 'lässt sich nicht öffnen'],
    ['ja', '開けません'],
  ]) {
    it(`finds each dialog whole and translated in ${locale}`, async () => {
      const { page, errors, tray, field, ...editor } = await openEditor((await startFlow([])).url, { locale });
      await editor.importExample('bridge');
      for (const type of NODES) {
        await editor.open(type);
        if (await page.locator('.amb-dialog .red-ui-editableList-addButton').count())
          await page.locator('.amb-dialog .red-ui-editableList-addButton').click();
        if (type === 'amb-talk') {
          await field('device').fill('nowhere');
          await page.locator('#amb-test').click();
          await page.locator('.amb-failed').getByText(soundError).waitFor();
        }
        await screenshot(tray, `dialog-${type}-${locale}`);
        const texts = await page.evaluate(
          `$('.amb-dialog [data-i18n], .amb-row input').toArray().map((element) => element.title || element.placeholder || element.textContent)`,
        );
        assert.deepEqual(
          texts.filter((text) => !text.trim() || /\b(label|common|column|unit|placeholder)\.\w/.test(text)),
          [],
          type,
        );
        assert.ok(
          await page.evaluate(
            `$('.red-ui-tray-body-wrapper').toArray().every((body) => body.scrollWidth <= body.clientWidth)`,
          ),
          type,
        );
        await editor.close('cancel');
      }
      assert.deepEqual(errors, []);
    });
  }
});
