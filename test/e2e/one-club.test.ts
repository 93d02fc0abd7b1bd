import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cleanup';
import { inspect, openDesk, PHONE, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector } from '../support/races';

/** Ann has the transponder 11, Ben 22 and Cleo 33. */
async function start(settings = {}) {
  const club = await startClub({ cars: 1, settings: { MIN_LAP_TIME: 10, ...settings } });
  const director = raceDirector(club);
  for (const naming of ['11 Ann', '22 Ben', '33 Cleo']) await director.say(`/name ${naming}`);
  return { club, ...director };
}

const namesIn = ({ results }) => results.map(({ driver, transponder }) => `${driver} ${transponder}`);

describe('one club, on a phone,', function () {
  this.timeout(90_000);
  needs('chromium');

  it("keeps its meeting when a Pi whose date stood still takes the phone's, and can reopen it", async () => {
    const offsetFile = join(scratchFolder(), 'offset');
    writeFileSync(offsetFile, String(-7 * 86_400_000));
    const NODE_OPTIONS = `--require ${join(__dirname, '../support/shift-date.cjs')}`;
    const { club, say, drive, moveOn, race } = await start({ AMB_DATE_OFFSET_FILE: offsetFile, NODE_OPTIONS });
    await drive({ 11: [0, 20], 22: [1, 22] });
    await say('/meeting plan rounds=3 laps=2 start=gate first=line countdown=0');
    for (let round = 0; round < 2; round++) {
      await say('/meeting next');
      moveOn();
      await drive({ 9992: [0], 11: laps(1, 20, 2), 22: laps(2, 21, 2) });
    }

    const { page, button, go, done, errors } = await openDesk(club);
    await button("Take the phone's date").click();
    await done('it is ');
    const { state, local, next } = await club.bridge.get('/amb/meeting');
    const hoursAgo = (time) => Math.round(Math.abs(Date.now() - Date.parse(time)) / 3_600_000);
    assert.deepEqual(
      [state, next.name, hoursAgo(local), hoursAgo((await race('?id=1')).local)],
      ['running', 'Round 3', 0, 0],
    );

    await go('meeting');
    await page.getByText('Round 3').first().waitFor();
    await say('/meeting end');
    await page.getByRole('button', { name: /^Reopen the meeting of/ }).click();
    await done('meeting 1 goes on');
    await page.getByText('Round 3').first().waitFor();
    assert.deepEqual(errors, []);
  });

  it('swaps two drivers from the race screen, and remembers a transponder for a second class', async () => {
    const { club, say, run, race, answer } = await start();
    await run('laps=2 first=line', { 11: laps(1, 20, 2), 22: laps(2, 21, 2) });
    const { page, button, go, done, errors } = await openDesk(club);
    await go('race');
    await page.goto(`${club.bridge.url}/amb/#/desk/race?id=1`);
    await page.getByRole('button', { name: /Ann/ }).first().click();
    await page.getByLabel('Driven in this race by').selectOption({ label: 'Ben' });
    await inspect(page, 'race-driver');
    await button('Swap the two').click();
    await done('Ben drove 11');
    assert.deepEqual(namesIn(await race()), ['Ben 11', 'Ann 22']);

    const { drivers } = await club.asMarshal('desk/drivers');
    const entries = [
      { class: 'Buggy', carNumber: '', transponders: ['11'] },
      { class: 'Truck', carNumber: '', transponders: ['12'] },
    ];
    await say({ command: 'driver', driverId: drivers.find(({ name }) => name === 'Ann').id, spoken: '', entries });
    const onTheTrucks = () => run('laps=2 first=line class=Buggy drivers=11', { 12: laps(1, 20, 2) });
    await onTheTrucks();
    await answer({ action: 'merge' });
    await page.goto(`${club.bridge.url}/amb/#/desk/race?id=2`);
    await button('Remember 12 for Ann').click();
    await button('Remember 12 for Ann').waitFor({ state: 'detached' });
    const { results, questions } = await onTheTrucks();
    assert.deepEqual([results[0].laps, questions, errors], [2, [], []]);
  });

  it("follows a driver's page through a respelling and a merger, and lets go of a forgotten name", async () => {
    const { club, say, drive } = await start();
    await drive({ 11: [0, 20], 22: [1, 22] });
    const { page, button, spoken, errors } = await club.open('/amb/', PHONE);
    await page.getByRole('link', { name: /Ann/ }).click();
    await button('Speak laps').click();
    await spoken.count(1);
    const chosen = () => page.getByLabel('Choose a driver').evaluate((select) => select.selectedOptions[0].textContent);

    for (const [line, name, time] of [
      ['/rename Ann -> Anne', 'Anne', 43],
      ['/rename Anne -> Ben', 'Ben', 67],
    ]) {
      await say(line);
      await eventually(async () => (await chosen()) === name);
      const count = spoken.items.length;
      await drive({ 11: [time] });
      await spoken.count(count + 1);
    }
    assert.deepEqual(
      spoken.items.slice(1).map((words) => /\d+/.exec(words)[0]),
      ['23', '24'],
    );

    await say('/forget Ben');
    await eventually(
      async () =>
        !/Ben|Ann/i.test(
          await page.evaluate('document.body.textContent + location.hash + JSON.stringify(localStorage)'),
        ),
    );
    assert.deepEqual(errors, []);
  });

  it("numbers a driver's laps and stints alike on their page, at the desk and in the CSV", async () => {
    const { club, say, drive } = await start();
    await drive({ 11: [0, 20, 41, 300, 322] });
    await say('/handover 11 Ben');
    await drive({ 11: [600, 623, 647, 672] });
    await say('/strike 11 5');
    const { page } = await openDesk(club);
    await page.goto(`${club.bridge.url}/amb/#/driver?key=${encodeURIComponent('@ben\n')}`);
    await page.locator('ol.laps li').nth(2).waitFor();
    const numbers = () => page.locator('ol.laps li small:first-child').allTextContents();
    const onPage = [await numbers(), await page.locator('.stints td:first-child').allTextContents()];
    const csv = await (
      await fetch(new URL(await page.locator('a[href^="laps.csv"]').first().getAttribute('href'), page.url()))
    ).text();
    await page.locator('a[href^="#/desk/laps"]').click();
    await page.locator('ol.laps li.tap').nth(2).waitFor();
    const inCsv = csv
      .trim()
      .split('\r\n')
      .slice(1)
      .map((line) => line.split(/[,;]/).slice(5, 7).join(' '));
    assert.deepEqual(
      [onPage, await numbers(), inCsv],
      [
        [['6', '5', '4'], ['3']],
        ['6', '5', '4'],
        ['4 3', '6 3'],
      ],
    );
  });
});
