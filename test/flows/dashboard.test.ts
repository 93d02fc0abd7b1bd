import assert from 'node:assert/strict';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { field } from '../../cli/simulator/field';
import { bridgeEnv, simulatedDecoder, startBridge } from '../support/bridge';
import { openPage, screenshot } from '../support/browser';
import { scratchFolder } from '../support/cleanup';
import { Collector, eventually } from '../support/collector';
import { needs } from '../support/needs';
import { lineClient } from '../support/sockets';

const TEAMS = [
  'Grüner Blitz',
  'A<B Team',
  '赤い彗星',
  'Red Rocket',
  'Turbo Snail',
  'Late Brakers Racing Collective',
  'Kerb Hopper',
  'Nitro Nine',
  'Blue Comet',
  'Apex Twins',
  'Gravel Trap',
];
const FIELD = { cars: 12, seed: 5, lapSeconds: 23 };

/** The example with twelve cars, all but one of them named. `practise` lets them drive. */
async function startClub() {
  const { decoder, port, connected } = await simulatedDecoder();
  const preview = field(FIELD);
  const transponders = [...new Set(Array.from({ length: 12 }, () => preview.next().value.transponder))].sort();
  const rosterFile = join(scratchFolder(), 'drivers.csv');
  writeFileSync(
    rosterFile,
    [
      'transponder,name,class',
      ...TEAMS.map((name, i) => `${transponders[i]},${name},${i % 3 ? 'Touring' : 'Buggy'}`),
    ].join('\n'),
  );
  const env = await bridgeEnv({ AMB_IP: '127.0.0.1', AMB_PORT: port, AMB_DRIVERS: rosterFile, TALK_ENABLE: 'false' });
  const bridge = await startBridge(env);
  await connected();
  const client = await lineClient(env.CMD_PORT);
  await client.ask('/listen');
  const cars = field(FIELD);
  let laps = 0;
  const practise = (crossings) => {
    for (let i = 0; i < crossings; i++) {
      const crossing = cars.next().value;
      decoder.pass(crossing);
      if (crossing.lapTimeMs) laps++;
    }
    return client.laps.count(laps);
  };
  const open = async (options = {}) => {
    const opened = await openPage(options);
    const spoken = new Collector();
    await opened.page.exposeFunction('heard', spoken.push);
    await opened.page.addInitScript('speechSynthesis.speak = ({ text, lang }) => heard(`${lang}: ${text}`)');
    await opened.page.goto(`${bridge.url}/dashboard`);
    return { ...opened, spoken, button: (name) => opened.page.getByRole('button', { name, exact: true }) };
  };
  return { decoder, bridge, env, client, transponders, practise, open };
}

const names = (page) => page.locator('.amb-board .amb-name > span').allTextContents();
const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 1.5 };

describe('the dashboard', function () {
  this.timeout(120_000);
  needs('chromium');

  it('shows live laps fastest first, names as typed, the filter, the colours and the banners', async () => {
    const { open, practise, bridge, decoder, env, transponders, client } = await startClub();
    const { page, errors, button } = await open();
    await page.getByText('No laps yet.').waitFor();
    await practise(60);
    const board = await bridge.get('/amb/board');
    await eventually(
      async () => String(await names(page)) === String(board.map((row) => row.driver ?? row.transponder)),
    );
    assert.ok((await names(page)).includes('A<B Team') && (await names(page)).includes(String(transponders[11])));
    assert.equal(await page.locator('.amb-board b.amb-purple').textContent(), (board[0].bestMs / 1000).toFixed(3));
    await page.locator('.amb-latest .amb-green').first().waitFor();
    await page.getByText('On track: 12').waitFor();

    await button('Buggy').click();
    assert.deepEqual(
      await names(page),
      board.filter((row) => row.class === 'Buggy').map((row) => row.driver),
    );
    await client.ask('/session <img src=x onerror=alert(1)>');
    await page.getByRole('heading', { name: 'Practice <img src=x onerror=alert(1)>' }).waitFor();

    assert.equal(await page.getByRole('alert').filter({ hasText: '⚠' }).count(), 0);
    const sessions = join(env.AMB_DATA_DIR, 'amb-timing/laps/sessions');
    renameSync(sessions, `${sessions}.away`);
    writeFileSync(sessions, 'not a folder');
    await practise(12);
    await page.getByText('Laps are not being saved.').waitFor();
    await decoder.close();
    await page.getByText('The decoder is silent.').waitFor();
    await screenshot(page, 'banner');
    assert.deepEqual(errors, []);
  });

  it("remembers a phone's driver, and hands that driver's laps to its voice", async () => {
    const { open, decoder, client } = await startClub();
    const cross = (transponder, atMs) => decoder.pass({ transponder, atMs, strength: 100, hits: 30 });
    await client.ask('/name 1 A<B Team');
    [
      [1, 0],
      [2, 1000],
      [1, 24_000],
      [2, 26_000],
    ].forEach(([transponder, atMs]) => cross(transponder, atMs));
    const { page, spoken, button } = await open({ ...PHONE, locale: 'de-AT' });
    await page.locator('.amb-board').getByText('A<B Team').click();
    await button('Ansagen').click();
    assert.equal(await spoken.next(), 'de-DE: Ansage an');

    await page.reload();
    await page.locator('.amb-hero').getByText('24,000').waitFor();
    cross(1, 47_059);
    cross(2, 52_000);
    assert.equal(await spoken.next(), 'de-DE: 23 Komma 0 5, Bahnrekord');
    await page.locator('.amb-chart circle').nth(1).waitFor();
    assert.match(await page.locator('.amb-stints tbody').innerText(), /^1\s+2\s+23,059\s+23,530/);

    await client.ask('/strike 1');
    await page.locator('.amb-struck').getByText('23,059').waitFor();
    await page.getByLabel('Sprache').selectOption('ja');
    cross(1, 72_209);
    assert.equal(await spoken.next(), 'ja-JP: 25秒 1 5');
    assert.deepEqual(spoken.items, []);
  });

  it('offers earlier sessions, records and downloads, and never scrolls sideways', async () => {
    const { open, practise, client } = await startClub();
    await client.ask('/session Club night');
    await practise(150);
    await client.ask('/session');
    await practise(330);

    for (const [name, options] of Object.entries({
      '1920-en': { viewport: { width: 1920, height: 1080 } },
      '800-de': { viewport: { width: 800, height: 1100 }, locale: 'de' },
      '360-en': { viewport: { width: 360, height: 700 } },
      '390-en': PHONE,
      '390-de': { ...PHONE, locale: 'de' },
      '390-ja': { ...PHONE, locale: 'ja' },
    })) {
      const { page, errors } = await open(options);
      const inspect = async (view, selector) => {
        await page.locator(selector).first().waitFor();
        await screenshot(page, `${view}-${name}`);
        const tooWide =
          await page.evaluate(`[...document.querySelectorAll('html, .amb, .amb :is(main, section, table, dd, th, td:not(.amb-name), nav button, strong)')]
          .filter((element) => element.scrollWidth > element.clientWidth + 1).map((element) => element.tagName + element.textContent.slice(0, 30))`);
        assert.deepEqual(tooWide, [], `${view} at ${name}`);
      };
      await inspect('board', '.amb-board tbody tr:nth-child(12)');
      await page.locator('.amb-board').getByText('A<B Team').click();
      await inspect('driver', '.amb-chart');
      await page.locator('.amb nav button').nth(3).click();
      await inspect('health', '.amb-weak >> text=Kerb Hopper');
      await page.locator('.amb nav button').nth(2).click();
      await page.locator('.amb-records tr').nth(11).waitFor();
      await inspect('history', '.amb-board tbody tr:nth-child(12)');
      const [download] = await Promise.all([page.waitForEvent('download'), page.locator('a[download]').last().click()]);
      assert.deepEqual([download.suggestedFilename(), errors], ['laps-Club-night.csv', []]);
      await page.context().browser().close();
    }
  });
});
