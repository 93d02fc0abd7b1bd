import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sinon from 'sinon';
import { eventually } from '../support/collector';
import { laps } from '../support/races';
import { openClub, SATURDAY_MS } from '../support/whole-club';

const WEEK_MS = 7 * 86_400_000;
const PLAN = '/meeting plan time=60 start=gate finalstart=gate first=line countdown=0';
/** Car 11 laps in 20.11 s, car 22 in 20.22 s, and so on. */
const steadily = (cars) => Object.fromEntries(cars.map((car) => [car, laps(1, 20 + Number(car) / 100, 3)]));
const namesIn = ({ results }) => results.map(({ driver, transponder, laps }) => `${driver} ${transponder} ${laps}`);
const ranked = ({ classes }, index = 0) => classes[index].qualifying.map(({ driver }) => driver);
const saturdayAt = (time) => {
  const zone = new Date(SATURDAY_MS).toString().match(/GMT([+-]\d\d)(\d\d)/);
  return `/date 2026-06-06T${time}${zone[1]}:${zone[2]}`;
};

/** Ann has the transponder 11, Ben 22 and Cleo 33, and each has driven one slow lap. */
async function clubOfThree(options?) {
  const club = openClub(options);
  await club.say('/name 11 Ann', '/name 22 Ben', '/name 33 Cleo');
  await club.drive({ 11: [0, 24], 22: [1, 26], 33: [2, 28] });
  return club;
}

describe('a meeting and the date', () => {
  for (const [how, correct] of [
    ['a marshal gives the date', (club) => club.say(saturdayAt('14:15'))],
    ["the host's date steps", (club) => club.stepHostDate(WEEK_MS)],
  ]) {
    it(`goes on under the right date when ${how}, also after a restart`, async () => {
      const club = await clubOfThree({ hostDateMs: SATURDAY_MS - WEEK_MS });
      await club.say(`${PLAN} rounds=3`);
      for (let race = 0; race < 2; race++) await club.run('/meeting next', steadily);
      await correct(club);
      await club.restart();
      const { state, local, next } = await club.meeting();
      const dates = [local, (await club.race(1)).local, (await club.race(1)).session].map((each) => each.slice(0, 10));
      assert.deepEqual([state, next.name, dates], ['running', 'Round 3', ['2026-06-06', '2026-06-06', '2026-06-06']]);
    });
  }

  it('ends with its club day once all is run, and can be reopened', async () => {
    const club = await clubOfThree();
    await club.say(`${PLAN} rounds=1`);
    for (let race = 0; race < 2; race++) await club.run('/meeting next', steadily);
    club.wait(20 * 3600);
    await club.drive({ 11: [0, 24] });
    assert.equal((await club.meeting()).state, 'ended');
    const { undo } = await club.say('/meeting reopen');
    assert.equal((await club.meeting()).state, 'running');
    await club.say(undo, PLAN);
    const meetings = [await club.meeting(1), await club.meeting(2)];
    assert.deepEqual(
      meetings.map(({ state, classes }) => `${state} ${classes[0].rounds}`),
      ['ended 1', 'running 4'],
    );
  });

  it('ends with its day on a Pi whose date stood still overnight', async () => {
    const club = await clubOfThree();
    await club.say(`${PLAN} rounds=1`);
    for (let race = 0; race < 2; race++) await club.run('/meeting next', steadily);
    await club.restart({ offHours: 20 });
    await club.drive({ 11: [0, 24] });
    const { state, local } = await club.meeting();
    assert.deepEqual([state, local], ['ended', '2026-06-06 14:00']);
  });

  it("is not last week's when the date is given after a start, and a plan is made before the first lap", async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    await club.run('/meeting next', steadily);
    await club.restart({ offHours: 168 });
    await club.stepHostDate(WEEK_MS);
    await club.say(`${PLAN} rounds=3`);
    const meetings = [await club.meeting(1), await club.meeting(2)];
    assert.deepEqual(
      meetings.map(({ state, local }) => `${state} ${local.slice(0, 10)}`),
      ['ended 2026-06-06', 'running 2026-06-13'],
    );
  });

  it('keeps its date once it is of an earlier day', async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    await club.run('/meeting next', steadily);
    await club.say('/meeting end');
    club.wait(7 * 24 * 3600);
    await club.drive({ 11: [0, 24] });
    await club.stepHostDate(WEEK_MS);
    assert.deepEqual(
      [(await club.meeting()).local, (await club.race()).local],
      ['2026-06-06 14:00', '2026-06-06 14:02'],
    );
  });

  it('waits for a rest of 36 hours while it has races left', async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    const stateAfter = async (hours) => {
      club.wait(hours * 3600);
      await club.drive({ 11: [0, 24] });
      return (await club.meeting()).state;
    };
    assert.deepEqual(
      [await stateAfter(30), await stateAfter(30), await stateAfter(37)],
      ['running', 'running', 'ended'],
    );
  });

  it('does not open qualifying again by a plan after the final', async () => {
    const club = await clubOfThree();
    await club.say(`${PLAN} rounds=1`);
    for (let race = 0; race < 2; race++) await club.run('/meeting next', steadily);
    await assert.rejects(club.say('/meeting plan rounds=3'), { key: 'meeting.finalIsRun' });
    assert.equal((await club.meeting()).next, null);
  });
});

describe('a lap of a race that is struck out', () => {
  it("still counts as a lap, but is nobody's best", async () => {
    const club = await clubOfThree();
    await club.say(`${PLAN} rank=lap`);
    await club.run('/meeting next', { 11: [1, 22, 43, 64], 22: [1, 23, 41.5, 64.5], 33: [1, 24, 47, 70] });
    await club.run('/meeting next', { 11: [1, 24, 47, 70], 22: [1, 25, 49, 73], 33: [1, 26, 51, 76] });
    assert.deepEqual(ranked(await club.meeting()), ['Ben', 'Ann', 'Cleo']);
    const { undo } = await club.say('/strike 22 3');
    const ben = (await club.race(1)).results[1];
    assert.deepEqual([ben.laps, ben.bestMs, ranked(await club.meeting())], [3, 22_000, ['Ann', 'Ben', 'Cleo']]);
    await club.say(undo);
    assert.deepEqual(ranked(await club.meeting()), ['Ben', 'Ann', 'Cleo']);
  });
});

describe('a lap of a race that is doubted', () => {
  it("is nobody's best until it is confirmed", async () => {
    const club = await clubOfThree();
    await club.run('/race start time=90', { 11: [1, 22, 43, 64, 79, 100] });
    assert.equal((await club.race()).results[0].bestMs, 21_000);
    await club.say('/confirm 11 5');
    assert.equal((await club.race()).results[0].bestMs, 15_000);
  });
});

describe('the laps of a race', () => {
  const driversOfLaps = async (club, transponder) =>
    (await club.laps()).filter((lap) => lap.transponder === transponder).map(({ driver }) => driver);

  it('are those of its own driver where two of different classes share a transponder', async () => {
    const club = openClub();
    await club.say('/name 11 Ann', '/class 11 Buggy', `${PLAN} class=Buggy rounds=1`, '/meeting enter 11 class=Buggy');
    await club.say(
      '/handover 11 Ben',
      '/class 11 Truck',
      `${PLAN} class=Truck rounds=1`,
      '/meeting enter 11 class=Truck',
    );
    await club.run('/meeting next', { 11: laps(1, 20, 3) });
    await club.run('/meeting next', { 11: laps(1, 30, 2) });
    assert.deepEqual([namesIn(await club.race(1)), namesIn(await club.race(2))], [['Ann 11 3'], ['Ben 11 2']]);
    assert.deepEqual(await driversOfLaps(club, '11'), ['Ann', 'Ann', 'Ann', 'Ben', 'Ben']);
    assert.deepEqual(club.records(), ['Ann Buggy 20000', 'Ben Truck 30000']);
  });

  async function annOnCleosTransponder() {
    const club = await clubOfThree();
    await club.run('/race start drivers=11,22', { 33: laps(1, 20, 3), 22: laps(1, 21, 3) });
    return { club, merger: await club.say('/race merge 33 11') };
  }

  it("follow it when a driver has used another's transponder", async () => {
    const { club } = await annOnCleosTransponder();
    await club.say('/handover 33 Ann');
    await club.restart();
    assert.deepEqual(await driversOfLaps(club, '33'), ['Cleo', 'Ann', 'Ann', 'Ann']);
    assert.deepEqual(club.board(), ['Ann: 4, 20000', 'Ben: 4, 21000', 'Cleo: 1, 26000']);
    assert.equal(club.records()[0], 'Ann - 20000');
  });

  it('go back when that is undone, which is refused while the transponder is remembered', async () => {
    const { club, merger } = await annOnCleosTransponder();
    await club.say(merger.undo);
    assert.deepEqual(await driversOfLaps(club, '33'), ['Cleo', 'Cleo', 'Cleo', 'Cleo']);

    await club.run('/race start drivers=11,22', { 99: laps(1, 20, 3), 22: laps(1, 21, 3) });
    await club.say('/race merge 99 11');
    const remembering = await club.say('/name 99 Ann');
    await assert.rejects(club.say('/race undo'), /99 has been remembered/);
    await club.say(remembering.undo, '/race undo');
    assert.deepEqual(namesIn(await club.race()), ['Ben 22 3', 'Ann 11 0']);
  });

  it('get another driver in that race alone', async () => {
    const club = await clubOfThree();
    for (let race = 0; race < 2; race++) await club.run('/race start', steadily([22, 33]));
    const { reply } = await club.say('/race driver 22 11');
    assert.match(reply, /Ann drove 22/);
    assert.deepEqual([namesIn(await club.race(1))[0], namesIn(await club.race(2))[0]], ['Ben 22 3', 'Ann 22 3']);
    assert.deepEqual(await driversOfLaps(club, '22'), ['Ben', 'Ben', 'Ben', 'Ben', 'Ann', 'Ann', 'Ann']);
  });

  it('can be given to one driver after another, and back', async () => {
    const club = await clubOfThree();
    await club.run('/race start', steadily([11, 22]));
    await club.say('/race driver 22 33', '/race driver 11 22');
    assert.deepEqual(namesIn(await club.race()), ['Ben 11 3', 'Cleo 22 3']);
    await club.say('/race driver 11 11');
    assert.deepEqual(namesIn(await club.race()), ['Ann 11 3', 'Cleo 22 3']);
  });

  it("are of the meeting's class for a driver whose borrowed transponder is of another", async () => {
    const club = openClub();
    await club.say(
      '/name 11 Ann',
      '/class 11 Buggy',
      `${PLAN} class=Truck`,
      `${PLAN} class=Buggy`,
      '/meeting enter 11 class=Buggy',
    );
    await club.say('/handover 11 Eve', '/meeting enter 11 class=Truck', '/meeting withdraw 11 class=Buggy');
    await club.run('/meeting next', steadily);
    assert.deepEqual([club.records(), (await club.meeting()).classes[1].entries], [['Eve Truck 20110'], []]);
  });

  it('do not take their lender along when their driver is forgotten', async () => {
    const club = await clubOfThree();
    await club.say('/name 44 Dora');
    await club.run('/race start', steadily([44]));
    await club.say('/race driver 44 11', '/handover 44 Eve', '/forget Ann');
    assert.ok(club.nodes.club.drivers.drivers().some(({ name }) => name === 'Dora'));
  });

  it('agree with it again after a power cut that came between the two files', async () => {
    const club = await clubOfThree();
    for (let race = 0; race < 2; race++) await club.run('/race start', { 22: [1, 23, 42, 64] });
    const loseInFile = async (file, line) => {
      const path = join(club.folder, file);
      await club.restart();
      const before = readFileSync(path);
      await club.say(line);
      await club.nodes.close();
      writeFileSync(path, before);
      await club.restart();
    };
    await loseInFile('laps/sessions/2026-06-06.jsonl', '/race driver 22 33 race=1');
    await eventually(async () => (await driversOfLaps(club, '22'))[1] === 'Cleo');
    await loseInFile('races/race-000001.jsonl', '/strike 22 3');
    await eventually(async () => (await club.race(1)).results[0].bestMs === 22_000);
  });

  it('stay as they were, with its result, if release 3 ran it', async () => {
    const { club } = await annOnCleosTransponder();
    await club.say('/strike 22 2');
    await club.nodes.close();
    for (const file of ['laps/sessions/2026-06-06.jsonl', 'races/race-000001.jsonl']) {
      const path = join(club.folder, file);
      const lines = readFileSync(path, 'utf8')
        .split('\n')
        .filter((line) => !/"(claim|result|isVoid|closed)"|^\{"epoch"/.test(line));
      writeFileSync(path, lines.join('\n').replace(/,"tone":\{.*"wasLive":\w+\}/, ''));
    }
    await club.restart();
    await club.drive({ 9991: [500] });
    await club.restart();
    assert.deepEqual(await driversOfLaps(club, '33'), ['Cleo', 'Cleo', 'Cleo', 'Cleo']);
    assert.doesNotMatch(readFileSync(join(club.folder, 'races/race-000001.jsonl'), 'utf8'), /isVoid|result/);
  });

  it('change hands, with the points, when two listed drivers have swapped transponders', async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    await club.run('/meeting next', steadily);
    await club.say('/race driver 11 33');
    assert.deepEqual(namesIn(await club.race()), ['Cleo 11 3', 'Ben 22 3', 'Ann 33 3']);
    assert.deepEqual(ranked(await club.meeting()), ['Cleo', 'Ben', 'Ann']);
    assert.deepEqual(club.board(), ['Cleo: 4, 20110', 'Ben: 4, 20220', 'Ann: 4, 20330']);
    assert.equal((await club.say('/race driver 11 33')).undo, undefined);
  });

  it("count in a class for a driver's own transponder of another, once that is remembered", async () => {
    const club = await clubOfThree();
    const { id } = club.nodes.club.drivers.drivers().find(({ name }) => name === 'Ann');
    const entries = [
      { class: 'Buggy', carNumber: '', transponders: ['11'] },
      { class: 'Truck', carNumber: '', transponders: ['12'] },
    ];
    await club.say({ command: 'driver', driverId: id, spoken: '', entries });
    await club.run('/race start class=Buggy drivers=11', steadily([12]));
    assert.deepEqual(namesIn(await club.race()), ['Ann 11 0']);
    await club.say('/race merge 12 11', { command: 'spare', transponder: '12', class: 'Buggy' });
    await club.run('/race start class=Buggy drivers=11', steadily([12]));
    assert.deepEqual([namesIn(await club.race()), (await club.race()).questions], [['Ann 11 3'], []]);
  });
});

describe("a meeting and the drivers' names", () => {
  it('has one entry, with the runs of both, for two spellings that are merged', async () => {
    const club = await clubOfThree();
    await club.say('/name 44 Anne', `${PLAN} rounds=3 heat=2`, '/meeting enter 44');
    for (const cars of [[11, 22], [33], [22], [33, 44]]) await club.run('/meeting next', steadily(cars));
    const { undo } = await club.say('/rename Anne -> Ann');
    const { classes, races } = await club.meeting();
    const ann = classes[0].qualifying.filter(({ driver }) => driver === 'Ann');
    assert.deepEqual(
      ann.map(({ runs }) => runs.map(({ run }) => run.totalMs)),
      [[61_330, 62_320]],
    );
    assert.deepEqual(
      races.filter(({ grid, marshals }) => marshals.some((entry) => grid.includes(entry))),
      [],
    );
    await club.say(undo);
    assert.equal((await club.meeting()).classes[0].entries.length, 4);
    await club.say('/rename Anne -> Ann', '/meeting next');
  });

  it('keeps its places when a driver of two spellings is forgotten', async () => {
    const club = await clubOfThree();
    await club.say('/name 33 Anne', PLAN);
    await club.run('/meeting next', { ...steadily([11, 22]), 33: laps(1, 20, 3) });
    await club.say('/rename Anne -> Ann', '/meeting end', '/forget Ann');
    assert.deepEqual(ranked(await club.meeting()), [null, 'Ben']);
  });

  it('follows a correction over all of its sessions', async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    await club.run('/meeting next', steadily);
    await club.say('/session Round two');
    await club.run('/meeting next', steadily);
    await club.say('/name 11 Dora');
    const drivers = (await club.laps()).filter(({ transponder }) => transponder === '11').map(({ driver }) => driver);
    assert.deepEqual(
      [
        [...new Set(drivers)],
        namesIn(await club.race(1))[0],
        namesIn(await club.race(2))[0],
        ranked(await club.meeting())[0],
        club.records()[0],
      ],
      [['Dora'], 'Dora 11 3', 'Dora 11 3', 'Dora', 'Dora - 20110'],
    );
  });
});

describe('a stored result', () => {
  it('stands against what the rules give today, until its race or meeting is corrected', async () => {
    const club = await clubOfThree();
    await club.say(`${PLAN} rounds=1`);
    for (let race = 0; race < 2; race++) await club.run('/meeting next', steadily);
    await club.say('/meeting end');
    await club.nodes.close();
    // Other rules would have stored other figures.
    const change = (file, from, to) => {
      const path = join(club.folder, 'races', file);
      writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
    };
    change('race-000001.jsonl', '"laps":3,"totalMs":61330', '"laps":4,"totalMs":61330');
    change('meeting-000001.jsonl', '],"points":0', '],"points":7');
    await club.restart();
    const figures = async () => [
      (await club.race(1)).results[0].laps,
      (await club.meeting()).classes[0].qualifying[0].points,
    ];
    assert.deepEqual(await figures(), [4, 7]);
    await club.say((await club.say('/meeting reopen')).undo);
    assert.deepEqual(await figures(), [4, 7]);
    await club.say('/race penalty 33 seconds=1 race=1');
    await club.restart();
    assert.deepEqual(await figures(), [3, 0]);
    assert.equal(readFileSync(join(club.folder, 'races/meeting-000001.jsonl'), 'utf8').match(/"result"/g).length, 2);
  });
});

describe('the race office', () => {
  it('checks in all 500 cars that a meeting can have', async () => {
    const club = openClub();
    await club.drive(Object.fromEntries(Array.from({ length: 500 }, (_, car) => [1000 + car, [car]])));
    assert.equal((await club.nodes.office.meetings.checkIn()).cars.length, 500);
  });

  it('has its meeting whether it is started before amb-session or after it', async () => {
    const club = await clubOfThree({ hostDateMs: SATURDAY_MS + WEEK_MS });
    await club.say(saturdayAt('14:00'), PLAN);
    await club.run('/meeting next', steadily);
    await club.restart({ isRaceNodeFirst: true });
    const meeting = await club.meeting();
    assert.deepEqual([meeting.state, ranked(meeting)], ['running', ['Ann', 'Ben', 'Cleo']]);
  });

  it('reports an exception in a timer, and goes on with the race', async () => {
    const club = await clubOfThree();
    await club.say('/race start');
    sinon.stub(club.nodes.office.director, 'review').onFirstCall().throws(new Error('out of the blue'));
    await eventually(() => club.warnings.some((warning) => warning.includes('out of the blue')));
    club.wait(1);
    await club.drive({ 9992: [0], ...steadily([11]) });
    assert.deepEqual(namesIn(await club.race()), ['Ann 11 3']);
  });

  it("keeps the running meeting's results however many other races are looked at", async () => {
    const club = await clubOfThree();
    await club.say(PLAN);
    await club.run('/meeting next', steadily);
    const { results, meetings } = club.nodes.office;
    sinon.stub(results, 'resultOf').resolves(undefined);
    await club.say('/name 44 Dora');
    assert.equal(meetings.shown().next.label.round, 2);
  });
});
