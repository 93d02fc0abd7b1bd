import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startTone, toBytes } from '../../nodes/outputs/talk/clip';
import { deploy, edit } from '../support/bridge';
import { screenshot } from '../support/browser';
import { inspect, openDesk, PHONE, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { captures, needs } from '../support/needs';
import { readFeed, scoreboard } from '../support/race';
import { askedIn, crossingsOf, realRaces } from '../support/races';
import { freePort } from '../support/sockets';
import { bundledSamples, fileSpeaker } from '../support/sound';

const finished = (club) =>
  eventually(async () => {
    const race = await club.bridge.get('/amb/race');
    return race.state === 'finished' && race;
  });

describe('published races through the example', function () {
  this.timeout(120_000);
  needs('captures');

  it('all 13 give their places, laps and totals, also when every finisher drives on', async () => {
    const club = await startClub({ cars: 1, settings: { MIN_LAP_TIME: 10 } });
    const races = realRaces();
    const asked = {};
    for (const drivesOn of [false, true]) {
      for (const { id, kind, seconds, cars } of races) {
        const startMs = club.atMs + 600_000;
        const isStaggered = kind === 'qualifier';
        assert.match(
          await club.client.ask(
            `/race start time=${seconds} countdown=0 start=${isStaggered ? 'staggered' : 'gate first=lap'}`,
          ),
          /^OK/,
        );
        if (!isStaggered) club.cross(9992, startMs);
        const driven = cars.map(({ lapsMs, totalMs }) => ({
          lapsMs: drivesOn && totalMs > seconds * 1000 ? [...lapsMs, 20_000] : lapsMs,
        }));
        for (const { transponder, atMs } of crossingsOf(
          { cars: driven },
          { base: 1000, startOf: (car) => (isStaggered ? 1700 * car : null) },
        ))
          club.cross(transponder, startMs + atMs);
        club.cross(7, club.atMs + 200_000);
        const { results, notes, questions } = await finished(club);
        for (const { kind } of drivesOn ? [] : questions) asked[kind] = (asked[kind] ?? 0) + 1;
        assert.deepEqual(
          [
            results.map(({ place, transponder, laps, totalMs, lapsMs }) => ({
              place,
              transponder,
              laps,
              totalMs,
              lapsMs,
            })),
            notes,
          ],
          // One published list has no eighth car, so the two behind it are a place further up here.
          [
            cars.map(({ place, totalMs, lapsMs }, car) => ({
              place: String(id) === '5496081' && place > 8 ? place - 1 : place,
              transponder: String(1001 + car),
              laps: lapsMs.length,
              totalMs,
              lapsMs,
            })),
            [],
          ],
          id,
        );
      }
    }
    assert.deepEqual([races.length, asked], [13, { 'long-lap': 7, 'missed-finish': 1 }]);
  });

  it("Orbits' crossings give its order, and our feed of them its positions, best laps and crossings", async () => {
    const orbits = readFeed(readFileSync(join(captures, 'orbits-race.txt'), 'utf8').trim().split(/\r?\n/).slice(12));
    const port = await freePort();
    const club = await startClub({ cars: 1, settings: { AMB_RMONITOR_PORT: port } });
    const { socket, lines } = await scoreboard(port);
    socket.write('/resetrecords\r\n$I\r\n');
    await lines.find((line) => line.startsWith('$F'));
    await club.client.ask('/race start time=300 start=gate finish=leader first=line');
    club.cross(9992, 0);
    for (const { transponder, atMs } of orbits.crossings) club.cross(transponder, atMs);
    club.cross(7, 600_000);
    const { results, questions } = await finished(club);
    assert.deepEqual(
      [results.map(({ transponder, laps, totalMs }) => [Number(transponder), laps, totalMs]), askedIn({ questions })],
      // Two cars crossed just before the leader took the flag, and not again. One more lap would move only this one.
      [orbits.positions, ['missed-finish 1002']],
    );

    await lines.find((line) => line.endsWith('"Finish"'));
    const ours = readFeed(lines.items);
    const inOrder = ({ crossings }) => crossings.map(Object.values).sort((a, b) => a[2] - b[2] || a[0] - b[0]);
    assert.deepEqual([ours.positions, ours.bests, inOrder(ours)], [orbits.positions, orbits.bests, inOrder(orbits)]);
  });
});

describe('a race in the example', function () {
  this.timeout(120_000);
  needs('chromium', 'aplay');

  it('survives a cut link, a deploy and a kill, beside practice, and says so when the decoder reboots', async () => {
    const port = await freePort();
    const club = await startClub({ cars: 1, settings: { AMB_RMONITOR_PORT: port } });
    const lap = (number) => [1, 2].forEach((car) => club.cross(car, 2000 + number * 23_000 + car * number * 100));
    const { lines } = await scoreboard(port);
    for (const atMs of [-60_000, -36_500]) club.cross(5, atMs);
    await lines.find((line) => line === '$H,1,"5",1,"00:00:23.500"');
    await club.client.ask('/race start laps=6 start=gate');
    club.cross(9992, 0);
    [0, 1].forEach(lap);
    await lines.find((line) => line.endsWith('"Race 1"'));
    await club.client.laps.count(3);
    club.decoder.server.cutLinks();
    lap(2);
    await Promise.all([
      deploy(club.bridge, 'full', edit('amb-race', { name: 'heat' })),
      club.client.laps.count(3).then(() => lap(3)),
    ]);
    await eventually(async () => (await club.bridge.get('/amb/race')).results[1].laps === 3);
    lap(4);
    await club.bridge.stop('SIGKILL');
    lap(5);
    await club.start();
    lap(6);
    const { results, notes } = await finished(club);
    assert.deepEqual(
      [results.map(({ laps, totalMs }) => [laps, totalMs]), notes],
      [
        [
          [6, 140_600],
          [6, 141_200],
        ],
        [],
      ],
    );
    await eventually(async () => (await club.bridge.get('/amb/laps')).length === 13);

    await club.client.ask('/race start laps=6 start=staggered countdown=0');
    [20, 21].forEach(lap);
    await eventually(async () => (await club.bridge.get('/amb/race')).results[1]?.laps === 1);
    club.decoder.reboot();
    await once(club.decoder, 'client');
    lap(22);
    assert.deepEqual((await finished(club)).notes, ['clock']);
  });

  it('runs from the desk to the printed result, with a correction, on the speaker, a phone and the TV', async () => {
    const speaker = fileSpeaker();
    const club = await startClub({
      cars: 7,
      settings: { TALK_ENABLE: 'true', VOLUME: 100, ALSA_CONFIG_PATH: speaker.config },
    });
    const cars = club.transponders.slice(0, 6);
    const [phone, tv] = [
      await club.open('/amb/', PHONE),
      await club.open('/amb/tv', { viewport: { width: 1920, height: 1080 }, colorScheme: 'dark' }),
    ];
    const { page, button, link, go, done, errors } = await openDesk(club);
    await go('race');
    await page.getByText('Change the settings').click();
    await page.getByLabel('Length').fill('2');
    await page.getByLabel('Countdown').fill('2');
    await inspect(page, 'desk-race-form');
    await button('Start the race').click();
    await done('race 1 is started');
    await tv.page.getByText('to go').waitFor();
    await eventually(() => speaker.played().includes(toBytes(startTone())));
    assert.ok(speaker.played().includes(bundledSamples('de', ['1'])));

    // The loop misses the first car once.
    const crossings = cars
      .flatMap((car, slot) =>
        [0, 1, 2, 3, 4, 5, 6].flatMap((lap) =>
          slot === 0 && lap === 2
            ? []
            : [[car, 2000 + 200 * slot + lap * (21_000 + 150 * slot) + ((lap * slot * 7) % 5) * 300]],
        ),
      )
      .sort((a, b) => a[1] - b[1]);
    for (const [car, atMs] of crossings.slice(0, 23)) club.cross(car, atMs);
    await phone.page.locator('.race').getByText('Late Brakers').waitFor();
    await tv.page.locator('.race tbody tr').nth(5).waitFor();
    await inspect(phone.page, 'race-phone');
    await inspect(tv.page, 'race-tv');
    for (const [car, atMs] of crossings.slice(23)) club.cross(car, atMs);
    await page.getByText('Race 1 · Provisional result').waitFor();
    await page.getByText('Grüner Blitz took 42.000 for lap 2').waitFor();
    await eventually(() => speaker.played().includes(bundledSamples('de', ['result', 'provisional'])));
    await page.getByRole('button', { name: /^1\. Red Rocket/ }).click();
    await inspect(page, 'desk-race-corrections');
    await button('It was two laps').click();
    await done('correction 1 of race 1');
    await tv.page.locator('.race tbody tr').first().getByText('Grüner Blitz').waitFor();

    await link('History').click();
    await page.getByRole('link', { name: /Race 1: Grüner Blitz/ }).click();
    await page.getByText('Grüner Blitz: lap 2 is counted as two').waitFor();
    assert.deepEqual(
      [await page.locator('.every-lap tbody td').count(), await page.locator('.chart > svg polyline').count()],
      [42, 6],
    );
    await inspect(page, 'race-result');
    const [download] = await Promise.all([page.waitForEvent('download'), link('↓ CSV').click()]);
    assert.match(
      readFileSync(await download.path(), 'utf8'),
      /^1,"\d+","Grüner Blitz","Buggy",6,\d+\.\d+,"add 2",3,21\.000,"lap 2 of Grüner Blitz is counted as two"\r$/m,
    );
    const sheet = String(await page.pdf({ format: 'A4' }));
    assert.deepEqual([sheet.match(/\/Type\s*\/Page\b/g).length, errors, phone.errors, tv.errors], [1, [], [], []]);
    await page.emulateMedia({ media: 'print' });
    await page.setViewportSize({ width: 720, height: 1000 });
    await screenshot(page, 'race-printed');

    await page.emulateMedia({ media: 'screen' });
    await go('race');
    await button('Start the race').click();
    await done('race 2 is started');
    assert.equal((await club.bridge.get('/amb/race')).rules.time, 120);
  });
});
