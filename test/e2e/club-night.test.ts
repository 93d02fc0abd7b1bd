import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { deploy, edit } from '../support/bridge';
import { keepSheet } from '../support/browser';
import { inspect, openDesk, PHONE, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { laps, raceDirector } from '../support/races';
import { bundledSamples, fileSpeaker } from '../support/sound';

describe('a club night from a phone', function () {
  this.timeout(120_000);
  needs('chromium', 'aplay');

  it('runs two classes from check-in to the printed result, with a late entry, a withdrawal and a wrong transponder', async () => {
    const speaker = fileSpeaker();
    const club = await startClub({
      cars: 10,
      settings: { TALK_ENABLE: 'true', TALK_LANGUAGE: 'en', VOLUME: 100, ALSA_CONFIG_PATH: speaker.config },
    });
    const { drive, moveOn } = raceDirector(club);
    // Grüner Blitz, Blue Comet and Kerb Hopper drive Buggy, and the others Touring. The later a car is listed, the quicker it is.
    const cars = club.transponders.slice(0, 9);
    const paceOf = (car) => 25 - cars.indexOf(Number(car)) / 5;
    const early = cars.slice(0, 8);
    const latecomer = cars[8];
    await drive(Object.fromEntries(early.map((car, slot) => [car, laps(slot, paceOf(car), 1)])));
    const meeting = () => club.bridge.get('/amb/meeting');
    const tv = await club.open('/amb/tv', { viewport: { width: 1920, height: 1080 }, colorScheme: 'dark' });
    const { page, button, link, done, errors } = await openDesk(club);
    let taps = 0;
    const tap = (target) => {
      taps++;
      return target.click();
    };

    await tap(page.locator('.menu a[href="#/desk/race"]'));
    await tap(page.getByRole('link', { name: /^Plan a meeting/ }));
    await page.getByRole('heading', { name: 'Touring (5)' }).waitFor();
    // A club that takes the preset as it is needs none of these. They make the night short enough for a test.
    await page.getByText('Change the settings').click();
    for (const [label, value] of Object.entries({ 'Length of a heat': '1:00', 'Most cars': '3', Countdown: '0' }))
      await page.getByLabel(label).fill(value);
    await page.getByLabel('Rounds', { exact: true }).fill('2');
    await inspect(page, 'meeting-plan');
    await tap(button('Make the plan'));
    await page.getByText(/Timetable · ends at about \d\d:\d\d/).waitFor();
    assert.equal(taps, 3);
    assert.deepEqual(
      (await meeting()).races.slice(0, 3).map(({ name }) => name),
      ['Buggy Round 1', 'Touring Round 1 Heat 1', 'Touring Round 1 Heat 2'],
    );
    await inspect(page, 'meeting-desk');

    let crossedAtMs = 0;
    /** One tap starts a race. `heardAs` gives the transponder that is really in a car. */
    const runNext = async (heardAs = (car) => car) => {
      const { name, grid } = (await meeting()).next;
      await tap(button('Start the next race'));
      await done(`${name} is started`);
      // A grid start counts from the tone, which the timer puts just after the last crossing.
      moveOn(name.includes('Final') ? performance.now() - crossedAtMs : 200_000);
      await drive(Object.fromEntries(grid.map((car, slot) => [heardAs(car), laps(4 + slot / 2, paceOf(car), 3)])));
      crossedAtMs = performance.now();
    };
    await runNext();
    await eventually(() => speaker.played().includes(bundledSamples('en', ['marshals'])));

    await drive({ [latecomer]: [100] });
    await page.getByRole('link', { name: /^Touring Drivers/ }).click();
    await button('Enter Apex Twins').click();
    await done('Apex Twins is entered in Touring');
    await page.getByRole('button', { name: /^Red Rocket/ }).click();
    await inspect(page, 'meeting-class');
    await button('Withdraw').click();
    await done('Red Rocket is withdrawn');
    await link('Back').click();

    const [wrong] = (await meeting()).next.grid;
    await runNext((car) => (car === wrong ? 99 : car));
    await button('It is Nitro Nine').click();
    await done('99 counts for Nitro Nine');
    await runNext();

    const driver = await club.open('/amb/#/meeting', PHONE);
    await driver.page.getByLabel('Find your races').selectOption({ label: 'Apex Twins' });
    await driver.page.getByText('1 of 5').waitFor();
    assert.match(
      await driver.page.locator('.my-races').innerText(),
      /You race\s+About \d\d:\d\d · Touring · Round 2 · Heat 2\s+Grid slot\s+1\s+You marshal\s+About/,
    );
    await inspect(driver.page, 'meeting-driver');

    await deploy(club.bridge, 'full', edit('amb-race', { name: 'night' }));
    await tv.page.clock.install();
    await tv.page.reload();
    for (const title of [
      'Touring · Round 1 · Heat 2',
      'Buggy · Round 2',
      'Buggy · Qualifying',
      'Touring · Qualifying',
    ]) {
      await tv.page.getByRole('heading', { name: title }).waitFor();
      await inspect(tv.page, `meeting-tv-${title.replace(/\W+/g, '-')}`, { accessibility: false });
      await tv.page.clock.fastForward(12_000);
    }
    while ((await meeting()).next) await runNext();
    assert.equal(taps, 3 + 9);

    await button('End the meeting').click();
    await page.getByRole('heading', { name: 'Results' }).waitFor();
    const overall = async () => (await meeting()).classes.map((own) => own.overall.map((row) => row.driver));
    assert.deepEqual(await overall(), [
      ['Kerb Hopper', 'Blue Comet', 'Grüner Blitz'],
      ['Apex Twins', 'Nitro Nine', 'Late Brakers Racing Collective', 'Turbo Snail', '赤い彗星'],
    ]);
    await inspect(page, 'meeting-result');
    const sheet = await page.pdf({ format: 'A4' });
    assert.equal(String(sheet).match(/\/Type\s*\/Page\b/g).length, 1);
    keepSheet(sheet, 'meeting');

    await club.command('/rename Kerb Hopper -> =<b>Hop</b>');
    await club.command('/forget Blue Comet');
    const download = async (name) => {
      const [file] = await Promise.all([page.waitForEvent('download'), link(name).click()]);
      return readFileSync(await file.path(), 'utf8');
    };
    const [html, csv] = [await download('↓ Web page'), await download('↓ CSV')];
    assert.match(html, /<td>1<\/td><td><bdi>=&#60;b&#62;Hop&#60;\/b&#62;<\/bdi><\/td><td>1<\/td>/);
    assert.match(csv, /^"Buggy",A final,1,"\d+","'=<b>Hop<\/b>",,1,1,3,/m);
    assert.doesNotMatch(html + csv, /<script|Blue Comet|https?:/);

    await link('History').click();
    await page.getByRole('link', { name: /Buggy · Touring/ }).waitFor();
    await page.goto(`${club.bridge.url}/amb/#/desk/meeting`);
    await button('Plan as last time').click();
    await done('classes: 2');
    assert.deepEqual(
      [(await meeting()).id, (await meeting()).classes[0].plan.time, errors, tv.errors, driver.errors],
      [2, 60, [], [], []],
    );
  });
});
