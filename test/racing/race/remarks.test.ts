import assert from 'node:assert/strict';
import { fakeMonotonic, gateRace, openRace } from '../../support/race';
import { askedIn, laps } from '../../support/races';
import { openClub } from '../../support/whole-club';

const END = { 9991: [900] };
const notedIn = ({ remarks }) => askedIn({ questions: remarks });
const without = (times, ...indexes) => times.filter((_, index) => !indexes.includes(index));

describe('what a race asks', () => {
  it('is a remark if it could move no place, with the same answers, and leaves the result final', async () => {
    const race = await gateRace('time=200', { 1: without(laps(1, 20, 10), 4), 2: laps(2, 30, 7), ...END });
    const report = await race.report();
    assert.deepEqual([askedIn(report), notedIn(report), report.provisional], [[], ['long-lap 1'], false]);
    await race.give({ command: 'race', ...report.remarks[0].answers[0] });
    assert.deepEqual([(await race.result())[0], notedIn(await race.report())], ['1. 1: 10/201', []]);
  });

  it('is a remark if the car cannot have been round in that time', async () => {
    const race = await gateRace('time=100', { 1: [1, 21, 41, 77, 97, 117], 2: laps(2, 20, 5), ...END });
    const report = await race.report();
    assert.deepEqual([askedIn(report), notedIn(report)], [[], ['long-lap 1']]);
  });

  it('is one question for laps that matter only together, which one tap answers and one Undo brings back', async () => {
    const race = await gateRace('time=200', {
      1: without(laps(1, 20, 10), 3, 7),
      2: laps(2, 22.2, 9),
      3: laps(3, 40, 5),
      ...END,
    });
    race.cross(9991, 901);
    await race.command('penalty 1 seconds=5');
    const [question, ...others] = (await race.report()).questions;
    assert.deepEqual([question.items.map(({ count }) => count), others], [[3, 6], []]);
    await race.give({ command: 'race', ...question.answers[0] });
    assert.deepEqual([(await race.result())[0], askedIn(await race.report())], ['1. 1: 10/206', []]);
    await race.give(race.give.lastUndo);
    assert.deepEqual((await race.report()).questions, [question]);
    await race.give({ command: 'race', ...question.answers.at(-1) });
    const report = await race.report();
    assert.deepEqual([(await race.result())[1], askedIn(report), notedIn(report)], ['2. 1: 8/206', [], []]);
  });

  it('takes a count by hand for a car that fell silent, and for one that was never heard', async () => {
    const race = await gateRace('time=200 drivers=1,2,3', { 1: laps(1, 20, 10), 2: laps(2, 19, 2), ...END });
    const report = await race.report();
    assert.deepEqual([askedIn(report), notedIn(report)], [[], ['stopped 2', 'unheard 3']]);
    await race.give({ command: 'race', ...report.remarks[0].answers[0], laps: 11, seconds: 211 });
    assert.match(await race.command('count 3 10 3:30.5'), /3 has 10 laps in 210.5 s, counted by hand/);
    const { results, remarks } = await (await race.restart()).report();
    assert.deepEqual(
      results.map(
        (row) =>
          `${row.transponder}: ${row.laps}/${row.totalMs} ${row.bestMs} ${row.untimed.length} ${row.lapsMs.at(-1)}`,
      ),
      ['2: 11/211000 19000 9 19000', '1: 10/201000 20000 0 20000', '3: 10/210500 null 10 21050'],
    );
    assert.deepEqual(remarks, []);
  });

  it('shows only the last count of a car', async () => {
    const race = await gateRace('time=60 drivers=1,2', { 1: laps(1, 20, 3), 9991: [300] });
    await race.command('count 2 4 1:10');
    await race.command('count 2 3 1:05');
    const { corrections } = await race.report();
    assert.deepEqual(
      corrections.map(({ value, seconds }) => [value, seconds]),
      [[3, 65]],
    );
  });

  it('refuses a count that cannot have been driven', async () => {
    const race = await gateRace('time=200 drivers=1,2', { 1: laps(1, 20, 10), ...END });
    await assert.rejects(race.command('count 2 10 3.30'), /10 laps cannot be driven in 3.3 s/);
    await assert.rejects(race.command('count 2 10 33:00'), /outside the race/);
    await assert.rejects(race.command('missed 1'), /No lap of 1 is long enough/);
  });

  it('takes no count before the finish, and no answer for odd laps that the marshal has not seen', async () => {
    const race = await gateRace('time=900', { 1: [1, 21, 41, 61, 101, 121], 2: laps(2, 20, 6) });
    await assert.rejects(race.command('count 1 5 100'), /once a car has finished/);
    const [{ answers }] = (await race.report()).questions;
    race.cross(1, 161);
    await assert.rejects(race.give({ command: 'race', ...answers.at(-1) }), /has changed meanwhile/);
  });

  it('adds no crossing beyond the finish that the missed ones give', async () => {
    const race = await gateRace('laps=10', { 1: without(laps(1, 20, 10), 4), 2: laps(2, 21, 10), ...END });
    await race.command('missed 1');
    assert.deepEqual([(await race.result())[0], (await race.report()).corrections.length], ['1. 1: 10/201', 1]);
  });

  it('includes a jump start whatever other penalty the car has, until that is answered', async () => {
    const race = openRace();
    await race.command('start start=gate time=60 drivers=1,2');
    race.drive({ 1: [9, 30, 50, 70], 9992: [10], 2: [11, 31, 51, 71] });
    await race.command('penalty 1 seconds=10');
    await race.command('count 1 3 60');
    const report = await race.report();
    assert.deepEqual(askedIn(report), ['jump-start 1']);
    await race.give({ command: 'race', ...report.questions[0].answers[0] });
    assert.deepEqual(askedIn(await race.report()), []);
  });

  it('tells strays apart that leave before the first listed car of a staggered heat', async () => {
    fakeMonotonic();
    const race = openRace();
    await race.command('start start=staggered time=60 drivers=1,2,3');
    race.drive({ 8: [1], 9: [3] });
    const times = async () => (await race.report()).questions.map(({ timeMs }) => timeMs);
    assert.deepEqual(await times(), [0, 2000]);
    race.cross(3, 5.5);
    assert.deepEqual(await times(), [-4500, -2500]);
  });

  it('shows no car nearer to the leader than the one before it', async () => {
    const race = await gateRace('time=200', { 1: [1, 21, 41], 2: [2, 22, 46], 3: [3, 23], 4: [4, 28] });
    assert.deepEqual(
      (await race.report()).results.map(({ lapsDown, gapMs }) => [lapsDown, gapMs]),
      [
        [0, 0],
        [0, 5000],
        [0, 5000],
        [0, 7000],
      ],
    );
  });
});

describe('what a heat of a meeting asks', () => {
  async function twoHeats(rank) {
    const club = openClub();
    for (const car of [1, 2, 3, 4]) await club.say(`/meeting enter ${car}`);
    await club.say(`/meeting plan time=120 start=gate first=line rounds=1 heat=2 rank=${rank}`);
    return club;
  }
  const provisional = async (club) => [
    (await club.race(1)).provisional,
    (await club.meeting()).races[0].provisional,
    (await club.meeting()).classes[0].provisional,
  ];

  it('becomes a question when a later heat has a run that its answer would pass', async () => {
    const club = await twoHeats('points');
    await club.run('/meeting next', ([first, second]) => ({
      [first]: without(laps(1, 20, 6), 3),
      [second]: laps(2, 30, 4),
    }));
    assert.deepEqual([await provisional(club), (await club.race(1)).remarks.length], [[false, false, false], 1]);
    await club.run('/meeting next', ([first, second]) => ({ [first]: laps(1, 21, 6), [second]: laps(2, 31, 4) }));
    await club.restart();
    assert.deepEqual([await provisional(club), (await club.race(1)).remarks], [[true, true, true], []]);
    await club.say('/race leave race=1');
    assert.deepEqual(await provisional(club), [false, false, false]);
  });

  for (const [rank, isAsked] of [
    ['lap', true],
    ['points', false],
  ])
    it(`is ${isAsked ? 'a' : 'no'} question for a false best lap where the ranking is by ${rank}`, async () => {
      const club = await twoHeats(rank);
      await club.run('/meeting next', ([first, second]) => ({
        [first]: [...laps(1, 30, 4), 45].sort((a, b) => a - b),
        [second]: laps(2, 20, 6),
      }));
      assert.deepEqual(await provisional(club), [isAsked, isAsked, isAsked]);
      assert.equal(club.nodes.office.control.view.head.provisional, isAsked);
    });
});
