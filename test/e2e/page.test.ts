import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, PHONE, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';

const HOSTILE = '<img src=x onerror=alert(1)>"&#/?';
const names = (page) => page.locator('.board .name bdi').allTextContents();

describe('the page', function () {
  this.timeout(120_000);
  needs('chromium');

  it('shows live laps fastest first, a class with its record, names as text, and what is wrong', async () => {
    const club = await startClub({ settings: { ALSA_CONFIG_PATH: '/dev/null', TALK_ENABLE: 'true' } });
    const { bridge, client, transponders, env } = club;
    const { page, errors, button } = await club.open();
    const hosts = new Set();
    page.on('request', (request) => hosts.add(new URL(request.url()).origin));
    await page.getByText('No laps yet.').waitFor();
    await client.ask(`/name ${transponders[1]} ${HOSTILE}`);
    await club.practise(60);
    const board = await bridge.get('/amb/board');
    await eventually(
      async () => String(await names(page)) === String(board.map((row) => row.driver ?? row.transponder)),
    );
    assert.ok((await names(page)).includes(HOSTILE));
    assert.equal(
      await page.locator('.board .strong .fastest').textContent(),
      `★${(board[0].bestMs / 1000).toFixed(3)}`,
    );
    await page.getByText('On track: 12').waitFor();

    await button('Touring').click();
    const touring = board.filter((row) => row.class === 'Touring');
    await page.getByText(`Touring record ${(touring[0].bestMs / 1000).toFixed(3)}`).waitFor();
    assert.deepEqual(
      await names(page),
      touring.map((row) => row.driver),
    );
    await page.locator('.board').getByText(HOSTILE).click();
    await page.locator('.laps li').nth(2).waitFor();
    await client.ask(`/session ${HOSTILE}`);
    await page.getByRole('heading', { name: `Practice ${HOSTILE}` }).waitFor();

    await page.getByRole('link', { name: 'Health' }).click();
    await page.getByText('no sound device').waitFor();
    assert.equal(await page.locator('.banner').count(), 0);
    const sessions = join(env.AMB_DATA_DIR, 'amb-timing/laps/sessions');
    renameSync(sessions, `${sessions}.away`);
    writeFileSync(sessions, 'not a folder');
    await club.practise(12);
    await page.getByText('Laps are not being saved').waitFor();
    await club.decoder.close();
    await page.getByText('No laps are being timed').waitFor();
    await inspect(page, 'banners');
    assert.deepEqual([errors, [...hosts]], [[], [bridge.url]]);
  });

  it('gives a driver one row, a link, a voice, a rival, a season and a download', async () => {
    const club = await startClub({ cars: 1 });
    const { client, cross } = club;
    for (const line of ['/name 1 A<B Team', '/name 3 A<B Team', '/session Last week']) await client.ask(line);
    [
      [1, 0],
      [1, 25_000],
      [1, 51_000],
    ].forEach(([car, atMs]) => cross(car, atMs));
    await client.laps.count(2);
    await client.ask('/session');
    [
      [3, 200_000],
      [3, 226_000],
      [1, 300_000],
      [2, 301_000],
      [1, 324_000],
      [2, 326_000],
    ].forEach(([car, atMs]) => cross(car, atMs));
    const { page, spoken, button, link, errors } = await club.open('/amb', { ...PHONE, locale: 'de-AT' });
    await eventually(async () => String(await names(page)) === 'A<B Team,2');
    await page.locator('.board').getByText('A<B Team').click();
    await button('Ansagen').click();
    assert.equal(await spoken.next(), 'de-DE: Ansage an');

    await page.reload();
    await page.locator('.laps').getByText('24,000').waitFor();
    const asked = [];
    page.on('request', (request) => asked.push(request.url()));
    cross(1, 347_059);
    assert.equal(await spoken.next(), 'de-DE: 23 Komma 0 5, Bahnrekord');
    await page.locator('.laps').getByText('23,059').waitFor();
    assert.match(await page.locator('.stints tbody').innerText(), /^1\s+1\s+2\s+23,059\s+23,530/);
    assert.equal(await page.locator('h2:has(+ .stints)').innerText(), 'Stints');
    assert.deepEqual(asked, []);
    await page.getByLabel('Vergleichen mit').selectOption('2');
    await page.locator('.comparison').getByText('−1,941').waitFor();

    await client.ask('/strike 1');
    await page.locator('.struck').getByText('23,059').waitFor();
    await page.getByLabel('Menü').click();
    await page.getByLabel('Sprache').selectOption('ja');
    await link('順位').waitFor();
    await page.getByLabel('メニュー').click();
    cross(1, 372_209);
    assert.equal(await spoken.next(), 'ja-JP: 25秒 1 5');

    assert.match(await page.locator('.season tbody').innerText(), /Last week\s+2\s+25.000\s+25.500/);
    await link('Last week').click();
    await page.locator('.hero').getByText('26.000').waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), link('↓ CSV').click()]);
    assert.equal(readFileSync(await download.path(), 'utf8').match(/A<B Team/g).length, 2);

    await link('履歴').click();
    await page.getByLabel('セッション').selectOption('Last week');
    await page.locator('.board .strong').getByText('25.000').waitFor();
    await client.ask('/strike 1 1 Last week');
    await page.locator('.board .strong').getByText('26.000').waitFor();
    assert.deepEqual([spoken.items, errors], [[], []]);
  });

  it('waits under a banner while the timer is off, and reloads itself after an update', async () => {
    const club = await startClub({ cars: 2 });
    await club.practise(6);
    const { page } = await club.open();
    await page.clock.install();
    await page.reload();
    await page.locator('.board tbody tr').nth(1).waitFor();
    await club.bridge.stop();
    await page.getByText('No connection to the lap timer').waitFor();
    await page.clock.fastForward('12:00:00');
    assert.equal((await names(page)).length, 2);
    await club.start();
    await page.locator('.banner').waitFor({ state: 'detached' });

    const state = { set: { head: { version: 'newer' } } };
    await page.route(
      '**/events',
      (route) => route.fulfill({ contentType: 'text/event-stream', body: `data:${JSON.stringify(state)}\n\n` }),
      { times: 1 },
    );
    await Promise.all([
      page.waitForEvent('load'),
      page.evaluate(`document.dispatchEvent(new Event('visibilitychange'))`),
    ]);
    await page.locator('.board tbody tr').nth(1).waitFor();
  });

  it('fits 40 drivers on a TV, by class, and pages through more', async () => {
    for (const [cars, pages] of [
      [40, 1],
      [60, 2],
    ]) {
      const club = await startClub({ cars });
      await club.practise(4 * cars);
      const { page } = await club.open('/amb/tv', { viewport: { width: 1920, height: 1080 } });
      await page.clock.install();
      await page.reload();
      await page.getByRole('img', { name: /^http:.*\/amb\/$/ }).waitFor();
      const seen = new Set();
      for (let number = 1; number <= pages; number++) {
        if (pages > 1) await page.getByText(`${number} / ${pages}`).waitFor();
        (await names(page)).forEach((name) => seen.add(name));
        assert.ok(
          await page.evaluate(
            `[...document.querySelectorAll('tr')].every((row) => row.getBoundingClientRect().bottom <= 1080)`,
          ),
        );
        await page.clock.fastForward(10_000);
      }
      assert.equal(seen.size, cars);
      await page.context().close();
    }
  });

  it('has every view whole and accessible, at each width, in both themes and all languages', async () => {
    const club = await startClub();
    await club.client.ask('/session Club night');
    await club.practise(100);
    await club.client.ask('/session');
    await club.practise(200);
    for (const [width, height, colorScheme, locale] of [
      [360, 740, 'light', 'de'],
      [800, 1100, 'dark', 'ja'],
      [1920, 1080, 'light', 'en'],
    ]) {
      const { page, errors } = await club.open('/amb/', { viewport: { width, height }, colorScheme, locale });
      const key = encodeURIComponent('@grüner blitz\nbuggy');
      for (const [view, selector] of [
        ['', '.latest tr'],
        [`driver?key=${key}&rival=%40red%20rocket%0Atouring`, '.comparison'],
        ['history', '.records tr'],
        ['health', '.notes'],
        ['tv', '.qr'],
      ]) {
        await page.evaluate(`location.hash = '#/${view}'`);
        await page.locator(selector).first().waitFor();
        await inspect(page, `${view.split('?')[0] || 'board'}-${width}`);
      }
      assert.deepEqual(errors, []);
      await page.context().close();
    }
  });
});
