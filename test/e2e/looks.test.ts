import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync, gunzipSync } from 'node:zlib';
import compat from '@mdn/browser-compat-data';
import { root } from '../support/bridge';
import { keepSheet } from '../support/browser';
import { inspect, openDesk, PASSWORD, PHONE, startClub } from '../support/club';
import { Collector, eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector } from '../support/races';

const TV = { viewport: { width: 1920, height: 1080 } };
const OLDEST_CHROMIUM = 53;

/** A PNG of one colour. */
function png(width, height) {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    const frame = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
    frame.writeUInt32BE(data.length);
    frame.writeUInt32BE(crc32(body), frame.length - 4);
    return frame;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const row = Buffer.concat([Buffer.alloc(1), Buffer.alloc(width, 90)]);
  const pixels = deflateSync(Buffer.concat(Array(height).fill(row)));
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', pixels),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

const isLater = (feature) => {
  const versions = [feature?.__compat?.support.chrome ?? []]
    .flat()
    .map(({ version_added }) => parseFloat(String(version_added).replace('≤', '')));
  return versions.length > 0 && versions.every((version) => !(version <= OLDEST_CHROMIUM));
};
const bundle = (name) => {
  const folder = join(root, 'dist/web');
  return String(
    gunzipSync(
      readFileSync(
        join(
          folder,
          readdirSync(folder).find((file) => new RegExp(name).test(file)),
        ),
      ),
    ),
  );
};

describe('the page on a TV of 2018', function () {
  this.timeout(60_000);
  needs('chromium');

  it('names no function, and lays nothing out by a rule, that came after Chromium 53', () => {
    const scripts = ['app-.*js', 'meeting-', 'desk-'].map(bundle).join('\n');
    const builtins = Object.entries(compat.javascript.builtins);
    const statics = builtins.flatMap(([owner, members]) =>
      Object.keys(members)
        .filter((name) => isLater(members[name]) && new RegExp(`\\b${owner}\\.${name}\\b`).test(scripts))
        .map((name) => `${owner}.${name}`),
    );
    const common = ['Array', 'String', 'Promise'].map((owner) => compat.javascript.builtins[owner]);
    const isOldSomewhere = (name) => builtins.some(([, members]) => members[name]?.__compat && !isLater(members[name]));
    const methods = common.flatMap((members) =>
      Object.keys(members).filter(
        (name) => isLater(members[name]) && !isOldSomewhere(name) && scripts.includes(`.${name}(`),
      ),
    );
    // The page brings this one along.
    assert.deepEqual([...statics, ...methods], ['Object.getOwnPropertyDescriptors']);

    const style = bundle('app-.*css');
    const properties = [...new Set([...style.matchAll(/[{;]([a-z][a-z-]+):/g)].map(([, name]) => name))];
    // A browser that does not know these loses a nicety, and nothing else.
    assert.deepEqual(properties.filter((name) => isLater(compat.css.properties[name])).sort(), [
      'accent-color',
      'color-scheme',
    ]);
    assert.doesNotMatch(style, /display:(inline-)?grid|[;{]gap:|[:( ](clamp|min|max)\(|:(is|where|has)\(/);
  });

  it('shows practice, a race and a meeting with all later APIs removed', async () => {
    const later = Object.entries({ ...compat.api, ...compat.javascript.builtins }).flatMap(([owner, members]) =>
      isLater(members)
        ? [[owner]]
        : Object.keys(members).flatMap((name) => (name !== owner && isLater(members[name]) ? [[owner, name]] : [])),
    );
    assert.ok(later.length > 1000);
    const club = await startClub({ cars: 6 });
    await club.practise(20);
    const { page, errors } = await club.open('/amb/icon.svg', TV);
    // The test's own driver needs `globalThis`.
    await page.addInitScript(`for (const [owner, name] of ${JSON.stringify(later)}) try {
      if (!name) owner === 'globalThis' || delete window[owner];
      else if (owner === 'Window') delete window[name];
      else if (name.endsWith('_static')) delete window[owner][name.slice(0, -7)];
      else { delete window[owner][name]; delete window[owner].prototype[name]; }
    } catch {}`);
    await page.goto(`${club.bridge.url}/amb/tv`);
    await page.locator('.board tbody tr').nth(5).waitFor();
    await club.command('/meeting plan class=Touring countdown=60');
    await page.getByText('Next race').waitFor();
    await club.command('/meeting next');
    await page.getByText('Get ready').waitFor();
    assert.deepEqual(errors, []);
  });
});

describe('the look of the page', function () {
  this.timeout(120_000);
  needs('chromium');

  it("is the club's: its name, colour and logo are set at the desk, show everywhere, and are in the backup", async () => {
    const club = await startClub({ cars: 6 });
    await club.practise(20);
    const { page, go, button, done } = await openDesk(club);
    await inspect(page, 'desk-home');
    await go('club');
    await page.getByLabel("The club's name").fill('RC <Ring> Nord');
    await page.getByLabel("The club's colour").fill('#ffe600');
    await button('Save').click();
    const upload = (buffer) =>
      page.getByLabel('Logo').setInputFiles({ name: 'logo.png', mimeType: 'image/png', buffer });
    await done('details are saved');
    for (const [file, refusal] of [
      [Buffer.from('<svg onload="alert(1)"/>'), 'no PNG or JPEG'],
      [png(4001, 1), '4000 pixels'],
      [png(120, 60).subarray(0, -20), 'cut off'],
      [Buffer.concat([png(1, 1), Buffer.alloc(300_000)]), '300 kB'],
    ]) {
      await upload(file);
      await page.locator('.toast.failed').getByText(refusal).waitFor();
    }
    await upload(png(120, 60));
    await done('the logo is set');
    await inspect(page, 'desk-club');

    await club.bridge.stop('SIGKILL');
    await club.start();
    for (const colorScheme of ['light', 'dark']) {
      const tv = await club.open('/amb/tv', { ...TV, colorScheme });
      await tv.page.getByText('RC <Ring> Nord').waitFor();
      await eventually(async () => (await tv.page.evaluate(`document.querySelector('.logo').naturalWidth`)) === 120);
      await inspect(tv.page, `tv-yellow-${colorScheme}`);
    }
    const { ticket } = await (
      await fetch(`${club.bridge.url}/amb/desk/backup`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify({ password: PASSWORD }),
      })
    ).json();
    const archive = Buffer.from(
      await (await fetch(`${club.bridge.url}/amb/desk/backup?ticket=${ticket}`)).arrayBuffer(),
    );
    assert.ok(archive.includes('/club.jsonl') && archive.includes('/logo.jsonl'));
  });

  for (const [cars, locale, colorScheme] of [
    [1, 'en', 'dark'],
    [6, 'de', 'dark'],
    [40, 'ja', 'light'],
  ])
    it(`fills the TV and the paper with a race of ${cars}, in ${locale}`, async () => {
      const club = await startClub({ cars: cars + 1 });
      const { drive, say, moveOn } = raceDirector(club);
      const field = club.transponders.slice(0, cars);
      await say({ command: 'club', name: 'Modellsportclub Rheinhessen-Nahe e. V.', colour: '' });
      for (const [slot, car] of field.slice(0, 8).entries()) await say(`/number ${car} ${1 + 13 * slot}`);
      const { page, errors } = await club.open('/amb/tv', { ...TV, locale, colorScheme });
      const phone = await club.open('/amb/', { ...PHONE, locale, colorScheme });
      const look = async (name, selector) => {
        await page.locator(selector).first().waitFor();
        await inspect(page, `tv-${cars}-${name}`);
        await inspect(phone.page, `phone-${cars}-${name}`, { accessibility: false });
      };
      await look('empty', '.tv-welcome');
      await drive(Object.fromEntries(field.map((car, slot) => [car, laps(slot / 4, 22 + slot / 7, 2)])));
      await look('practice', `.board >> nth=0`);
      await say(`/race start time=300 start=gate name="A-Finale" drivers=${field}`);
      await look('grid', '.grid');
      moveOn();
      const timesOf = (slot) =>
        laps(2 + slot / 5, 22 + ((slot * 7) % 5) / 4, 14).map((time, lap) => time + ((lap * (slot + 3) * 0.379) % 1.9));
      const part = (from, until) =>
        Object.fromEntries(
          field.map((car, slot) => [car, timesOf(slot).filter((time) => time >= from && time < until)]),
        );
      await drive({ 9992: [0], ...part(0, 100) });
      await page.locator('.race tbody tr').first().waitFor();
      await drive(part(100, 122));
      await look('running', '.race .crossed');
      const bottom = await page.evaluate(
        `Math.max(...[...document.querySelectorAll('tr')].map((row) => row.getBoundingClientRect().bottom))`,
      );
      assert.ok(bottom > (cars === 1 ? 350 : 850) && bottom <= 955, String(bottom));
      await drive(part(122, 400));
      await look('result', '.tv-winner');

      await phone.page.goto(`${club.bridge.url}/amb/#/race`);
      await phone.page.locator('.every-lap').first().waitFor();
      await inspect(phone.page, `phone-${cars}-sheet`);
      for (const format of ['A4', 'Letter']) {
        const sheet = await phone.page.pdf({ format });
        keepSheet(sheet, `race-${cars}-${format}`);
        assert.equal(String(sheet).match(/\/Type\s*\/Page\b/g).length, cars === 40 ? 3 : 1);
      }
      assert.deepEqual([errors, phone.errors], [[], []]);
    });

  it('shows a car from its first crossing, loads the desk only when it is opened, and tells a spectator of no fault', async () => {
    const club = await startClub({ cars: 3, settings: { ALSA_CONFIG_PATH: '/dev/null', TALK_ENABLE: 'true' } });
    const { page, link } = await club.open('/amb/#/history', PHONE);
    await page.getByText('No laps yet.').waitFor();
    assert.equal(await link('↓ CSV').count(), 0);
    await link('Board').click();
    for (const car of club.transponders) club.cross(car, 0);
    await page.getByText('On track: 3').waitFor();
    await page.getByRole('row', { name: /Red Rocket 0 first lap/ }).waitFor();
    await club.command('/talk 23');
    const scripts = () => page.evaluate(`[...document.scripts].map(({ src }) => /(\\w+)-\\w+\\.js/.exec(src)[1])`);
    assert.deepEqual([await scripts(), await page.getByRole('img', { name: 'needs attention' }).count()], [['app'], 0]);
    await link('Desk').click();
    await page.getByLabel('Password').waitFor();
    assert.deepEqual(await scripts(), ['app', 'desk']);
  });

  it('speaks in one tab only, which is the last to be looked at, and numbers laps alike after a strike', async () => {
    const club = await startClub({ cars: 1 });
    const { drive, say } = raceDirector(club);
    await drive({ 7: [0, 23, 47] });
    const { page, button, spoken } = await club.open('/amb/#/driver?key=%237%0A', PHONE);
    await button('Speak laps').click();
    await spoken.next();
    const second = await page.context().newPage();
    const secondSpoken = new Collector();
    await second.exposeFunction('heard', secondSpoken.push);
    await second.addInitScript('speechSynthesis.speak = ({ text }) => text && heard(text)');
    await second.goto(`${club.bridge.url}/amb/`);
    await second.locator('.latest tr').first().waitFor();
    await say('/strike 7 1');
    await drive({ 7: [72] });
    assert.equal(await secondSpoken.next(), '25 point 0 0');
    await page.locator('.hero').getByText('25.000').waitFor();
    await page.locator('.struck').waitFor();
    assert.deepEqual(
      [
        spoken.items,
        await page.locator('.hero small').first().innerText(),
        await page.locator('.laps li > small:first-child').allInnerTexts(),
        await second.locator('td.count').allInnerTexts(),
      ],
      [[], 'Lap 3', ['3', '2', '1'], ['2', '3', '2']],
    );
  });
});
