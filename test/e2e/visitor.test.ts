import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import plugin from '../../nodes/runtime/dashboard-plugin';
import { releasedFlow, startFlow } from '../support/bridge';
import { openPage } from '../support/browser';
import { needs } from '../support/needs';
import { freePort } from '../support/sockets';
import { visitDashboard, visitorCases } from '../support/visitor';

describe('a visitor to the dashboard', function () {
  this.timeout(60_000);
  needs('chromium');

  for (const [name, check] of Object.entries(visitorCases))
    it(name, async () => check(await visitDashboard(await startFlow([]))));

  it('sees the board although a flow of release 1 has two pages with one path', async () => {
    const flow = releasedFlow();
    const [page, group, board] = ['ui-page', 'ui-group', 'ui-template'].map((type) =>
      flow.find((node) => node.type === type),
    );
    flow.push(
      { ...page, id: 'page2' },
      { ...group, id: 'group2', page: 'page2' },
      { ...board, id: 'board2', group: 'group2' },
    );
    const { url, log } = await startFlow(flow, { AMB_PORT: await freePort(), CMD_PORT: await freePort() });
    const browser = await openPage();
    await browser.page.goto(`${url}/dashboard`);
    await browser.page.getByText('No laps yet.').waitFor();
    assert.ok(log.items.some((line) => line.includes('is served as /laps-2')));
  });
});

describe('the guard, on a dashboard whose insides have changed', () => {
  it('warns in the log and the editor, and still keeps browsers from other nodes', () => {
    const nodes = [
      { id: 'site', type: 'ui-base' },
      { id: 'pair', type: 'amb-lap-pair' },
      { id: 'button', type: 'ui-button' },
    ];
    const [warnings, events] = [[], new EventEmitter()];
    let hooks;
    events.on('runtime-event', ({ payload }) => warnings.push(payload.text));
    plugin({
      events,
      settings: { lang: 'en' },
      log: { warn: (line) => warnings.push(line) },
      nodes: { eachNode: (visit) => nodes.forEach(visit), getNode: () => ({ ui: {} }) },
      plugins: { registerPlugin: (_, definition) => ({ hooks } = definition) },
    });
    events.emit('flows:started');
    assert.deepEqual(
      warnings.map((warning) => /cannot guard this version/.test(warning)),
      [true, true],
    );
    assert.deepEqual([hooks.onSend({}, 'pair', 'lap'), hooks.onAction({}, 'button', 'click')], [null, 'click']);
  });
});
