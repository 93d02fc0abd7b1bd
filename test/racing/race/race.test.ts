import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sinon from 'sinon';
import { Names } from '../../../nodes/racing/names';
import { Trackside } from '../../../nodes/racing/trackside';
import { cleanUp, scratchFolder } from '../../support/cleanup';
import { fakeMonotonic, gapIn, gateRace, openRace } from '../../support/race';
import { askedIn } from '../../support/races';
import { check, pick } from '../../support/track';

describe('a race', () => {
  const FIELD = { 1: [2, 22, 42, 59, 79, 99], 2: [3, 32, 61, 90, 119], 3: [4, 25] };

  it('ends for each car at its own first crossing after the time, and ranks one that stopped by its laps', async () => {
    assert.deepEqual(await (await gateRace('time=60', FIELD)).result(), ['1. 1: 4/79', '2. 2: 2/61', '3. 3: 1/25']);
  });

  it('under the leader rule gives a car that crosses before the leader another lap', async () => {
    assert.deepEqual(await (await gateRace('time=60 finish=leader', FIELD)).result(), [
      '1. 1: 4/79',
      '2. 2: 3/90',
      '3. 3: 1/25',
    ]);
  });

  it('by laps ends when the first car has them, and the others finish the lap that they are on', async () => {
    assert.deepEqual(await (await gateRace('laps=2', FIELD)).result(), ['1. 1: 2/42', '2. 2: 2/61', '3. 3: 1/25']);
  });

  it('takes the first crossing as lap 0 or lap 1 as told', async () => {
    const laps = async (first) =>
      (await (await gateRace(`time=20 first=${first}`, { 1: [2, 22], 2: [12, 32] })).report()).results
        .map((car) => `${car.transponder}: ${car.lapsMs}`)
        .sort();
    assert.deepEqual(
      [await laps('auto'), await laps('lap'), await laps('line')],
      [
        ['1: 20000', '2: 20000'],
        ['1: 2000,20000', '2: 12000,20000'],
        ['1: 20000', '2: 20000'],
      ],
    );
  });

  it('counts a long lap, no double read, no parked car, no finish after the grace, and no latecomer', async () => {
    const parked = Array.from({ length: 60 }, (_, read) => 20 + 4 * read);
    const race = await gateRace('time=200 grace=30 first=lap', {
      1: [15, 17, 213],
      2: parked,
      3: [15, 230.001],
      4: [15, 230],
      5: [201, 220],
    });
    assert.deepEqual(await race.result(), ['1. 1: 2/213', '2. 4: 2/230', '3. 3: 1/15', '4. 2: 1/20']);
  });

  it('lets an exact tie share the place', async () => {
    assert.deepEqual(await (await gateRace('time=30', { 1: [20, 40], 2: [21, 40], 3: [21, 41] })).result(), [
      '1. 1: 2/40',
      '1. 2: 2/40',
      '3. 3: 2/41',
    ]);
  });

  it('when staggered runs a clock for each car, and is ordered by the predicted result meanwhile', async () => {
    const race = openRace();
    await race.command('start time=70 start=staggered');
    race.drive({ 1: [0, 21, 42], 2: [15, 35] });
    const running = (await race.report()).results.map(({ transponder, laps, predicted }) => [
      transponder,
      laps,
      predicted,
    ]);
    assert.deepEqual(running, [
      ['2', 1, { laps: 4, totalMs: 80_000 }],
      ['1', 2, { laps: 4, totalMs: 84_000 }],
    ]);
    race.drive({ 1: [63, 84], 2: [55, 75, 100] });
    assert.deepEqual([await race.result(), (await race.report()).state], [['1. 1: 4/84', '2. 2: 4/85'], 'finished']);
  });

  it('from a grid puts the tone on the decoder’s clock by the passing that came quickest', async () => {
    const wait = fakeMonotonic();
    const race = openRace();
    race.cross(1, 100);
    wait(5.4);
    race.cross(2, 105);
    wait(4.6);
    await race.command('start laps=1 first=line');
    race.cross(2, 109.9);
    race.drive({ 1: [112, 133.5] });
    assert.deepEqual(await race.result(), ['1. 1: 1/23.5']);
  });

  it('says that its name has been cut short, and refuses a class that no driver can have', async () => {
    const race = openRace();
    await assert.rejects(race.command(`start class=${'x'.repeat(81)}`), /longer than 80/);
    assert.match(await race.command(`start name=${'x'.repeat(81)}`), /its name was cut to 80 characters/);
  });

  it('can be limited to a class, or to chosen drivers', async () => {
    sinon.stub(Names.prototype, 'isEntered').callsFake((car, name) => car === '2' && name === 'stock "10"');
    const cars = async (options) =>
      (await (await gateRace(`time=60 ${options}`, FIELD)).report()).results.map((car) => car.transponder);
    assert.deepEqual([await cars('class="stock ""10"""'), await cars('drivers=3,1')], [['2'], ['1', '3']]);
  });

  it('is not ended by silence while the link may be cut, but is once the decoder is heard', async () => {
    const wait = fakeMonotonic();
    const link = { heardAtMs: performance.now() };
    sinon.stub(Trackside.prototype, 'heardAtMs').get(() => link.heardAtMs);
    const race = await gateRace('time=60', { 1: [20, 40] });
    wait(600);
    assert.equal((await race.report()).state, 'running');
    link.heardAtMs = performance.now();
    assert.equal((await race.report()).state, 'finished');
  });

  it('says on its result that passings were lost, that the decoder rebooted, or that cars were too quick', async () => {
    const notes = async (then, cars = { 1: [20, 40] }) => {
      const race = await gateRace('time=60', cars);
      await then(race);
      return pick(await (await race.restart()).report(), ['state', 'notes']);
    };
    assert.deepEqual(
      [
        await notes((race) => race.cross(1, 80, { lastGap: gapIn(40, 80) })),
        await notes((race) => race.cross(1, 3, { epoch: 6, gaps: 2 })),
        await notes((race) => race.cross(1, 3, { epoch: 6, gaps: 2 }), { 1: [20, 61] }),
        await notes((race) => race.command('stop'), { 1: [12, 20, 28, 36, 44, 52, 59.9] }),
      ].map(({ state, notes }) => `${state} ${notes}`),
      ['finished gap', 'finished clock', 'finished ', 'finished joined,stopped'],
    );
  });

  it('offers a doubled lap, takes corrections, keeps them over a restart, and undoes each', async () => {
    let race = await gateRace('time=90', {
      1: [20, 40, 80, 100],
      2: [21, 42, 53, 63, 84, 105],
      3: [22, 44, 66, 88, 110],
    });
    const before = await race.result();
    assert.deepEqual(
      (await race.report()).results.map((car) => `${car.transponder}: ${car.doubled}`),
      ['2: ', '3: ', '1: 3'],
    );
    for (const line of ['add 1 3', 'remove 2 3', 'penalty 1 seconds=7,5']) await race.command(line);
    assert.deepEqual(await race.result(), ['1. 2: 5/105', '2. 1: 5/107.5', '3. 3: 5/110']);
    await race.command('start time=5');
    race = await race.restart();
    for (const line of ['penalty 1 laps=1 race=1', 'disqualify 2 race=1']) await race.command(line);
    assert.deepEqual(await race.result(1), ['1. 3: 5/110', '2. 1: 4/107.5', 'null. 2: 5/105']);
    for (const number of [2, 1, '', '', '']) await race.command(`undo ${number} race=1`);
    assert.deepEqual(await race.result(1), before);
  });

  it('names what is wrong with a command, and changes nothing', async () => {
    const race = await gateRace('time=90', FIELD);
    for (const [line, cause] of Object.entries({
      start: /is running/,
      'start tme=5': /"tme=" is unknown/,
      'start time=5 laps=5': /either/,
      'start time=0': /from 1 to 86400/,
      'add 7 1': /7 is not in race 1/,
      'remove 3 9': /no lap 9/,
      'penalty 1': /usage/,
      undo: /no such correction/,
      'disqualify 1 race=4': /no race 4/,
      constructor: /usage/,
    }))
      await assert.rejects(race.command(line), cause);
    assert.deepEqual((await race.report()).corrections, []);
  });

  it('can be abandoned and brought back, also when it has finished, and misses no crossing meanwhile', async () => {
    let race = await gateRace('time=60', { 1: [20] });
    await race.command('abandon');
    race.drive({ 1: [40, 61] });
    assert.equal((await race.report()).state, 'abandoned');
    await race.give(race.give.lastUndo);
    assert.deepEqual([(await race.report()).state, await race.result()], ['finished', ['1. 1: 3/61']]);
    await race.command('abandon');
    race = await race.restart();
    await race.command('undo');
    assert.equal((await race.report()).state, 'finished');
  });

  it("is corrected although another race's file is damaged or cannot be read", async () => {
    const folder = scratchFolder();
    let race = await gateRace('time=60', { 1: [20, 40, 61] }, { folder });
    await race.office.close();
    writeFileSync(join(folder, 'race-000002.jsonl'), '\0\0\0');
    mkdirSync(join(folder, 'race-000003.jsonl'));
    race = openRace({ folder });
    await race.command('penalty 1 seconds=5 race=1');
    assert.deepEqual([await race.result(1), await race.command('start')], [['1. 1: 3/66'], 'race 4 is started']);
  });

  it('stands still under a red flag, counts down to the restart in the order of the result, and adds the parts', async () => {
    const wait = fakeMonotonic();
    const race = openRace();
    race.cross(9991, 0);
    await race.command('start time=75 drivers=1,2');
    race.drive({ 1: [1, 22, 43], 2: [2, 21, 40], 9991: [45] });
    await race.command('pause');
    wait(240);
    race.cross(1, 270);
    assert.deepEqual(pick(await race.report(), ['state', 'seconds']), { state: 'paused', seconds: 45 });
    race.events.length = 0;
    await race.command('resume countdown=20');
    await race.command('pause');
    await race.command('resume countdown=0');
    assert.deepEqual(
      race.events
        .slice(0, 4)
        .map(({ event, drivers }) => `${event} ${drivers?.map(({ transponder }) => transponder) ?? ''}`),
      ['order 2,1', 'countdown ', 'pause ', 'start '],
    );
    race.drive({ 2: [271, 290, 309], 1: [272, 293, 314] });
    assert.deepEqual(await race.result(), ['1. 2: 3/60', '2. 1: 3/66']);
  });

  it('asks about a false crossing that took the flag, although the lap that shows it came after the finish', async () => {
    const race = await gateRace('time=75', { 1: [2, 22, 42, 62, 77.5, 82], 2: [1, 21, 41, 61, 81] }, { minLapTime: 4 });
    assert.deepEqual(askedIn(await race.report()), ['half-lap 1']);
  });

  it('goes on as if nothing had been when a red flag is undone', async () => {
    const race = await gateRace('time=60', { 1: [20] });
    await race.command('pause');
    race.cross(1, 40);
    await race.give(race.give.lastUndo);
    race.cross(1, 61);
    assert.deepEqual(await race.result(), ['1. 1: 3/61']);
  });

  it("notices a small step of a clock that has kept pace with the host's", async () => {
    const wait = fakeMonotonic();
    const race = await gateRace('time=300', {});
    for (const seconds of [20, 40, 60, 80, 130]) {
      wait(20);
      race.cross(1, seconds);
    }
    assert.deepEqual([await race.result(), (await race.report()).notes], [['1. 1: 4/80'], ['clock']]);
  });

  it('says that a gap is predicted for as long as it is', async () => {
    const race = openRace();
    await race.command('start time=65 start=staggered');
    const gaps = async () =>
      (await race.report()).results.map(({ laps, lapsDown, gapIsPredicted }) => [laps, lapsDown, gapIsPredicted]);
    race.drive({ 1: [0, 21, 42], 2: [2, 24, 46] });
    assert.deepEqual((await gaps())[1], [2, 1, true]);
    race.drive({ 1: [63, 84], 2: [68] });
    assert.deepEqual((await gaps())[1], [3, 1, false]);
  });

  it('is not changed by a question about it', async () => {
    const race = await gateRace('time=60', { 1: [20, 40, 61] });
    const { version } = race.control.race;
    const { results } = await race.office.races.report(1);
    assert.deepEqual(
      [results[0].laps, race.control.race.version, race.events.map(({ event }) => event)],
      [3, version, []],
    );
  });

  it('is abandoned if the power goes during the countdown', async () => {
    const race = openRace();
    await race.command('start countdown=10');
    assert.equal((await (await race.restart()).report()).state, 'abandoned');
  });

  it('announces nothing of a race that was left running when the power went', async () => {
    const race = await (await gateRace('time=60', { 1: [20, 40] })).restart();
    race.cross(1, 7 * 86_400);
    await race.report();
    assert.deepEqual(
      race.events.map(({ event, late }) => [event, late]),
      [['result', true]],
    );
  });

  it('puts out its events once each', async () => {
    const race = await gateRace('time=50', {});
    for (const [car, seconds] of [
      [1, 20],
      [2, 21],
      [2, 40],
      [1, 41],
      [2, 60],
      [1, 62],
      [2, 80],
    ]) {
      await race.report();
      race.cross(car, seconds);
    }
    await race.report();
    assert.deepEqual(
      race.events.map(({ event, transponder, seconds }) => `${event} ${transponder ?? seconds ?? ''}`.trim()),
      ['start', 'time 30', 'lead 1', 'time 10', 'lead 2', 'flag', 'finish 2', 'finish 1', 'result'],
    );
  });

  it('has the same result however passings are delayed, resent or cut by restarts', async function () {
    this.timeout(60_000);
    const car = fc.array(fc.integer({ min: 1500, max: 45_000 }), { minLength: 1, maxLength: 9 });
    const rules = fc.tuple(
      fc.constantFrom('time=60', 'laps=3'),
      fc.constantFrom('grid', 'staggered', 'gate'),
      fc.constantFrom('own', 'leader'),
      fc.constantFrom('auto', 'lap', 'line'),
    );
    const trouble = fc.array(
      fc.oneof({ weight: 6, arbitrary: fc.constant('none') }, fc.constantFrom('delay', 'resend', 'restart', 'look')),
      { minLength: 40, maxLength: 40 },
    );
    await check(
      fc
        .asyncProperty(
          fc.array(car, { minLength: 1, maxLength: 4 }),
          rules,
          trouble,
          async (cars, [length, start, finish, first], troubles) => {
            const wait = fakeMonotonic();
            const passings = cars
              .flatMap((laps, index) =>
                laps.map((_, lap) => [index + 1, laps.slice(0, lap + 1).reduce((a, b) => a + b) / 1000]),
              )
              .sort((a, b) => a[1] - b[1]);
            const all = [[9, -3], [9992, 0], ...passings, [8, 900]];
            const run = async (happenings) => {
              let race = openRace();
              race.cross(9, -10);
              wait(10);
              await race.command(`start ${length} start=${start} finish=${finish} first=${first} grace=30`);
              for (const [index, [transponder, seconds]] of all.entries()) {
                const happening = happenings[index];
                if (happening === 'delay') wait(100);
                if (happening === 'restart') race = await race.restart();
                if (happening === 'restart' || happening === 'resend')
                  for (const [again, at] of all.slice(0, index).slice(-5)) race.cross(again, at, { recovered: true });
                if (happening === 'look' || happening === 'delay') await race.report();
                race.cross(transponder, seconds, { recovered: happening === 'restart' });
              }
              const { state, notes, results } = await race.report();
              // Cars that stay away after a restart may have met a decoder that was off, which is rightly noted.
              return { state, notes: notes.filter((note) => note !== 'silent'), results };
            };
            assert.deepEqual(await run(troubles), await run([]));
          },
        )
        .afterEach(cleanUp),
      60,
    );
  });
});
