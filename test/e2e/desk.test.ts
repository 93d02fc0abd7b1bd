import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { root } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { inspect, openDesk, PASSWORD, PHONE, startClub } from '../support/club';
import { needs } from '../support/needs';
import { clubServer } from '../support/sockets';
import { workbook } from '../support/workbook';

const restore = (...args) =>
  String(execFileSync(process.execPath, [join(root, 'dist/cli/amb-timing.js'), 'restore', ...args], { stdio: 'pipe' }));
const LIST = workbook({
  List: [
    ['Gizmo', 'Who', 'Class'],
    [1111111, 'Red Rocket', 'Buggy'],
    [2222222, '=Blue Comet', 'Buggy'],
    ['12.5', 'Gravel Trap', 'Buggy'],
  ],
});

async function uploadList({ page, go }) {
  await go('drivers');
  await page.locator('a[href="#/desk/roster"]').click();
  await page
    .locator('[type=file]')
    .setInputFiles({ name: 'list.xlsx', mimeType: 'application/octet-stream', buffer: LIST });
  await page.locator('.desk .bad').waitFor();
  await page.getByLabel('Gizmo').selectOption('transponder');
  // The second choice does not wait for the answer to the first.
  await page.getByLabel('Who').selectOption('name');
  await page.locator('.listed').waitFor();
}

describe('the desk', function () {
  this.timeout(150_000);
  needs('chromium');

  it('runs a club evening from a phone, keeps it over a kill, and onto a new card', async () => {
    const offsetFile = join(scratchFolder(), 'offset');
    writeFileSync(offsetFile, String(-9 * 86_400_000));
    const NODE_OPTIONS = `--require ${join(__dirname, '../support/shift-date.cjs')}`;
    const club = await startClub({
      cars: 1,
      settings: { AMB_DRIVERS: undefined, AMB_DATE_OFFSET_FILE: offsetFile, NODE_OPTIONS },
    });
    const desk = await openDesk(club);
    const { page, button, go, done, errors } = desk;
    const other = await openDesk(club);
    await other.go('changes');
    for (let lap = 0; lap <= 6; lap++) club.cross(1111111, lap * 17_000 + lap ** 2 * 10);
    await club.client.laps.count(3);

    await button("Take the phone's date").click();
    await done('it is ');
    const today = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
    await page
      .getByRole('heading', {
        name: `Practice ${new Date().toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric' })}`,
      })
      .waitFor();

    await go('bounds');
    await button('Set the shortest lap to 12 s').click();
    await done('the shortest lap is 12 s');
    await page.locator('.banner').waitFor({ state: 'detached' });
    for (const [car, seconds] of [
      [1111111, 119],
      [2222222, 120],
      [3333333, 121],
      [2222222, 134],
      [1111111, 136],
      [3333333, 140],
    ])
      club.cross(car, seconds * 1000);
    await club.client.laps.count(6);

    await uploadList(desk);
    await page.getByText('Line 4: "12.5" is not a transponder').waitFor();
    assert.deepEqual((await club.asMarshal('desk/drivers')).drivers, []);
    await button('Use this list').click();
    await done('Transponders in it: 2');

    await go('drivers');
    await page.locator('.nameless a').first().click();
    await page.getByLabel('Name', { exact: true }).fill('Guest <1>');
    await page.getByLabel('Class').fill('Hire');
    await button('Save').click();
    await done('3333333 is Guest <1>');

    await go('laps');
    await button('Strike out 3 joined laps').click();
    await done('3 laps of Red Rocket are struck out');
    await page.locator('.records').getByText('=Blue Comet').click();
    await page.locator('.chosen').getByText('14.000').waitFor();
    await button('Strike out').click();
    await done('(14.000) is struck out');
    await button('Undo').click();
    await done('(14.000) is back');
    await page.locator('.laps li:not(.struck) button').click();
    await button('Strike out').click();
    await done('(14.000) is struck out');

    await go('speaker');
    await button('Quieter').click();
    await done('volume 70');
    await other.page.getByText('volume 70').waitFor();

    const kept = async () => {
      const { get } = club.bridge;
      const [board, records, sessions, state, health] = await Promise.all(
        ['board', 'records', 'sessions', 'desk/state', 'health'].map((route) => get(`/amb/${route}`)),
      );
      return {
        board,
        records,
        sessions,
        shortest: state.bounds.shortest,
        volume: health.speaker.volume,
        date: health.date.local.slice(0, 10),
      };
    };
    const before = await kept();
    assert.deepEqual(
      {
        ...before,
        board: before.board.map((row) => `${row.driver} ${row.class} ${row.laps}`),
        records: before.records.map((lap) => lap.lapTimeMs),
      },
      {
        board: ['Red Rocket Buggy 2', 'Guest <1> Hire 1'],
        records: [16_640, 19_000],
        sessions: [today],
        shortest: 12,
        volume: 70,
        date: today,
      },
    );
    await club.bridge.stop('SIGKILL');
    await club.start();
    assert.deepEqual(await kept(), before);

    await go('backup');
    const [download] = await Promise.all([page.waitForEvent('download'), button('Download the backup').click()]);
    const archive = await download.path();
    const contents = Object.entries(unzipSync(readFileSync(archive))).map(([name, bytes]) => name + strFromU8(bytes));
    assert.deepEqual(
      contents.filter((text) => text.includes(PASSWORD) || text.includes('logins')),
      [],
    );
    await club.bridge.stop();
    assert.throws(() => restore(archive, club.env.AMB_DATA_DIR), /exists already, and nothing is overwritten/);

    const [card, spoilt] = [scratchFolder(), join(scratchFolder(), 'spoilt.zip')];
    const bytes = readFileSync(archive);
    for (const [content, refusal] of [
      [bytes.subarray(0, -30), /damaged/],
      [Buffer.from(bytes).fill(7, 130, 134), /damaged/],
      [LIST, /not a backup/],
      [Buffer.from('laps'), /not a backup/],
    ]) {
      writeFileSync(spoilt, content);
      assert.throws(() => restore(spoilt, card), refusal);
      assert.deepEqual(readdirSync(card), []);
    }
    assert.match(restore(archive, card), /^Restored \d+ files/);
    await club.start({ AMB_DATA_DIR: card });
    assert.deepEqual([await kept(), errors], [before, []]);
  });

  it('hands a transponder over, removes a name from the uploads too, and starts a new layout', async () => {
    const server = await clubServer();
    server.answer = () => 503;
    const club = await startClub({ cars: 1, settings: { REMOTE_HTTP_URL: server.url } });
    const { page, button, go, done } = await openDesk(club);
    await club.practise(3);
    await go('drivers');
    await page.locator('.choices a').first().click();
    await page.getByLabel('Name', { exact: true }).fill('Snail');
    await button('It changed hands').click();
    await done('is Snail from now on');
    await club.practise(1);
    await go('uploads');
    await page.getByText('Last answer: the server answered 503').waitFor();

    await go('privacy');
    await page.getByLabel('Name', { exact: true }).fill('Grüner Blitz');
    await button('Remove the name').click();
    await button('Yes, do it').click();
    await done('the name is removed');
    const found = execFileSync('sh', ['-c', 'grep -rl Blitz amb-timing || true'], { cwd: club.env.AMB_DATA_DIR });
    assert.equal(String(found), '');

    server.answer = () => 200;
    await go('uploads');
    await button('Try again now').click();
    assert.deepEqual(
      (await server.accepted.count(3)).map(({ driver }) => driver),
      [null, null, 'Snail'],
    );

    await go('sessions');
    await button('Start a new layout').click();
    await button('Yes, do it').click();
    await done('(2) started');
    assert.deepEqual([await club.bridge.get('/amb/records'), await club.bridge.get('/amb/board')], [[], []]);
  });

  it('has every screen whole and accessible in each language', async () => {
    const club = await startClub({ cars: 6 });
    await club.practise(60);
    for (const seconds of [0, 17, 34, 51, 68, 92])
      club.cross(7777777, club.atMs + (seconds && (seconds === 92 ? 24_000 : 17_000)));
    await club.client.laps.find(({ transponder, doubt }) => transponder === '7777777' && !doubt);
    await club.client.ask('/vol 60');
    for (const [locale, colorScheme] of [
      ['en', 'light'],
      ['de', 'dark'],
      ['ja', 'light'],
    ]) {
      const desk = await openDesk(club, { ...PHONE, locale, colorScheme });
      const look = (name) => inspect(desk.page, `desk-${name}-${locale}`, { accessibility: locale !== 'ja' });
      await look('menu');
      const screens = {
        laps: '.doubts',
        sessions: 'select',
        bounds: '.bar',
        speaker: '[type=range]',
        uploads: '.tiles',
        backup: '.primary',
        privacy: 'input',
        changes: '.changes',
        drivers: '.choices',
      };
      for (const [screen, selector] of Object.entries(screens)) {
        await desk.go(screen);
        await desk.page.locator(`.desk ${selector}`).first().waitFor();
        await look(screen);
      }
      await desk.page.locator('.nameless a').first().click();
      await desk.page.locator('.field input').nth(3).waitFor();
      await look('naming');
      await desk.go('drivers');
      await desk.page.locator('.choices a').last().click();
      await desk.page.locator('.desk .card .field').first().waitFor();
      await look('entries');
      await desk.page.locator('.field input').first().fill('Snail');
      await look('driver');
      await uploadList(desk);
      await look('check');
      assert.deepEqual(desk.errors, []);
      await desk.page.context().close();
    }
  });
});
