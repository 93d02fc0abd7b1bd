import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tablesOf } from '../../../nodes/contract/meeting';
import { openMeeting, ranksOf } from '../../support/meeting';
import { captures, needs } from '../../support/needs';

const carsOf = (rows) => rows.map(({ transponder }) => Number(transponder));
const overallOf = async (meeting, index = 0) => carsOf((await meeting.report()).classes[index].overall);
const highestWins = (car) => 21 - car / 10;

describe('bump-ups', () => {
  async function afterTheBFinal(options = '') {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4, 5, 6, 7, 8], `rounds=0 heat=4 bump=2 ${options}`);
    await meeting.runNext(highestWins);
    return meeting;
  }

  it('show the places that are to be won, fill them at the back, and rank each driver in their highest final', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4, 5, 6, 7, 8], 'rounds=0 heat=4 bump=2');
    assert.deepEqual(
      (await meeting.report()).races.map(({ name, openPlaces }) => `${name}: ${openPlaces}`),
      ['A B Final: 0', 'A A Final: 2'],
    );
    await meeting.runNext(highestWins);
    assert.deepEqual(await meeting.toCome(), ['A A Final: 1,2,3,4,8,7']);
    const lastOf = (kind) => meeting.events.findLast(({ event }) => event === kind);
    assert.deepEqual(carsOf(lastOf('risen').drivers), [8, 7]);
    assert.deepEqual(carsOf(lastOf('next-race').marshals), [5, 6]);
    assert.equal((await meeting.report()).classes[0].isComplete, false);
    await meeting.runNext((car) => (car === 7 ? 20 : 20 + car / 10));
    const [{ overall }] = (await (await meeting.restart()).report()).classes;
    assert.deepEqual(
      overall.map(({ place, transponder, final }) => `${place}. ${transponder} in ${final}`),
      ['1. 7 in 1', '2. 1 in 1', '3. 2 in 1', '4. 3 in 1', '5. 4 in 1', '6. 8 in 1', '7. 6 in 2', '8. 5 in 2'],
    );
  });

  it('replace a riser who withdraws or is disqualified', async () => {
    const meeting = await afterTheBFinal();
    await meeting.command('withdraw 8');
    assert.deepEqual(await meeting.toCome(), ['A A Final: 1,2,3,4,7,6']);
    await meeting.give('/race disqualify 7');
    assert.deepEqual(await meeting.toCome(), ['A A Final: 1,2,3,4,6,5']);
  });

  it('follow a correction until the higher final has started', async () => {
    const meeting = await afterTheBFinal();
    await meeting.give('/race penalty 7 laps=1');
    assert.deepEqual(await meeting.toCome(), ['A A Final: 1,2,3,4,8,6']);
    await meeting.runNext();
    await meeting.give('/race undo race=1');
    assert.deepEqual(await overallOf(meeting), [1, 2, 3, 4, 6, 8, 7, 5]);
  });

  it('finish all legs of the lower final first, and keep its risers from marshalling in between', async () => {
    const meeting = await afterTheBFinal('legs=2');
    await meeting.plan('B', [11, 12], 'rounds=0');
    const ofA = async () => (await meeting.toCome()).filter((line) => line.startsWith('A '));
    assert.deepEqual(await ofA(), ['A B Final Leg 2: 5,6,7,8', 'A A Final Leg 1: 1,2,3,4', 'A A Final Leg 2: 1,2,3,4']);
    await meeting.command(`order ${await meeting.keyOf('B A Final')} before=${await meeting.keyOf('A A Final Leg 1')}`);
    await meeting.runNext(highestWins);
    const { races, classes } = await meeting.report();
    const between = races.find(({ name }) => name === 'B A Final');
    assert.deepEqual(carsOf(classes[0].entries.filter(({ entry }) => between.marshals.includes(entry))), [5, 6]);
    assert.deepEqual(await ofA(), ['A A Final Leg 1: 1,2,3,4,8,7', 'A A Final Leg 2: 1,2,3,4,8,7']);
  });

  for (const [way, moveUp] of Object.entries({
    'by a move': (meeting) => meeting.command('move 6 final=A').then(() => meeting.command('next')),
    'by entering the race': (meeting) => meeting.command('next'),
  }))
    it(`let a driver who was moved up ${way} win the A final`, async () => {
      const meeting = openMeeting();
      await meeting.plan('A', [1, 2, 3, 4, 5, 6], 'rounds=0 heat=3');
      await meeting.runNext(highestWins);
      await moveUp(meeting);
      meeting.drive((car) => [1, 21, 41, 61 + (car === 6 ? 0 : car)], [1, 2, 3, 6]);
      await meeting.give('/race enter 6');
      assert.deepEqual(await overallOf(meeting), [6, 1, 2, 3, 5, 4]);
    });

  describe('on published ladders', function () {
    this.timeout(60_000);
    needs('captures');

    it('give the overall order of all five', async () => {
      const { ladders } = JSON.parse(readFileSync(join(captures, 'season.json'), 'utf8'));
      for (const { finals, overall } of ladders) {
        const members = finals.map((order, index) => order.filter((driver) => driver !== finals[index + 1]?.[0]));
        const meeting = openMeeting();
        await meeting.plan(
          'Kart',
          members.flatMap((each) => each.toSorted()),
          'rounds=0 heat=31 bump=1',
        );
        await meeting.command(`finals sizes=${members.map(({ length }) => length)}`);
        for (const order of finals.toReversed()) await meeting.runNext((car) => 20 + order.indexOf(car) / 100);
        const [own] = (await meeting.report()).classes;
        assert.deepEqual(
          own.overall.map(({ place, transponder }) => [place, Number(transponder)]),
          overall.map((driver, index) => [index + 1, driver]),
        );
      }
      assert.equal(ladders.length, 5);
    });
  });
});

describe('classes that share their races', () => {
  it('run in the same heats and finals, and are ranked apart', async () => {
    const meeting = openMeeting();
    await meeting.plan('Truck', [1, 3], 'rounds=1');
    await meeting.command('plan class=Vintage with=Truck');
    for (const car of [2, 4]) await meeting.command(`enter ${car} class=Vintage`);
    assert.deepEqual(await meeting.toCome(), ['Truck + Vintage Round 1: 1,3,2,4', 'Truck + Vintage A Final: 1,3,2,4']);
    await meeting.runNext(highestWins);
    await meeting.runNext();
    assert.deepEqual(
      (await meeting.report()).classes.map(({ qualifying, overall }) => [ranksOf(qualifying), ranksOf(overall)]),
      [
        [
          ['1. 3: 0', '2. 1: 2'],
          ['1. 1: 1', '2. 3: 2'],
        ],
        [
          ['1. 4: 0', '2. 2: 2'],
          ['1. 2: 1', '2. 4: 2'],
        ],
      ],
    );
  });

  it('take no bump-up from each other', async () => {
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2, 3, 4, 5, 6], 'rounds=0 heat=4 bump=1');
    await meeting.command('plan class=Truck with=Buggy');
    for (const car of [7, 8]) await meeting.command(`enter ${car} class=Truck`);
    await meeting.runNext(highestWins);
    assert.deepEqual(await meeting.toCome(), ['Buggy + Truck A Final: 1,2,3,4,6']);
  });

  it('can part before their first race, and not join after it or with a driver of both', async () => {
    const meeting = openMeeting();
    await meeting.plan('Truck', [1, 2], 'rounds=1');
    await meeting.plan('Vintage', [3], 'rounds=1');
    await meeting.plan('Buggy', [2], 'rounds=1');
    await assert.rejects(meeting.command('plan class=Buggy with=Truck'), /2 would be in two classes/);
    await meeting.command('plan class=Vintage with=Truck');
    await assert.rejects(meeting.command('enter 1 class=Vintage'), /1 would be in two classes/);
    await meeting.command('plan class=Vintage with=none');
    assert.ok((await meeting.toCome()).includes('Vintage Round 1: 3'));
    await meeting.runNext();
    await assert.rejects(meeting.command('plan class=Vintage with=Truck'), { key: 'meeting.sharesTooLate' });
  });
});

describe('the finals of a meeting', () => {
  it('can have legs for the A final only', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=0 heat=2 legs=3 lowerlegs=1');
    assert.deepEqual(await meeting.toCome(), [
      'A B Final: 3,4',
      'A A Final Leg 1: 1,2',
      'A A Final Leg 2: 1,2',
      'A A Final Leg 3: 1,2',
    ]);
  });

  it('take a place from the director once they are run, also after the end, and say so', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3], 'rounds=0');
    await assert.rejects(meeting.command('place 3 1'), { key: 'meeting.noOverallYet' });
    await meeting.runNext();
    await meeting.command('end');
    await assert.rejects(meeting.command('place 3 4'), { key: 'meeting.noSuchPlace' });
    await meeting.command('place 3 1');
    const undo = meeting.give.lastUndo;
    const [{ overall }] = (await meeting.report()).classes;
    assert.deepEqual(
      overall.map(({ place, transponder, isPlacedByHand }) => [place, transponder, isPlacedByHand]),
      [
        [1, '3', true],
        [2, '1', undefined],
        [3, '2', undefined],
      ],
    );
    await meeting.give(undo);
    assert.deepEqual(await overallOf(meeting), [1, 2, 3]);
  });

  it('keep the legs that have been run, and are not run again once their risers have raced', async () => {
    const meeting = openMeeting();
    await assert.rejects(meeting.plan('A', [], 'legs=1 lowerlegs=2'), /lowerlegs is 2/);
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=0 heat=2 legs=2 lowerlegs=1 bump=1');
    for (let race = 0; race < 3; race++) await meeting.runNext();
    for (const legs of ['legs=1', 'lowerlegs=2'])
      await assert.rejects(meeting.command(`plan class=A ${legs}`), { key: 'meeting.finalIsRun' });
    await assert.rejects(meeting.command(`rerun ${await meeting.keyOf('A B Final')}`), /have risen from that final/);
  });

  it('fill no free seat from below a final that has been run', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4, 5, 6, 7, 8, 9], 'rounds=0 heat=3');
    await meeting.command(`skip ${await meeting.keyOf('A C Final')}`);
    await meeting.runNext();
    await meeting.command('withdraw 1');
    assert.deepEqual(await meeting.toCome(), ['A A Final: 2,3']);
  });

  it('give no result while heats are to come, though they are skipped', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2], 'rounds=2');
    await meeting.command(`skip ${await meeting.keyOf('A A Final')}`);
    const [{ isComplete, overall }] = (await meeting.report()).classes;
    assert.deepEqual([isComplete, overall], [false, []]);
  });

  it('are one table where the director has placed a driver among those of another final', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=0 heat=2');
    for (let race = 0; race < 2; race++) await meeting.runNext();
    await meeting.command('place 3 1');
    assert.deepEqual(
      tablesOf((await meeting.report()).classes[0].overall).map(({ final, rows }) => [final, carsOf(rows)]),
      [[null, [3, 1, 2, 4]]],
    );
  });

  it('stand when the winner goes home', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3], 'rounds=1');
    for (let race = 0; race < 2; race++) await meeting.runNext();
    await meeting.command('withdraw 1');
    const [{ overall, qualifying, outdatedFinals }] = (await meeting.report()).classes;
    assert.deepEqual([carsOf(overall), carsOf(qualifying), outdatedFinals], [[1, 2, 3], [1, 2, 3], []]);
  });

  for (const sizes of ['8,6', '10,4'])
    it(`have the sizes ${sizes} that were asked for, with a driver who was moved`, async () => {
      const meeting = openMeeting();
      await meeting.plan(
        'A',
        Array.from({ length: 14 }, (_, index) => index + 1),
        'rounds=1',
      );
      await meeting.command('move 14 final=A');
      assert.match(await meeting.command(`finals sizes=${sizes}`), new RegExp(sizes.replace(',', ', ')));
      const [lower, higher] = (await meeting.toCome()).map((line) => line.split(': ')[1].split(','));
      assert.deepEqual([`${higher.length},${lower.length}`, higher.at(-1)], [sizes, '14']);
    });

  it('leave the result to qualifying where they are not run', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=1 heat=2');
    for (let race = 0; race < 2; race++) await meeting.runNext(highestWins);
    await meeting.runNext();
    await meeting.command('end');
    const [{ overall, unrunFinals, isComplete }] = (await meeting.report()).classes;
    assert.deepEqual([ranksOf(overall), unrunFinals, isComplete], [['1. 4', '2. 3', '3. 1: 1', '4. 2: 2'], [1], true]);
  });
});
