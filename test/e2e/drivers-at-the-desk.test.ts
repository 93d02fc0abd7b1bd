import assert from 'node:assert/strict';
import { inspect, openDesk, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';

const NARROW = { viewport: { width: 320, height: 640 } };

async function openForm({ page, go }, name) {
  await go('drivers');
  await page.locator('.choices a', { has: page.getByText(name, { exact: true }) }).click();
  await page.getByLabel('Transponders, with commas between').waitFor();
}

async function upload({ page, button }, club, lines) {
  await page.goto(`${club.bridge.url}/amb/#/desk/roster`);
  await page.locator('textarea').fill(lines.join('\n'));
  await button('Read what is pasted').click();
  await button('Use this list').waitFor();
}

describe('keeping drivers at the desk', function () {
  this.timeout(90_000);
  needs('chromium');

  it("two marshals keep each other's changes, see a clash, and save with Enter", async () => {
    const club = await startClub({ cars: 1 });
    const [first, second] = [await openDesk(club), await openDesk(club, NARROW)];
    const saved = async () => {
      const [{ spoken, entries }] = (await club.asMarshal('desk/drivers')).drivers;
      return [spoken, entries[0].carNumber];
    };
    const type = async ({ page }, label, value) => page.getByLabel(label, { exact: true }).fill(value);
    const enter = async ({ page, done }, words = 'is saved') => {
      await page.keyboard.press('Enter');
      await done(words);
    };
    for (const desk of [first, second]) await openForm(desk, 'Grüner Blitz');
    await type(second, 'Spoken as', 'Blits');
    await type(first, 'Car number', '7');
    await enter(first);
    await enter(second);
    assert.deepEqual(await saved(), ['Blits', '7']);

    for (const desk of [first, second]) await openForm(desk, 'Grüner Blitz');
    await type(second, 'Car number', '9');
    await type(first, 'Car number', '8');
    await enter(first);
    await second.page.getByText('another director has just saved "8"').waitFor();
    await second.page.keyboard.press('Enter');
    await inspect(second.page, 'desk-clash');
    assert.deepEqual(await saved(), ['Blits', '8']);
    await second.button('Yes, do it').click();
    await eventually(async () => (await saved())[1] === '9');

    for (const desk of [first, second]) await desk.go('club');
    await second.page.locator('[type=color]').fill('#aa0000');
    await first.page.locator('[type=text]').fill('RC Nord');
    await enter(first, 'are saved');
    await second.page.locator('button.primary').click();
    await second.done('are saved');
    await eventually(async () => (await first.page.locator('[type=color]').inputValue()) === '#aa0000');
    assert.equal(await second.page.locator('[type=text]').inputValue(), 'RC Nord');

    await first.go('bounds');
    await first.page.locator('.row input').first().fill('95');
    await first.page.keyboard.press('Enter');
    await first.page.getByText('The shortest lap (95 s) is above the longest (90 s).').waitFor();
    assert.deepEqual([...first.errors, ...second.errors], []);
  });

  it('tells namesakes apart, merges a mended typo with one tap, offers borrowers, and splits a driver', async () => {
    const club = await startClub({ cars: 1, settings: { AMB_DRIVERS: '' } });
    const desk = await openDesk(club, NARROW);
    const { page, button, done } = desk;
    const long = 'Maximiliane Schimmelpfennig-Hohenlohe';
    const list = (name) => [
      'Transponder;Name;Mitgliedsnummer;Klasse',
      ...['1111111;Tom Berg;90101;Buggy', '2222222;Tom Berg;90102;Buggy', `3333333;${name};;Buggy`],
      ...[`;${long};90104;Truck`, '4444444;Ann;;Truck', '5555555;Ann;;Truck'],
    ];
    await upload(desk, club, list('Jon Doe'));
    await inspect(page, 'desk-list-members');
    await button('Use this list').click();
    await done('The driver list is in use');
    for (const atMs of [1000, 24_000]) for (const car of [1111111, 2222222, 3333333]) club.cross(car, atMs + car / 1e4);
    await club.client.laps.count(3);

    await upload(desk, club, list('John Doe'));
    await page.getByText('"John Doe" takes the place of "Jon Doe"').waitFor();
    await button('Use this list').click();
    await button('Merge them into one driver').waitFor();
    await inspect(page, 'desk-respelling');
    await button('Merge them into one driver').click();
    await done('are one driver now');
    const laps = await club.bridge.get('/amb/laps');
    assert.deepEqual(laps.map((lap) => lap.driver).sort(), ['John Doe', 'Tom Berg', 'Tom Berg (2)']);
    for (const route of ['laps', 'health', 'records', 'page/session', 'desk/state'])
      assert.doesNotMatch(JSON.stringify(await club.bridge.get(`/amb/${route}`)), /"9010\d"|Maximiliane/);

    await desk.go('drivers');
    await page.getByText('Truck · no transponder · Member number 90104').waitFor();
    await inspect(page, 'desk-drivers-320');
    await openForm(desk, 'Ann');
    await page.getByText('These are two people').click();
    await inspect(page, 'desk-split');
    await button('5555555').click();
    await done('5555555 is Ann (2)');

    await page.goto(`${club.bridge.url}/amb/#/desk/drivers?transponder=7777777`);
    await page.getByLabel('Name', { exact: true }).fill('Maxi');
    assert.equal(await page.locator('datalist option').first().getAttribute('value'), long);
    await page.getByLabel('Name', { exact: true }).fill(long);
    await page.keyboard.press('Enter');
    await done(`7777777 is ${long}`);
    for (const atMs of [30_000, 54_000]) club.cross(7777777, atMs);
    await club.client.laps.count(4);
    for (const view of ['desk/laps', 'board', 'history']) {
      await page.goto(`${club.bridge.url}/amb/#/${view}`);
      await page.getByText(long).last().waitFor({ state: 'attached' });
      await inspect(page, `names-320-${view.replace('/', '-')}`);
    }
    assert.deepEqual(desk.errors, []);
  });

  it("asks before a spare takes another's transponder, gives a mistyped one back, and a record takes a second tap", async () => {
    const club = await startClub({ cars: 1 });
    const [own] = club.transponders;
    await club.command('/name 5555555 Ann');
    const desk = await openDesk(club);
    const { page, button, done } = desk;
    await openForm(desk, 'Grüner Blitz');
    await page.getByLabel('Transponders, with commas between').fill(`${own}, 05555555`);
    await button('Save').click();
    await page.getByText('A transponder here belongs to Ann').waitFor();
    await button('Yes, do it').click();
    await done('is saved');
    for (const atMs of [1000, 24_000]) club.cross(5555555, atMs);
    await club.client.laps.count(1);

    await openForm(desk, 'Grüner Blitz');
    await page.getByLabel('Transponders, with commas between').fill(String(own));
    await inspect(page, 'desk-spare-taken-out');
    await button('Save: it was never theirs').click();
    await eventually(async () => (await club.bridge.get('/amb/laps'))[0].driver === 'Ann');

    await desk.go('laps');
    for (let round = 0; round < 2; round++) {
      await page.locator('.records a').click();
      await page.locator('.chosen').getByRole('button', { name: 'Strike' }).click();
      await button('Undo').click();
      await done('undone');
    }
  });
});
