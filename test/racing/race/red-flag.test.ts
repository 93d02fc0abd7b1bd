import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { cleanUp } from '../../support/cleanup';
import { fakeMonotonic, gapIn, openRace } from '../../support/race';
import { askedIn, laps } from '../../support/races';
import { check } from '../../support/track';

/** Drives a race from 0 s up to its red flag. */
async function flagged(options, cars, flagSeconds) {
  fakeMonotonic();
  const race = openRace();
  race.cross(9991, options.includes('gate') ? -1 : 0);
  await race.command(`start ${options} drivers=${Object.keys(cars)}`);
  const before = Object.entries(cars).map(([car, times]) => [car, times.filter((time) => time <= flagSeconds)]);
  race.drive({ 9992: [0], ...Object.fromEntries(before), 9991: [flagSeconds] });
  await race.command('pause');
  return race;
}

/** Restarts at 1,000 s on the decoder's clock. The crossings count from then. */
async function restarted(race, cars) {
  race.cross(9991, 1000);
  const reply = await race.command('resume countdown=0');
  race.drive(Object.fromEntries(Object.entries(cars).map(([car, times]) => [car, times.map((time) => 1000 + time)])));
  return reply;
}

describe('a red flag', () => {
  const CLOSE = { 1: laps(1, 20, 20), 2: laps(1.5, 20, 20) };

  it('between two cars costs the second no lap, and the quicker one wins', async () => {
    const race = await flagged('time=300', CLOSE, 141.2);
    assert.deepEqual(await race.result(), ['1. 1: 6/121', '2. 2: 6/121.5']);
    await restarted(race, { 1: laps(1, 21, 8), 2: laps(1.5, 20, 8) });
    const { questions, redFlags } = await race.report();
    assert.deepEqual(
      [await race.result(), questions, redFlags],
      [['1. 2: 14/283', '2. 1: 14/290'], [], [{ atMs: 141_200, countedToMs: 121_000 }]],
    );
    assert.deepEqual(await (await race.restart()).result(), ['1. 2: 14/283', '2. 1: 14/290']);
  });

  it('gives no lap to a car that was overtaken on the lap before it', async () => {
    const cars = { 1: [1, 21, 41, 61, 82, 101], 2: [2, 22, 42, 62, 81, 102], 3: laps(3, 20, 5) };
    const race = await flagged('time=300', cars, 110);
    assert.deepEqual(await race.result(), ['1. 2: 4/81', '2. 1: 4/82', '3. 3: 4/83']);
  });

  it('takes no finish back in a staggered heat, though the last car to leave had time left', async () => {
    const race = await flagged('time=200 start=staggered', { 1: laps(1, 20, 10), 2: laps(15, 21, 9) }, 205);
    assert.deepEqual(await race.result(), ['1. 1: 10/200', '2. 2: 9/189']);
  });

  it('asks nothing about a car that waits for its staggered restart', async () => {
    const cars = { 1: laps(1, 20, 9), 2: laps(2, 21, 9), 3: laps(3, 26, 9) };
    const race = await flagged('time=200 start=staggered', cars, 195);
    await restarted(race, { 9991: [1] });
    const { questions, remarks } = await race.report();
    assert.deepEqual([questions, remarks], [[], []]);
  });

  it("restarts at the gate's pulse though a car has jumped it, and not at a pulse once the field has left", async () => {
    const race = await flagged('time=200 start=gate', CLOSE, 110);
    await restarted(race, { 9992: [40, 70], 1: [41, 61, 81], 2: [39, 59.5, 79.5] });
    assert.deepEqual(
      [await race.result(), askedIn(await race.report())],
      [['1. 2: 6/121', '2. 1: 6/122'], ['jump-start 2']],
    );
  });

  it('has the laps that it takes away driven again in a race by laps', async () => {
    const race = await flagged('laps=9', CLOSE, 141.2);
    await restarted(race, { 1: laps(1, 21, 4), 2: laps(1.5, 20, 4) });
    assert.deepEqual(await race.result(), ['1. 2: 9/183', '2. 1: 9/185']);
  });

  it('gives each car of a staggered heat its whole time, and puts the clock back', async () => {
    const race = await flagged('time=120 start=staggered', { 1: laps(0, 20, 9), 2: laps(10, 21, 9) }, 85);
    assert.deepEqual(await race.result(), ['1. 1: 2/40', '2. 2: 2/42']);
    await restarted(race, { 1: laps(5, 20, 1), 2: laps(7, 21, 1) });
    assert.equal((await race.report()).seconds, 40 + 28);
    race.drive({ 1: laps(1045, 20, 3), 2: laps(1049, 21, 3) });
    assert.deepEqual([await race.result(), (await race.report()).questions], [['1. 1: 6/120', '2. 2: 6/126'], []]);
  });

  it('does not take a car that had yet to leave a staggered start for one whose start was missed', async () => {
    const race = await flagged('time=120 start=staggered', { 1: [1], 2: [] }, 2);
    await restarted(race, { 1: laps(1, 20, 6), 2: laps(3, 21, 6) });
    assert.deepEqual([await race.result(), askedIn(await race.report())], [['1. 1: 6/120', '2. 2: 6/126'], []]);
  });

  it('asks about a leader who was missed before the order is called, and warns if nobody answers', async () => {
    const race = await flagged('time=300', { 1: [1, 21, 41, 61, 81, 100], 2: laps(2, 20, 9), 3: laps(3, 20, 9) }, 138);
    const report = await race.report();
    assert.deepEqual(askedIn(report), ['missed-flag 1']);
    assert.match(await race.command('resume countdown=20'), /its order may be wrong; open questions: 1/);
    await race.command('pause');
    await race.give({ command: 'race', ...report.questions[0].answers[0] });
    assert.deepEqual(
      [await race.result(), askedIn(await race.report())],
      [['1. 1: 5/100', '2. 2: 5/102', '3. 3: 5/103'], []],
    );
  });

  it('asks about a car whose counted crossing was missed, and not about one that is only slow', async () => {
    const race = await flagged('time=300', { 1: laps(1, 20, 9), 2: laps(2, 20, 4), 3: laps(9, 30, 3) }, 125);
    assert.deepEqual(
      [await race.result(), askedIn(await race.report())],
      [['1. 1: 5/101', '2. 2: 4/82', '3. 3: 3/99'], ['missed-flag 2']],
    );
    await race.command('missed 2');
    assert.equal((await race.result())[1], '2. 2: 5/102');
  });

  it('is counted back from a car that is running, though a stopped one has more laps', async () => {
    const race = await flagged('time=900', { 1: laps(1, 20, 12), 2: laps(2, 20, 5) }, 250);
    await restarted(race, { 1: [1, 21], 2: laps(2, 20, 5), 9991: [110] });
    await race.command('pause');
    assert.deepEqual(await race.result(), ['1. 1: 12/242', '2. 2: 9/184']);
  });

  it('takes no finish back once the leader has had it, and gives the others the whole grace', async () => {
    const race = await flagged('time=120 grace=30', { 1: laps(1, 20, 6), 2: laps(2, 20, 6), 3: laps(15, 22, 4) }, 140);
    assert.deepEqual(await race.result(), ['1. 1: 6/121', '2. 2: 6/122', '3. 3: 4/103']);
    await restarted(race, { 3: [1, 23] });
    assert.deepEqual([(await race.report()).state, (await race.result())[2]], ['finished', '3. 3: 5/126']);
  });

  it("asks about the leader's last crossing if that would give another order", async () => {
    const race = await flagged('time=300', { 1: laps(1, 20, 4), 2: [2, 22, 42, 62, 85], 3: [3, 23, 43, 63, 83] }, 102);
    assert.deepEqual(askedIn(await race.report()), ['missed-flag 1']);
    await race.command('missed 1');
    assert.deepEqual(await race.result(), ['1. 1: 4/81', '2. 3: 4/83', '3. 2: 4/85']);
  });

  it('takes a crossing that was missed before it after a staggered restart too', async () => {
    const race = await flagged('time=200 start=staggered', { 1: laps(1, 20, 6), 2: laps(2, 20.5, 3) }, 130);
    await restarted(race, { 1: [1, 21], 2: [2, 22] });
    const { questions, remarks } = await race.report();
    const answer = [...questions, ...remarks][0].answers[0];
    assert.match(await race.give({ command: 'race', ...answer }), /2 crossed at 102.5 s/);
    assert.equal((await race.result())[1], '2. 2: 6/122.5');
  });

  it('does not count back twice after a hole', async () => {
    const race = await flagged('time=300', { 1: laps(1, 20, 6), 2: laps(2, 20, 6) }, 125);
    await race.give(race.give.lastUndo);
    race.cross(1, 181, { lastGap: gapIn(125, 181), gaps: 2 });
    await race.command('pause');
    await race.command('countback');
    assert.deepEqual(await race.result(), ['1. 1: 5/101', '2. 2: 5/102']);
  });

  it('offers a missed finish by the total that the result will show', async () => {
    const race = await flagged('time=120', { 1: laps(1, 20, 9), 2: laps(2, 20, 9), 3: laps(3, 20, 9) }, 70);
    await restarted(race, { 1: laps(1, 20, 2), 2: laps(2, 20, 3), 3: laps(3, 20, 3), 9991: [400] });
    const [answer] = (await race.report()).questions[0].answers;
    await race.give({ command: 'race', ...answer });
    assert.deepEqual([answer.seconds, (await race.result())[0]], [102, '1. 1: 5/102']);
  });

  it('can fall, more than once, before the decoder has timed any car', async () => {
    const wait = fakeMonotonic();
    const race = openRace();
    await race.command('start time=60 drivers=1');
    for (const [seconds, command] of [
      [3, 'pause'],
      [50, 'resume'],
      [2, 'pause'],
      [40, 'resume'],
    ]) {
      wait(seconds);
      await race.command(command);
    }
    assert.equal((await race.report()).seconds, 5);
    for (const [index, seconds] of [1, 20, 20, 20].entries()) {
      wait(seconds);
      race.cross(1, 501 + 20 * index);
    }
    const { state, redFlags } = await race.report();
    assert.deepEqual(
      [state, await race.result(), redFlags.map(({ atMs }) => atMs)],
      ['finished', ['1. 1: 3/61'], [3000, 5000]],
    );
  });

  it('counts each car to its last crossing in a race that release 3 stored', async () => {
    const race = await flagged('time=300', CLOSE, 141.2);
    await race.office.close();
    const path = join(
      race.folder,
      readdirSync(race.folder).find((name) => name.startsWith('race-')),
    );
    writeFileSync(path, readFileSync(path, 'utf8').replace('"counting":3', '"counting":2'));
    assert.deepEqual(await openRace({ folder: race.folder }).result(), ['1. 1: 7/141', '2. 2: 6/121.5']);
  });

  it('fuzz: at any moment leaves cars that are on one lap on one lap, in their order on the road', async function () {
    this.timeout(60_000 * Number(process.env.AMB_FUZZ_FACTOR ?? 1));
    const property = fc.asyncProperty(
      fc.constantFrom('grid', 'gate', 'staggered'),
      fc.constantFrom('time=200 finish=own', 'time=200 finish=leader', 'laps=10'),
      fc.constantFrom(1, 15),
      fc.uniqueArray(fc.integer({ min: 0, max: 400 }), { minLength: 2, maxLength: 6 }),
      fc.integer({ min: 1, max: 1990 }),
      fc.option(fc.integer({ min: 1, max: 600 })),
      async (start, finish, runSeconds, behind, flagTenths, secondFlagTenths) => {
        // Each car is slower than the one before it, and all stay within half a lap.
        const gaps = behind.toSorted((a, b) => a - b).map((hundredths) => hundredths / 100);
        const field = Object.fromEntries(gaps.map((gap, car) => [car + 1, laps(runSeconds + gap, 20 + gap / 10, 12)]));
        const assertOnOneLap = async (race) => {
          const { results, questions } = await race.report();
          assert.deepEqual(
            results.map(({ transponder }) => transponder),
            Object.keys(field),
          );
          assert.deepEqual([new Set(results.map((row) => row.laps)).size, questions], [1, []]);
        };
        const flagSeconds = Math.min(flagTenths / 10, finish === 'laps=10' ? 190 : 199);
        fc.pre(start !== 'staggered' || flagSeconds > runSeconds + gaps[0]);
        const race = await flagged(`start=${start} ${finish}`, field, flagSeconds);
        await assertOnOneLap(race);
        if (secondFlagTenths === null || flagSeconds > 100) return;

        const until = secondFlagTenths / 10;
        const driven = Object.entries(field).map(([car, times]) => [car, times.filter((time) => time <= until)]);
        await restarted(race, { ...Object.fromEntries(driven), 9991: [until] });
        await race.command('pause');
        await assertOnOneLap(race);
      },
    );
    await check(property.afterEach(cleanUp), 200);
  });

  it('fuzz: leaves cars that overtake each other on one lap', async function () {
    this.timeout(60_000 * Number(process.env.AMB_FUZZ_FACTOR ?? 1));
    const behindOnEachLap = fc.array(fc.integer({ min: 0, max: 300 }), { minLength: 10, maxLength: 10 });
    const property = fc.asyncProperty(
      fc.constantFrom('grid', 'gate', 'staggered'),
      fc.array(behindOnEachLap, { minLength: 2, maxLength: 5 }),
      fc.integer({ min: 50, max: 1790 }),
      async (start, cars, flagTenths) => {
        const crossings = cars.map((behind) => behind.map((hundredths, lap) => 1 + 20 * lap + hundredths / 100));
        const field = Object.fromEntries(crossings.map((times, car) => [car + 1, times]));
        const race = await flagged(`start=${start} time=200`, field, flagTenths / 10);
        assert.equal(new Set((await race.report()).results.map((row) => row.laps)).size, 1);
      },
    );
    await check(property.afterEach(cleanUp), 100);
  });
});
