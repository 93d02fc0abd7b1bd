import assert from 'node:assert/strict';
import { openMeeting, ranksOf } from '../../support/meeting';
import { laps } from '../../support/races';
import { openClub } from '../../support/whole-club';

const qualifyingOf = async (meeting) => ranksOf((await meeting.report()).classes[0].qualifying);
const GATE = 'time=60 start=gate finalstart=gate first=line countdown=0';

describe('a plan that changes', () => {
  it('scores a round that was cut short once it is completed after all', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=2 heat=2');
    await meeting.runNext();
    await meeting.command('finals');
    assert.deepEqual(await qualifyingOf(meeting), ['1. 1', '2. 2', '3. 3', '3. 4']);
    await meeting.command(`rerun ${await meeting.keyOf('A Round 1 Heat 2')}`);
    await meeting.runNext();
    assert.deepEqual(await qualifyingOf(meeting), ['1. 1: 0', '2. 2: 2', '3. 3: 3', '4. 4: 4']);
  });

  it('gives no points for a round of which a heat was skipped', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=2 heat=2');
    for (let race = 0; race < 3; race++) await meeting.runNext((car) => 21 - car / 10);
    await meeting.command(`skip ${await meeting.keyOf('A Round 2 Heat 2')}`);
    assert.deepEqual(await qualifyingOf(meeting), ['1. 4: 0', '2. 3: 2', '3. 2: 3', '4. 1: 4']);
  });

  it('lets another race go before a rerun, so that its drivers do not race back to back', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3], 'rounds=2');
    await meeting.plan('B', [4, 5, 6], 'rounds=2');
    for (let race = 0; race < 2; race++) await meeting.runNext();
    await meeting.command(`rerun ${await meeting.keyOf('B Round 1')}`);
    const toCome = (await meeting.report()).races.filter(({ state }) => state === 'waiting');
    assert.deepEqual(
      toCome.slice(0, 2).map(({ name, marshals }) => [name, marshals.length]),
      [
        ['A Round 2', 3],
        ['B Round 1', 3],
      ],
    );
  });

  it('says whom a late entry has moved to another heat', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=1 heat=4');
    assert.match(await meeting.command('enter 5'), /4 .*heat 2/);
  });

  it('changes the length, the size and the counted rounds of the races to come, and names a round that has begun', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4], 'rounds=4');
    for (let race = 0; race < 3; race++) await meeting.runNext();
    await assert.rejects(meeting.command('rounds 2'), /round 3 has begun/i);
    await meeting.command('plan class=A time=90 heat=2 count=3');
    assert.deepEqual((await meeting.toCome()).slice(0, 2), ['A Round 4 Heat 1: 1,2', 'A Round 4 Heat 2: 3,4']);
    assert.deepEqual(await qualifyingOf(meeting), ['1. 1: 0', '2. 2: 6', '3. 3: 9', '4. 4: 12']);
    await meeting.command('next');
    assert.equal(meeting.control.race.rules.time, 90);
  });

  it('regroups the heats from the next round, and leaves the rounds that have begun as they were', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3, 4, 5, 6], 'rounds=2 heat=3');
    await meeting.runNext();
    await meeting.command('plan class=A heat=6');
    assert.deepEqual((await meeting.toCome()).slice(0, 2), ['A Round 1 Heat 2: 4,5,6', 'A Round 2: 1,2,3,4,5,6']);
    await meeting.runNext();
    await meeting.command('plan class=A heat=2');
    await meeting.command(`rerun ${await meeting.keyOf('A Round 1 Heat 1')}`);
    assert.equal((await meeting.toCome())[0], 'A Round 1 Heat 1: 1,2,3');
  });

  it('gives no points for a round whose skipped heat has been emptied since', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2, 3], 'rounds=2 heat=2');
    await meeting.runNext();
    await meeting.command(`skip ${await meeting.keyOf('A Round 1 Heat 2')}`);
    await meeting.command('move 3 heat=1');
    assert.deepEqual(await qualifyingOf(meeting), ['1. 1', '2. 2', '3. 3']);
  });

  it('opens no meeting for a withdrawal or a list of classes, and lists none in which nothing was run', async () => {
    const meeting = openMeeting();
    await assert.rejects(meeting.command('withdraw 1'), { key: 'meeting.none' });
    await assert.rejects(meeting.command('plan class=Truck,Vintage'), /with=/);
    assert.equal(await meeting.report(), undefined);
    await meeting.plan('A', [1]);
    await meeting.command('end');
    await meeting.plan('A', [1]);
    await meeting.command('name Winter Cup, round 2');
    await meeting.runNext();
    await meeting.command('end');
    assert.deepEqual(
      (await meeting.office.meetings.list()).map(({ id, name }) => [id, name]),
      [[2, 'Winter Cup, round 2']],
    );
  });

  it('holds a final only for a question that could change its grid, and lets the other classes go on', async () => {
    const meeting = openMeeting();
    await meeting.plan('A', [1, 2], 'rounds=2 rank=run');
    await meeting.plan('B', [3, 4], 'rounds=0');
    await meeting.command('auto 600');
    const withMissedCrossing = async (lapSeconds) => {
      await meeting.command('next');
      meeting.drive((car) => laps(1, car === 1 ? lapSeconds : 10.9, 6).filter((_, lap) => car !== 1 || lap !== 3));
    };
    await withMissedCrossing(10.5);
    await withMissedCrossing(10.6);
    const live = () => meeting.office.meetings.shown();
    assert.deepEqual([live().next.label.class, live().awaitsAnswers], ['B', false]);
    await meeting.runNext();
    assert.deepEqual([live().next.label.class, live().awaitsAnswers], ['A', true]);
    // Once its better run counts, the other can no longer change the grid.
    await meeting.give('/race missed 1 race=1');
    await meeting.report();
    assert.deepEqual([live().awaitsAnswers, live().provisionalRaces], [false, 1]);
  });
});

describe("a club's next meeting", () => {
  async function afterOneNight() {
    const club = openClub();
    const classes = { 1: 'Buggy', 2: 'Buggy', 3: 'Buggy', 4: 'Buggy', 5: 'Truck', 6: '' };
    const drivers = Object.entries(classes).map(([car, name]) => ({
      transponder: car,
      name: `D${car}`,
      spoken: '',
      class: name,
    }));
    await club.say({ command: 'roster', drivers });
    await club.drive(
      Object.fromEntries(Object.keys(classes).map((car) => [car, laps(Number(car), 26 - Number(car), 1)])),
    );
    const options = { time: 60, start: 'gate', first: 'line', rounds: 1, heat: 2 };
    for (const [name, entries] of Object.entries({ Buggy: ['1', '2', '3', '4'], Truck: ['5'], '': ['6'] }))
      await club.say({ command: 'meeting', action: 'plan', class: name, options, entries });
    await club.run('/meeting next', (cars) => Object.fromEntries(cars.map((car) => [car, laps(1, 26 - car, 3)])));
    await club.say('/meeting end');
    club.wait(7 * 86_400);
    await club.drive({ 1: [1], 2: [2], 3: [3], 4: [4], 5: [5], 6: [6] });
    return club;
  }
  const heatsOf = async (club) =>
    (await club.meeting()).classes.map(
      (own) => `${own.class}: ${own.entries.map((each) => `${each.transponder}/${each.heat}`)}`,
    );

  it('seeds those who have only checked in by their stored best', async () => {
    const club = await afterOneNight();
    await club.say(`/meeting plan class=Buggy heat=2 ${GATE}`);
    assert.deepEqual(await heatsOf(club), ['Buggy: 4/1,3/1,2/2,1/2']);
  });

  it('is planned as last time with only the classless in the group that has no class', async () => {
    const club = await afterOneNight();
    await club.say('/meeting repeat');
    assert.deepEqual(await heatsOf(club), ['Buggy: 4/1,3/1,2/2,1/2', 'Truck: 5/1', ': 6/1']);
  });

  it('is planned as last time with a class that is to share, which stops a merged driver from driving twice', async () => {
    const club = await afterOneNight();
    const entries = [
      { class: 'Truck', transponders: ['5'], host: 'Buggy' },
      { class: 'Buggy', transponders: ['1'] },
    ];
    await club.say({ command: 'meeting', action: 'repeat', entries });
    assert.equal((await club.meeting()).next.name, 'Buggy + Truck Round 1');
    await club.say('/rename D5 -> D1');
    await assert.rejects(club.say('/meeting next'), /D1 is in two classes that share this race/);
  });

  it('is planned as last time with the cars that are ticked', async () => {
    const club = await afterOneNight();
    await club.say({
      command: 'meeting',
      action: 'repeat',
      entries: [{ class: 'Buggy', transponders: ['1', '4', '7'] }],
    });
    assert.deepEqual(await heatsOf(club), ['Buggy: 4/1,1/1,7/2']);
  });
});
