import assert from 'node:assert/strict';
import { PHONE, openDesk, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';

/** Taps a button on each phone. No request leaves before all have tapped, so none sees the other's change first. */
async function tapTogether(desks, label) {
  let allHaveTapped;
  const tapped = new Promise((resolve) => (allHaveTapped = resolve));
  for (const { page, button } of desks) {
    await page.route('**/command*', (route) => tapped.then(() => route.continue()), { times: 1 });
    await button(label).first().click();
  }
  allHaveTapped();
  for (const { page } of desks) await page.locator('.toast.done').waitFor();
}

/** The second car's first lap is two laps, and the first car's second crossing is false. */
async function afterRace() {
  const club = await startClub({ cars: 3, settings: { MIN_LAP_TIME: 10 } });
  const [a, b] = club.transponders;
  await club.command('/race start time=100 start=gate first=line');
  club.cross(9992, 0);
  const crossings = [
    ...[1, 26, 38, 51, 76, 101].map((seconds) => [a, seconds]),
    ...[2, 54, 80, 106].map((seconds) => [b, seconds]),
  ];
  for (const [car, seconds] of crossings.sort((x, y) => x[1] - y[1])) club.cross(car, seconds * 1000);
  await eventually(async () => (await club.bridge.get('/amb/race')).state === 'finished');
  const results = async () => (await club.bridge.get('/amb/race')).results;
  return { club, a, b, results };
}

describe('two marshals at once', function () {
  this.timeout(90_000);
  needs('chromium');

  it("do not restart a race by a double tap on the red flag, and can call off the other's restart", async () => {
    const club = await startClub({ cars: 1 });
    await club.command('/race start time=600 countdown=0');
    club.cross(1, 1000);
    const state = async () => (await club.bridge.get('/amb/race')).state;
    await eventually(async () => (await club.bridge.get('/amb/race')).results.length === 1);
    const { page, button, go } = await openDesk(club);
    await go('race');
    await button('Red flag').click({ trial: true });
    const { x, y } = await button('Red flag').boundingBox();
    // The page's time stands still between the two taps.
    await page.evaluate(
      'window.realTimeout = setTimeout; setTimeout = (job, ms) => (ms === 700 ? (window.held = job, 0) : realTimeout(job, ms))',
    );
    await page.mouse.click(x + 20, y + 20);
    await button('Restart').and(page.locator(':enabled')).waitFor();
    const hit = await page.evaluate(`document.elementFromPoint(${x + 25}, ${y + 15}).className`);
    await page.mouse.click(x + 25, y + 15);
    assert.deepEqual([hit, await state()], ['tap-guard', 'paused']);
    await page.evaluate('setTimeout = realTimeout; held()');

    await club.command('/race resume countdown=60');
    await button('Call the restart off').click();
    await button('Restart').waitFor();
    assert.equal(await state(), 'paused');
  });

  it('do not tap a button that the other has just put under their finger', async () => {
    const club = await startClub({ cars: 1 });
    await club.command('/race start time=600 countdown=0');
    const { page, button, go } = await openDesk(club);
    await go('race');
    await button('Red flag').click({ trial: true });
    // The page's time stands still once the button has changed.
    await page.evaluate(
      'window.realTimeout = setTimeout; setTimeout = (job, ms) => (ms === 600 ? 0 : realTimeout(job, ms))',
    );
    await club.command('/race pause');
    const { x, y } = await button('Restart').boundingBox();
    await page.mouse.click(x + 20, y + 20);
    assert.notEqual(await page.evaluate(`document.elementFromPoint(${x + 20}, ${y + 20}).className`), 'tap-guard');
    assert.equal((await club.bridge.get('/amb/race')).state, 'paused');
  });

  it("see what an upload overrules of the other's work, can undo it, and get no Undo for a new layout", async () => {
    const club = await startClub({ cars: 1 });
    await club.command('/name 7654321 Ann');
    const { page, button, done, go } = await openDesk(club);
    await page.goto(`${club.bridge.url}/amb/#/desk/roster`);
    await page.locator('textarea').fill('transponder,name\n7654321,Ben');
    await page.locator('textarea').locator('xpath=following::button[1]').click();
    await page.getByText('7654321 · Ann').waitFor();
    await page.locator('button.primary').click();
    await button('Undo').click();
    await done('the upload of the driver list');
    const { drivers } = await club.asMarshal('desk/drivers');
    assert.equal(drivers.find(({ entries }) => entries[0]?.transponders[0] === '7654321').name, 'Ann');

    await club.practise(3);
    await go('sessions');
    await page.getByRole('button', { name: /layout/i }).click();
    await button('Yes, do it').click();
    await done('reset');
    assert.equal(await button('Undo').count(), 0);
  });

  it('split a lap, remove one and end the session once, when both tap the same button', async () => {
    const { club, results } = await afterRace();
    const desks = [await openDesk(club), await openDesk(club)];
    for (const { go } of desks) await go('race');
    for (const { page } of desks) await page.getByText(/^Remarks/).click();
    await tapTogether(desks, 'It was two laps');
    for (const { page } of desks) {
      await page.getByRole('button', { name: /^1\. Grüner Blitz/ }).click();
      await page.locator('.laps button').nth(1).click();
    }
    await tapTogether(desks, 'It was no lap');
    assert.deepEqual(
      (await results()).map(({ lapsMs }) => lapsMs),
      [Array(4).fill(25_000), Array(4).fill(26_000)],
    );

    const [day] = await club.bridge.get('/amb/sessions');
    await club.command('/session Heat');
    for (const { go, page } of desks) {
      await go('sessions');
      await page.locator('.desk b').getByText('Heat').waitFor();
    }
    await tapTogether(desks, 'End it');
    assert.deepEqual(await club.bridge.get('/amb/sessions'), [day]);
  });

  it("each take back their own correction, and not the other's", async () => {
    const { club, b, results } = await afterRace();
    const { page, go, button, done } = await openDesk(club);
    await go('race');
    await page.getByRole('button', { name: /^1\. Grüner Blitz/ }).click();
    await button('Add the time').click();
    await page.locator('.toast.done').waitFor();
    await club.command(`/race disqualify ${b}`);
    await page.locator('.toast').getByRole('button', { name: 'Undo' }).click();
    await done('undone');
    assert.deepEqual(
      (await results()).map(({ place, totalMs }) => [place, totalMs]),
      [
        [1, 101_000],
        [null, 106_000],
      ],
    );
  });
});

describe("the desk's orders", function () {
  this.timeout(90_000);
  needs('chromium');

  it('keep a comma in a class, and an arrow in a name', async () => {
    const { club, a } = await afterRace();
    await club.command(`/class ${a} Stock 17,5T`);
    await club.command(`/name ${a} Up -> Dwon`);
    const { page, go, button, done } = await openDesk(club);
    await go('speaker');
    await button('Stock 17,5T').click();
    await done('calling');
    assert.deepEqual((await club.bridge.get('/amb/health')).speaker.classes, ['Stock 17,5T']);

    await go('drivers');
    await page.getByRole('link', { name: /^Up -> Dwon/ }).click();
    await page.getByLabel('Name', { exact: true }).fill('Up -> Down');
    await button('Correct the spelling everywhere').click();
    await done('is now Up -> Down');

    await club.command('/rename "Up -> Down" -> Up');
    await club.command('/callclasses Buggy, "Mod 4,5T"');
    const { speaker } = await club.bridge.get('/amb/health');
    assert.deepEqual([(await club.bridge.get('/amb/laps'))[0].driver, speaker.classes], ['Up', ['Buggy', 'Mod 4,5T']]);
  });

  it("are answered and listed in the marshal's language, with the drivers' names", async () => {
    const { club, a, b } = await afterRace();
    const { reply } = await club.command(`/strike ${a} 1`, 'de');
    assert.equal(reply, 'OK Runde 1 von Grüner Blitz (25.000) ist gestrichen');
    await club.command(`/race add ${b} 1 race=1`);
    const { page, go } = await openDesk(club, { ...PHONE, locale: 'de' });
    await go('changes');
    await page.getByText('Korrektur 1 in Rennen 1: Runde 1 von Red Rocket zählt als zwei').waitFor();
    await page.getByText('Runde 1 von Grüner Blitz (25.000) ist gestrichen').waitFor();
  });
});
