import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { keepSheet, openPage } from '../support/browser';
import { scratchFolder } from '../support/cleanup';
import { inspect, openDesk, PASSWORD, PHONE, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector } from '../support/races';

const ODD_NAME = '<b>Cleo</b> & "Co"';
const LOGO = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

describe('a season from a phone', function () {
  this.timeout(120_000);
  needs('chromium');

  it('keeps its table over three nights, a correction and a restart, on the phone, in the website and in a backup', async () => {
    const club = await startClub({ cars: 1 });
    const { say, drive, moveOn } = raceDirector(club);
    await club.upload(['Ann', 'Ben', 'Cleo'].map((name, index) => ({ transponder: index + 1, name, class: 'Buggy' })));
    await say(`/rename Cleo -> ${ODD_NAME}`);
    await say({ command: 'club', name: 'Track & Co', colour: '#006633' });
    await say({ command: 'logo', base64: LOGO });
    const night = async (name, order) => {
      const options = { time: 60, start: 'gate', finalStart: 'gate', first: 'line', rounds: 1 };
      await say({ command: 'meeting', action: 'plan', class: 'Buggy', options, entries: ['1', '2', '3'] });
      await say(`/meeting name ${name}`);
      for (let race = 0; race < 2; race++) {
        await say('/meeting next');
        moveOn();
        await drive({ 9992: [0], ...Object.fromEntries(order.map((car, place) => [car, laps(1, 21 + place, 3)])) });
      }
    };
    await night('../Opener', [1, 2, 3]);
    await say('/meeting end');

    const desk = await openDesk(club);
    await desk.go('race');
    await desk.page.getByRole('link', { name: /^Season/ }).click();
    await desk.page.getByLabel('Name of the season').fill('Winter 26/27');
    await desk.page.getByRole('button', { name: /^25, 18, 15/ }).click();
    await desk.page.getByLabel('Best rounds that count').fill('2');
    await inspect(desk.page, 'season-start');
    await desk.button('Start the season').click();
    await desk.page.getByRole('button', { name: /Opener/ }).click();
    await desk.done('the meeting "../Opener" counts for Winter 26/27');
    await night('Second', [2, 1, 3]);
    await say('/meeting end');
    await night('Third', [1, 3, 2]);

    const tv = await club.open('/amb/#/tv', { viewport: { width: 1280, height: 720 }, colorScheme: 'dark' });
    await tv.page.clock.install();
    await tv.page.reload();
    await tv.page.getByRole('heading', { name: 'Buggy · A Final' }).waitFor();
    await eventually(async () => {
      await tv.page.clock.fastForward(12_000);
      return tv.page.getByRole('heading', { name: 'Buggy · Season table' }).isVisible();
    });
    await inspect(tv.page, 'season-tv', { accessibility: false });
    await say('/meeting end');

    await desk.page.getByText('Set points by hand').click();
    await desk.page.getByLabel(/^Round/).selectOption('2');
    await desk.page.getByLabel(/^Driver/).selectOption({ label: `${ODD_NAME} · Buggy` });
    await desk.page.getByLabel('Points', { exact: true }).fill('0');
    await desk.page.getByRole('button', { name: /May not be dropped/ }).click();
    await inspect(desk.page, 'season-desk');
    await desk.button('Set the points').click();
    await desk.done('in round 2: 0');
    await say('/race penalty 1 laps=1 race=2');
    await club.bridge.stop('SIGKILL');
    await club.start();

    // Dropped rounds stand in brackets.
    const TABLE = ['1 Ben 50 25 25 (15)', '2 Ann 43 (15) 18 25', `3 ${ODD_NAME} 18 18 0* (18)`];
    const rowsOn = (page, cells) =>
      page
        .locator('tr:has(td)')
        .evaluateAll(
          (rows, selector) =>
            rows.map((row) =>
              [...row.querySelectorAll(selector)]
                .map((cell) => (cell.querySelector('s') ? `(${cell.textContent})` : cell.textContent))
                .join(' '),
            ),
          cells,
        );
    const { page, link, errors } = await club.open('/amb/#/history', PHONE);
    await link('Winter 26/27').click();
    await page.locator('.championship').waitFor();
    assert.deepEqual(await rowsOn(page, '.rank, bdi, .count, td.wide .run'), TABLE);
    await inspect(page, 'season-phone');
    keepSheet(await page.pdf({ format: 'A4' }), 'season');
    const download = async (name) => {
      const [file] = await Promise.all([page.waitForEvent('download'), link(name).click()]);
      return readFileSync(await file.path());
    };
    assert.match(String(await download('↓ CSV')), /^"Buggy",1,"Ben","[^"]+","2",50,2,"3",,25,25,15\r$/m);
    const files = unzipSync(await download('↓ Website'));
    await link('Driver').click();
    await page.getByLabel('Choose a driver').selectOption({ label: 'Ann · Buggy' });
    await page.getByText('Winter 26/27 · Buggy').waitFor();
    assert.match(await page.locator('.my-races').innerText(), /2 of 3\s+Points\s+43\s+Wins\s+1\s+Places\s+3 · 2 · 1/);
    await inspect(page, 'season-driver');

    const folder = scratchFolder();
    for (const [name, content] of Object.entries(files)) {
      assert.match(name, /^(index|season|meeting-\d|race-\d)\.html$|^logo\.png$/);
      assert.doesNotMatch(Buffer.from(content).toString(), /<script|https?:|href="\/|<b>Cleo/);
      writeFileSync(join(folder, name), content);
    }
    const { page: site } = await openPage(PHONE);
    const follow = async (name, picture) => {
      await site.getByRole('link', { name }).click();
      await site.waitForLoadState();
      if (picture) await inspect(site, picture);
    };
    await site.goto(pathToFileURL(join(folder, 'index.html')).href);
    await inspect(site, 'site-index');
    assert.deepEqual(
      await site.evaluate(
        `[document.querySelector('img').naturalWidth, getComputedStyle(document.querySelector('header')).backgroundColor]`,
      ),
      [1, 'rgb(0, 102, 51)'],
    );
    await follow('Season table', 'site-season');
    assert.deepEqual(await rowsOn(site, 'td'), TABLE);
    await follow(/^1$/, 'site-meeting');
    await follow('Buggy A Final', 'site-race');
    assert.deepEqual((await rowsOn(site, 'td')).slice(2, 5), [
      '3 Ann 2 / 64.000 21.000',
      '0 1.000 1.000 1.000',
      '1 22.000 23.000 21.000',
    ]);
    await follow(/Opener/);
    await follow('Track & Co');
    await site.getByRole('heading', { name: 'Winter 26/27' }).waitFor();
    assert.deepEqual([Object.keys(files).length, errors], [12, []]);
    assert.deepEqual(
      (await club.bridge.get('/amb/meetings')).map(({ id, name, state }) => [id, name, state]),
      [
        [3, 'Third', 'ended'],
        [2, 'Second', 'ended'],
        [1, '../Opener', 'ended'],
      ],
    );

    const headers = { 'X-Amb-Password': PASSWORD, 'Content-Type': 'application/octet-stream' };
    const asking = { method: 'POST', headers: { 'Content-Type': 'application/json' } };
    const asked = await fetch(`${club.bridge.url}/amb/desk/backup`, {
      ...asking,
      body: JSON.stringify({ password: PASSWORD }),
    });
    const body = await (
      await fetch(`${club.bridge.url}/amb/desk/backup?ticket=${(await asked.json()).ticket}`)
    ).arrayBuffer();
    const other = await startClub({ cars: 1 });
    const answer = await fetch(`${other.bridge.url}/amb/desk/restore`, { method: 'POST', headers, body });
    assert.equal(answer.status, 200, await answer.text());
    const restored = await eventually(() =>
      other.bridge.get('/amb/season').then(
        (season) => season.classes?.[0]?.table[0].driver && season,
        () => false,
      ),
    );
    assert.deepEqual(restored, await club.bridge.get('/amb/season'));
  });
});
