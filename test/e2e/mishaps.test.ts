import assert from 'node:assert/strict';
import { deploy, edit } from '../support/bridge';
import { sharedByFile } from '../support/cleanup';
import { inspect, openDesk, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { askedIn, laps, raceDirector, rowsOf } from '../support/races';

/** The example with a shortest lap of 10 s. Anna has the transponders 11 and 12, Ben has 21, and Cleo has 31. */
async function start(settings = {}) {
  const club = await startClub({ cars: 1, settings: { MIN_LAP_TIME: 10, ...settings } });
  const director = raceDirector(club);
  for (const naming of ['11 Anna', '12 Anna', '21 Ben', '31 Cleo']) await director.say(`/name ${naming}`);
  return { club, ...director };
}

const sharedClub = sharedByFile(start);

/** The same, after the races of other tests. It serves those that change no name, and look at no record. */
async function nextRace() {
  const shared = await sharedClub();
  await shared.club.command('/race stop');
  return shared;
}

const outcome = (race) => [rowsOf(race), askedIn(race)];
const BEN = laps(2, 21, 5);
const CLEO = laps(2.5, 22, 5);

describe('a race in which', function () {
  this.timeout(60_000);

  it('cars first cross on both sides of the shortest lap counts them alike', async () => {
    const { run } = await start({ MIN_LAP_TIME: 9 });
    const race = await run('time=30', {
      1: laps(8.8, 12.5, 2),
      2: laps(8.9, 12.5, 2),
      3: laps(9.1, 12.5, 2),
      4: laps(9.2, 12.5, 2),
    });
    assert.deepEqual(outcome(race), [['1. 1: 3/33.8', '2. 2: 3/33.9', '3. 3: 3/34.1', '4. 4: 3/34.2'], []]);
  });

  it('a car stalls, and first crosses at half a lap, takes that as its lap 0', async () => {
    const { run } = await nextRace();
    const race = await run('time=100', { 1: laps(1, 20, 5), 2: laps(2, 20, 5), 3: laps(12, 20, 5) });
    assert.deepEqual(outcome(race), [['1. 1: 5/101', '2. 2: 5/102', '3. 3: 5/112'], []]);
  });

  it('a car first crosses a lap after the field takes that as lap 1, and asks', async () => {
    const { run, answer } = await nextRace();
    const race = await run('time=100', { 1: laps(1.5, 20, 5), 2: laps(2, 20, 5), 3: laps(21, 20, 4) });
    assert.deepEqual(
      [outcome(race), race.provisional],
      [[['1. 3: 5/101', '2. 1: 5/101.5', '3. 2: 5/102'], ['late-first 3']], true],
    );
    const answered = await answer({ action: 'first', laps: 0 });
    assert.deepEqual(
      [outcome(answered), answered.provisional],
      [[['1. 1: 5/101.5', '2. 2: 5/102', '3. 3: 4/101'], []], false],
    );
  });

  it("a driver's transponder is swapped at half time gives her all 20 laps", async () => {
    const { run } = await nextRace();
    const race = await run('time=300', {
      11: laps(1, 15, 10),
      12: laps(166, 15, 9),
      21: laps(2, 16, 19),
      31: laps(3, 17, 18),
    });
    assert.deepEqual(outcome(race), [['1. 11: 20/301', '2. 21: 19/306', '3. 31: 18/309'], []]);
  });

  it('a car has two live transponders gives it one row, and asks if one of them has no name', async () => {
    const { run, answer } = await nextRace();
    const cars = (second) => ({ 11: laps(1, 20, 5), [second]: laps(1.04, 20, 5), 21: BEN });
    assert.deepEqual(outcome(await run('time=100', cars(12))), [['1. 11: 5/101', '2. 21: 5/107'], []]);
    assert.deepEqual(askedIn(await run('time=100', cars(99))), ['twins 99']);
    assert.deepEqual(outcome(await answer({ action: 'merge' })), [['1. 11: 5/101', '2. 21: 5/107'], []]);
  });

  it("a driver's two transponders circulate apart adds nothing up, and asks", async () => {
    const { club, run, answer } = await nextRace();
    const race = await run('time=100 drivers=11,12,21', { 11: laps(1, 20, 5), 12: laps(11, 24, 4), 21: BEN });
    assert.deepEqual(outcome(race), [['1. 11: 5/101', '2. 21: 5/107', '3. 12: 4/107'], ['apart 12']]);
    assert.match((await club.command('/race merge 12 11')).reply, /^ERR 12 and 11 circulate apart/);
    assert.deepEqual(outcome(await answer({ action: 'drop', transponder: '12' })), [
      ['1. 11: 5/101', '2. 21: 5/107'],
      [],
    ]);
  });

  it('a listed driver runs on an unknown transponder shows it at once, and gives her its laps in one step', async () => {
    const { run, drive, say } = await nextRace();
    const early = await run('time=100 drivers=11,21', { 99: [1], 21: [2] });
    assert.deepEqual(
      early.strays.map(({ transponder, crossings }) => [transponder, crossings]),
      [['99', 1]],
    );
    await drive({ 99: [21, 41], 21: [23, 44] });
    await say('/race merge 99 11');
    const race = await drive({ 99: [61, 81, 101], 21: [65, 86, 107] });
    assert.deepEqual(
      [outcome(race), race.strays, race.results[0].driver],
      [[['1. 11: 5/101', '2. 21: 5/107'], []], [], 'Anna'],
    );
  });

  for (const kind of ['gate', 'staggered'])
    it(`the last heat's drivers are still listed can be mended afterwards, from a ${kind} start`, async () => {
      const { run, end, say, race } = await nextRace();
      await run(`time=100 start=${kind} drivers=1,2`, { 21: BEN, 31: CLEO });
      assert.deepEqual(outcome(await end()), [
        ['null. 1: 0/0', 'null. 2: 0/0'],
        ['stray 21', 'stray 31'],
      ]);
      for (const line of ['enter 21', 'enter 31', 'drop 1', 'drop 2']) await say(`/race ${line}`);
      const totals = kind === 'gate' ? ['1. 21: 5/107', '2. 31: 5/112.5'] : ['1. 21: 5/105', '2. 31: 5/110'];
      assert.deepEqual(outcome(await race()), [totals, []]);
    });

  it('cars of the next heat come out near the end of an open heat neither waits for them nor lets them win', async () => {
    const { run, race } = await nextRace();
    await run('time=300 start=staggered', { 1: laps(0, 20.5, 15), 2: laps(2, 21, 15), 8: laps(290, 15, 2), 9: [295] });
    const report = await eventually(async () => (await race()).state === 'finished' && race());
    assert.deepEqual(outcome(report), [
      ['1. 1: 15/307.5', '2. 2: 15/315'],
      ['stray 8', 'stray 9'],
    ]);
  });

  it('eight listed cars leave ten seconds apart classifies them all', async () => {
    const { run } = await nextRace();
    const cars = Object.fromEntries(
      [1, 2, 3, 4, 5, 6, 7, 8].map((car) => [car, laps(10 * (car - 1), 22 - car / 10, 2)]),
    );
    const race = await run('laps=2 start=staggered drivers=1,2,3,4,5,6,7,8', cars);
    assert.deepEqual(outcome(race), [
      [
        '1. 8: 2/42.4',
        '2. 7: 2/42.6',
        '3. 6: 2/42.8',
        '4. 5: 2/43',
        '5. 4: 2/43.2',
        '6. 3: 2/43.4',
        '7. 2: 2/43.6',
        '8. 1: 2/43.8',
      ],
      [],
    ]);
  });

  it('a car is carried over the loop before its staggered start lets that crossing be removed', async () => {
    const { run, say, race } = await nextRace();
    const report = await run('time=90 start=staggered', { 11: [0, ...laps(8, 20, 5)], 21: laps(10, 21, 5) });
    assert.deepEqual(outcome(report), [['1. 21: 5/105', '2. 11: 5/108'], ['early-first 11']]);
    await say('/race remove 11 0');
    assert.deepEqual(outcome(await race()), [['1. 11: 5/100', '2. 21: 5/105'], []]);
  });

  it('the loop misses two crossings in a row, or the first six, offers each, and makes no best lap of a part', async () => {
    const { run, answer } = await nextRace();
    const others = { 21: laps(2, 21, 10), 31: laps(2.5, 22, 9) };
    const twice = await run('time=200', { 11: [1, 21, 41, 98, 118, 138, 158, 178, 201], ...others });
    assert.deepEqual([rowsOf(twice)[2], askedIn(twice)], ['3. 11: 8/201', ['long-lap 11']]);
    const [split] = (await answer({ action: 'add', parts: 3 })).results;
    assert.deepEqual(
      [split.laps, split.lapsMs.slice(1, 6), split.bestMs, split.untimed],
      [10, [20_000, 19_000, 19_000, 19_000, 20_000], 20_000, [3, 4, 5]],
    );

    assert.deepEqual(askedIn(await run('time=200 drivers=11,21,31', { 11: laps(121, 20, 4), ...others })), [
      'late-first 11',
    ]);
    assert.deepEqual(outcome(await answer({ action: 'first', laps: 6 })), [
      ['1. 11: 10/201', '2. 21: 10/212', '3. 31: 9/200.5'],
      [],
    ]);
  });

  it('the loop misses the finish, or a staggered start, offers each, and takes a crossing by hand', async () => {
    const { run, end, say, race, answer } = await nextRace();
    await run('time=100', { 11: laps(1, 20, 4), 21: BEN });
    assert.deepEqual(outcome(await end()), [['1. 21: 5/107', '2. 11: 4/81'], ['missed-finish 11']]);
    await say('/race cross 11 100.5');
    const finished = await race();
    assert.deepEqual(
      [outcome(finished), finished.results[0].bestMs],
      [[['1. 11: 5/100.5', '2. 21: 5/107'], []], 20_000],
    );

    const cars = { 21: laps(0, 21, 5), 31: laps(2, 22, 5), 11: [24, 44, 64, 84, 104, 130] };
    assert.deepEqual(outcome(await run('time=100 start=staggered', cars)), [
      ['1. 21: 5/105', '2. 11: 5/106', '3. 31: 5/110'],
      ['missed-start 11'],
    ]);
    const mended = [['1. 11: 5/100', '2. 21: 5/105', '3. 31: 5/110'], []];
    assert.deepEqual(outcome(await answer({ action: 'first', laps: 1 })), mended);
    await say('/race undo');
    await say('/race cross 11 -20');
    assert.deepEqual(outcome(await race()), mended);
  });

  it('a car is swung over the loop at half a lap doubts both halves, and strikes them with the crossing', async () => {
    const { club, run, drive, say, race, answer } = await start();
    const practice = async () =>
      (await club.bridge.get('/amb/laps'))
        .filter(({ lapTimeMs }) => lapTimeMs < 20_000)
        .map(({ lapTimeMs, doubt }) => [lapTimeMs, doubt])
        .sort();
    const record = async () => (await club.bridge.get('/amb/records'))[0].lapTimeMs;
    const report = await run('time=150', { 11: [...laps(2, 22, 4), 101.5, ...laps(112, 22, 2)], 21: laps(3, 21.5, 7) });
    assert.deepEqual(
      [outcome(report), await practice(), await record()],
      [
        [['1. 11: 8/156', '2. 21: 7/153.5'], ['half-lap 11']],
        [
          [10_500, 'fast'],
          [11_500, 'fast'],
        ],
        21_500,
      ],
    );
    assert.deepEqual(outcome(await answer({ action: 'remove' })), [['1. 21: 7/153.5', '2. 11: 7/156'], []]);
    assert.deepEqual(await practice(), []);
    await say('/race undo');
    assert.deepEqual(await practice(), [
      [10_500, 'fast'],
      [11_500, 'fast'],
    ]);

    // This time the false lap is believed, and the lap after it is still being driven when the marshal taps.
    await run('time=150', { 21: [2, 24, 46, 65] });
    assert.equal(await record(), 19_000);
    await say('/race remove 21 3');
    await drive({ 21: [84.5] });
    await eventually(async () => (await record()) === 21_500);
    assert.deepEqual((await race()).results[0].lapsMs, [22_000, 22_000, 38_500]);
  });

  for (const first of ['auto', 'line', 'lap'])
    it(`a car crosses a second before the start asks, and takes no lap from it, with first=${first}`, async () => {
      const { run, answer } = await nextRace();
      const count = first === 'lap' ? 6 : 5;
      const race = await run(`time=100 first=${first}`, { 11: laps(-1, 20.4, 5), 21: BEN, 31: CLEO });
      assert.deepEqual(
        [rowsOf(race)[0], askedIn(race), race.results[0].bestMs],
        [`1. 11: ${count}/101`, ['jump-start 11'], 20_400],
      );
      const punished = await answer({ action: 'penalty', seconds: 10 });
      assert.deepEqual([rowsOf(punished)[1], askedIn(punished)], [`2. 11: ${count}/111`, []]);
    });

  it('a listed driver never starts waits for her until the grace has passed, and has her last', async () => {
    const { club, run, end } = await nextRace();
    assert.equal((await run('time=100 drivers=11,21', { 21: BEN })).state, 'running');
    assert.deepEqual(outcome(await end()), [['1. 21: 5/107', 'null. 11: 0/0'], []]);
    assert.match(await (await fetch(`${club.bridge.url}/amb/race.csv`)).text(), /^DNS,"11","Anna"/m);
  });

  it('the red flag is out for four minutes adds the two parts, also over a deploy and a kill', async () => {
    const { club, run, drive, say, race } = await start();
    await run('time=100', { 11: [1, 21, 41], 21: [2, 23, 44], 9991: [50] });
    await say('/race pause');
    const paused = await drive({ 11: [65], 21: [70], 9991: [200] });
    assert.deepEqual([paused.state, paused.seconds, rowsOf(paused)], ['paused', 50, ['1. 11: 1/21', '2. 21: 1/23']]);
    await deploy(club.bridge, 'full', edit('amb-race', { name: 'heat' }));
    await club.bridge.stop('SIGKILL');
    await club.start();
    await eventually(async () => (await race()).state === 'paused');
    await say('/race resume countdown=60');
    club.passings = -Infinity;
    await drive({ 9992: [290], 11: [291, 311, 331, 351], 21: [292, 309, 326, 343] });
    const report = await eventually(async () => (await race()).state === 'finished' && race());
    assert.deepEqual(outcome(report), [['1. 21: 4/76', '2. 11: 4/82'], []]);
    assert.deepEqual([report.results[1].lineMs, report.results[1].lapsMs], [1000, [20_000, 21_000, 20_000, 20_000]]);
  });

  it("the decoder's clock steps forward an hour says so, and asks", async () => {
    const { club, run, race } = await start();
    await run('time=100', { 11: [1, 21, 41], 21: [2, 23, 44] });
    club.cross(11, club.atMs + 17_000, { skipsMs: 3_600_000 });
    const report = await eventually(async () => (await race()).state === 'finished' && race());
    assert.deepEqual([outcome(report), report.notes], [[['1. 11: 2/41', '2. 21: 2/44'], ['clock null']], ['clock']]);
  });

  it('a car is named and classed in mid-race gives it its laps from the start, and keeps them when it changes class', async () => {
    const { run, drive, say, race } = await start();
    await say('/class 21 Buggy');
    assert.deepEqual(askedIn(await run('time=100 class=Buggy', { 99: [1, 21, 41], 21: [2, 23, 44] })), ['stray 99']);
    await say({ command: 'name', transponder: '99', name: 'Dora', class: 'Buggy' });
    await eventually(async () => (await race()).results.length === 2);
    await drive({ 99: [61, 81, 101], 21: [65, 86, 107] });
    await eventually(async () => (await race()).state === 'finished');
    await say('/class 99 Touring');
    const report = await race();
    assert.deepEqual([outcome(report), report.results[0].driver], [[['1. 99: 5/101', '2. 21: 5/107'], []], 'Dora']);
  });
});

describe('a marshal at the desk', function () {
  this.timeout(60_000);
  needs('chromium');

  it('sets a grid, mends a wrong transponder in two taps while the race runs, and shows the red flag', async () => {
    const { club, drive, race, moveOn } = await start();
    await drive({ 11: [0], 12: [1], 21: [2], 31: [3] });
    const { page, button, go, done, errors } = await openDesk(club);
    const tv = await club.open('/amb/tv', { viewport: { width: 1920, height: 1080 } });
    await go('race');
    await page.getByText('Change the settings').click();
    await page.getByLabel('Name of the race').fill('B final');
    await page.getByLabel('Length').fill('1:40');
    await page.getByLabel('How do the cars start?').selectOption('gate');
    // Anna has two transponders, and is one button.
    for (const name of ['Ben', 'Cleo', 'Anna']) await button(name).click();
    await button('Move Anna up').click();
    await go('laps');
    await go('race');
    await page.getByText('1. Ben · 2. Anna · 3. Cleo').waitFor();
    await inspect(page, 'desk-race-grid');
    await button('Start the race').click();
    await tv.page.locator('.grid').getByText('Cleo').waitFor();
    assert.deepEqual(await tv.page.locator('.grid bdi').allTextContents(), ['Ben', 'Anna', 'Cleo']);
    await inspect(tv.page, 'race-tv-grid');

    moveOn();
    await drive({ 9992: [0], 99: [1, 21], 21: [2, 23], 31: [3, 25] });
    await page.locator('nav a[href="#/desk"]').click();
    await page.locator('.menu a[href="#/desk/race"]').click();
    await page.getByText('Not heard yet: Anna').waitFor();
    await inspect(page, 'desk-race-stray');
    await button('It is Anna').click();
    await done('99 counts for Anna');
    const { state, name, rules, results } = await race();
    assert.deepEqual(
      [state, name, rules.time, results[0].driver, results[0].laps],
      ['running', 'B final', 100, 'Anna', 1],
    );

    await button('Remember 99 for Anna').click();
    await button('Remember 99 for Anna').waitFor({ state: 'detached' });
    const { drivers } = await club.asMarshal('desk/drivers');
    assert.deepEqual(drivers.find((driver) => driver.name === 'Anna').entries[0].transponders, ['11', '12', '99']);
    await button('Red flag').click();
    await tv.page.getByText('Red flag', { exact: true }).waitFor();
    await inspect(tv.page, 'race-tv-red-flag');
    await button('Restart').click();
    await tv.page.getByText('to the start').waitFor();
    assert.deepEqual([errors, tv.errors], [[], []]);
  });
});
