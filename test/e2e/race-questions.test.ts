import assert from 'node:assert/strict';
import { keepSheet } from '../support/browser';
import { inspect, openDesk, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector, rowsOf } from '../support/races';

const TV = { viewport: { width: 1280, height: 720 } };
const LONG_NAME = 'Maximiliane Schimmelpfennig-Hohenlohe zu Waldenburg und Schillingsfürst';
const without = (times, ...indexes) => times.filter((_, index) => !indexes.includes(index));

describe('questions and remarks at the desk', function () {
  this.timeout(90_000);
  needs('chromium');

  it('are one card for a car, take a count by hand, and leave a result that explains itself', async () => {
    const club = await startClub({ cars: 5, settings: { MIN_LAP_TIME: 10 } });
    const [a, b, c, d, e] = club.transponders;
    const { run, end, race, say } = raceDirector(club);
    await say(`/name ${e} ${LONG_NAME}`);
    await run(`time=200 drivers=${club.transponders}`, {
      [a]: without(laps(1, 20, 10), 3, 7),
      [b]: laps(2, 22.2, 9),
      [c]: [3, 33, 63, 113, 143, 173, 203],
      [e]: laps(5, 40, 5),
    });
    await end();
    const { page, button, go, done } = await openDesk(club);
    await go('race');
    await page.getByText('Remarks (2)').waitFor();
    assert.equal(await page.locator('.card.question').count(), 1);
    await inspect(page, 'race-one-question');
    await button('The loop missed it each time').click();
    await eventually(async () => !(await race()).provisional);

    await page.getByText('Remarks (2)').click();
    await page.getByLabel('Laps, counted by hand').fill('10');
    await page.getByLabel('Time (m:ss)').fill('3:30');
    await inspect(page, 'race-remarks');
    await page.keyboard.press('Enter');
    await done('counted by hand');
    await say(`/race penalty ${b} seconds=5`);
    await say(`/race leave ${c}`);
    assert.deepEqual(rowsOf(await race()).slice(0, 3), [`1. ${a}: 10/201`, `2. ${d}: 10/210`, `3. ${b}: 9/206.8`]);

    const tv = await club.open('/amb/#/tv', TV);
    await tv.page.getByText('penalty of 5 s').waitFor();
    assert.match(await tv.page.locator('.remarks').innerText(), /^✎ Red Rocket: penalty of 5 s\s+✎ .* \(\+2\)$/);
    await inspect(tv.page, 'race-tv-corrections', { accessibility: false });
    const csv = await (await fetch(`${club.bridge.url}/amb/race.csv`)).text();
    assert.match(csv, /,remarks,lap,seconds,remarks in words\r\n/);
    assert.match(csv, /"add 3, add 6",1,20.000,"lap 3 of Grüner Blitz is counted as two; lap 6 of/);

    const paper = await club.open('/amb/#/race', { viewport: { width: 700, height: 1000 } });
    await paper.page.locator('.every-lap').waitFor();
    await paper.page.emulateMedia({ media: 'print' });
    const isCut = 'td.name, .every-lap th';
    assert.deepEqual(
      await paper.page.evaluate(
        `[...document.querySelectorAll('${isCut}')].filter((cell) => cell.scrollWidth > cell.clientWidth + 1).length`,
      ),
      0,
    );
    await paper.page.locator('svg').getByText(LONG_NAME).waitFor();
    await inspect(paper.page, 'race-paper', { accessibility: false });
    keepSheet(await paper.page.pdf(), 'race-long-name');

    await say('/race abandon');
    await paper.page.getByText('This race has no result').waitFor();
    assert.equal(await paper.page.locator('td.rank, .positions').count(), 0);
    const abandoned = await (await fetch(`${club.bridge.url}/amb/race.csv`)).text();
    assert.deepEqual(
      new Set(
        abandoned
          .trim()
          .split('\r\n')
          .slice(1)
          .map((row) => row.split(',')[0]),
      ),
      new Set(['']),
    );
  });

  it('take a red flag before any crossing, ask before the restart, and put the flag on the sheet', async () => {
    const club = await startClub({ cars: 3, settings: { MIN_LAP_TIME: 10 } });
    const [a, b] = club.transponders;
    const { run, say, race } = raceDirector(club);
    const { page, button, go } = await openDesk(club);
    await say('/race start time=300 countdown=0');
    await go('race');
    await button('Red flag').click();
    await button('Restart').waitFor();
    await say('/race abandon');

    await run('time=300', { [a]: laps(1, 20, 5), [b]: laps(2, 20, 6), 9991: [138] });
    await button('Red flag').click();
    await page.getByText('should have come round before the red flag').waitFor();
    await button('Restart').click();
    await page.getByText('the order may be wrong').waitFor();
    await inspect(page, 'race-red-flag-question');
    await button('Cancel').click();
    await button('It crossed at 2:01.000 (+1 L)').click();
    await eventually(async () => (await race()).questions.length === 0);
    await say('/race stop');
    const sheet = await club.open('/amb/#/race');
    await sheet.page.getByText(/Red flag at 2:\d\d. Laps were counted back to 1:41/).waitFor();
    assert.deepEqual(rowsOf(await race()), [`1. ${a}: 5/101`, `2. ${b}: 5/102`]);
  });
});
