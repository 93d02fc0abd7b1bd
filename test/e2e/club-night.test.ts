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
    // The borrowed transponder and the forgotten driver's have no class. They are tapped out, and so is one driver.
    for (const name of ['99', String(cars[3]), 'Turbo Snail']) await page.locator('.ticks').getByText(name).click();
    await button('Plan as last time').click();
    await done('classes: 2');
    assert.doesNotMatch(JSON.stringify((await meeting()).classes), /Turbo Snail/);
    assert.deepEqual(
      [(await meeting()).id, (await meeting()).classes[0].plan.time, errors, tv.errors, driver.errors],
      [2, 60, [], [], []],
    );
  });

  it('runs a shared heat, a bump-up and a late change from the plan to the printout, and calls them aloud', async () => {
    const speaker = fileSpeaker();
    const club = await startClub({
      cars: 1,
      settings: { TALK_ENABLE: 'true', TALK_LANGUAGE: 'en', VOLUME: 100, ALSA_CONFIG_PATH: speaker.config },
    });
    const { drive, moveOn } = raceDirector(club);
    const LONG = 'Vintage Two Wheel Drive Open';
    const names = ['Ann', 'Ben', 'Cleo', 'Dora', 'Emil', 'Fay', 'Gus', 'Hana', 'Ivo', 'Jo'];
    const classOf = (car) => (car <= 6 ? 'Buggy' : car <= 8 ? 'Truck' : LONG);
    const drivers = names.map((name, index) => ({
      transponder: String(index + 1),
      name,
      class: classOf(index + 1),
    }));
    await club.upload(drivers);
    const usualPace = (car) => 22 + car / 5;
    await drive(Object.fromEntries(drivers.map(({ transponder: car }) => [car, laps(Number(car), usualPace(car), 1)])));
    const meeting = () => club.bridge.get('/amb/meeting');
    const { page, button, link, done, errors, go } = await openDesk(club);

    await go('race');
    await page.getByRole('link', { name: /^Plan a meeting/ }).click();
    const group = page.locator('section', { has: page.getByRole('heading', { name: `${LONG} (2)` }) });
    await group.getByLabel('This class races').selectOption({ label: 'together with Truck' });
    await page.getByLabel('Bump-ups').selectOption('1');
    await page.getByLabel('Name of the meeting').fill('Winter Cup / 第2戦');
    await page.getByText('Change the settings').click();
    for (const [label, value] of Object.entries({ 'Length of a heat': '1:00', 'Most cars': '4', Countdown: '0' }))
      await page.getByLabel(label).fill(value);
    await page.getByLabel('Rounds', { exact: true }).fill('1');
    await inspect(page, 'shared-plan');
    await button('Make the plan').click();
    await page.getByText('Ann, Ben, Cleo, (from the B final)').waitFor();
    await inspect(page, 'shared-desk');

    const phone = await club.open('/amb/#/meeting', PHONE);
    const download = async (name) => {
      const [file] = await Promise.all([phone.page.waitForEvent('download'), phone.link(name).click()]);
      return { name: file.suggestedFilename(), text: readFileSync(await file.path(), 'utf8') };
    };
    const printed = async (name) => {
      keepSheet(await phone.page.pdf({ format: 'A4' }), name);
      await phone.page.emulateMedia({ media: 'print' });
      const words = await phone.page.locator('.meeting').innerText();
      await phone.page.emulateMedia({ media: 'screen' });
      return words;
    };
    await phone.button('Print').waitFor();
    assert.match(await printed('heat-sheet'), /Buggy · Round 1 · Heat 2\s+Dora, Emil, Fay\s+Marshals: Ann, Ben, Cleo/);
    const heatSheet = await download('↓ Web page');
    assert.equal(heatSheet.name, 'meeting-1-Winter-Cup-第2戦.html');
    assert.match(heatSheet.text, /Buggy A Final<\/h3><ol>.*Cleo<\/bdi><\/li><li><small>from the B final/);

    let crossedAtMs = 0;
    const runNext = async (paceOf = usualPace, whileRunning = async () => {}) => {
      const { name, grid } = (await meeting()).next;
      await button('Start the next race').click();
      await done(`${name} is started`);
      await whileRunning();
      moveOn(name.includes('Final') ? performance.now() - crossedAtMs : 200_000);
      await drive(Object.fromEntries(grid.map((car, slot) => [car, laps(4 + slot / 2, paceOf(car), 3)])));
      crossedAtMs = performance.now();
    };
    for (let race = 0; race < 2; race++) await runNext();
    const tv = await club.open('/amb/#/tv?class=Truck', {
      viewport: { width: 1280, height: 720 },
      colorScheme: 'dark',
    });
    await page.getByLabel('Who starts the races?').selectOption('300');
    await button('Hold').click();
    await tv.page.getByText('Next race: held by the director').waitFor();
    await phone.page.getByText('held by the director').waitFor();
    await tv.page.getByRole('heading', { name: `Truck + ${LONG} · Round 1` }).waitFor();
    const [title, round] = await Promise.all(
      ['h1', 'h1 span + span'].map((each) => tv.page.locator(each).boundingBox()),
    );
    assert.ok(round.x + round.width <= title.x + title.width + 1);
    await inspect(tv.page, 'shared-tv', { accessibility: false });
    await runNext((car) => 25 - car / 5);

    await page.getByRole('link', { name: /^Buggy Drivers/ }).click();
    await page.getByLabel('Length of a final').fill('1:05');
    await inspect(page, 'shared-class');
    await button('Change the plan').click();
    await done('Buggy is planned');
    await link('Back').click();
    await runNext((car) => (car === '6' ? 21 : 23));
    await page.getByText('Ann, Ben, Cleo, Fay ↑').waitFor();
    await eventually(() => speaker.played().includes(bundledSamples('en', ['rising'])));
    await eventually(() => speaker.played().includes(bundledSamples('en', ['letter-a', 'final'])));
    await runNext();
    await phone.page.getByLabel('Find your races').selectOption({ label: 'Fay' });
    await inspect(phone.page, 'shared-phone');
    await runNext(
      (car) => (car === '6' ? 21 : 23),
      () => phone.page.getByText('Now · Buggy · A Final').waitFor(),
    );
    assert.equal((await club.bridge.get('/amb/race')).rules.time, 65);
    await page.getByText('All races have been run.').waitFor();

    await page.getByRole('link', { name: /^Buggy Drivers/ }).click();
    await page.getByRole('button', { name: /Cleo/ }).click();
    await page.getByLabel('Overall place').selectOption('2');
    await phone.page.getByText('The director gave Cleo place 2.').waitFor();
    await link('Back').click();
    await button('End the meeting').click();
    await page.getByRole('heading', { name: 'Winter Cup / 第2戦' }).waitFor();
    await phone.page.getByLabel('Find your races').waitFor({ state: 'detached' });
    const order = (await printed('shared-result')).match(
      new RegExp(`A Final|B Final|Qualifying|${names.join('|')}`, 'g'),
    );
    assert.equal(
      order.join(' '),
      'Cleo A Final Fay Cleo Ann Ben B Final Dora Emil Qualifying Ann Ben Cleo Dora Emil Fay ' +
        'A Final Gus Hana Qualifying Hana Gus A Final Ivo Jo Qualifying Jo Ivo',
    );
    assert.match(
      (await download('↓ CSV')).text,
      /^"Buggy",A final,1,"6","Fay",.*,\d{4}-\d\d-\d\d,1,"Winter Cup \/ 第2戦","[^"]+","The director gave Cleo place 2."\r$/m,
    );
    await link('History').click();
    await page.getByRole('link', { name: /^Winter Cup/ }).waitFor();
    assert.deepEqual([errors, phone.errors, tv.errors], [[], [], []]);
  });
});
