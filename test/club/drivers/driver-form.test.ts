import assert from 'node:assert/strict';
import { mergeDetails } from '../../../nodes/contract/driver-details';
import { hasTransponder } from '../../../web/figures/drivers';
import { fakeClock } from '../../support/cleanup';
import { openTrack } from '../../support/session';

const ROSTER = [
  { transponder: '1', name: 'Ann', class: 'Buggy', carNumber: '5' },
  { transponder: '2', name: 'Ann', class: 'Truck', carNumber: '7' },
  { transponder: '3', name: 'Ben', class: 'Stock', carNumber: '9' },
  { transponder: '4', name: 'Cleo' },
];
const entry = (className, carNumber, ...transponders) => ({ class: className, carNumber, transponders });
const driver = ({ track }, name) => track.drivers.drivers().find((each) => each.name === name);
const save = (club, name, entries, more = {}) =>
  club.give({ command: 'driver', driverId: driver(club, name).id, spoken: '', entries, ...more });
const laps = async (club, session?) => (await club.get('laps', { session })).map((lap) => lap.driver);

describe("a driver's form", () => {
  it("gives a spare its nameless laps of today's sessions, and not those of another day", async () => {
    const club = openTrack({ roster: ROSTER, clock: fakeClock() });
    club.drive('8', 20);
    club.rest(24);
    club.drive('8', 21);
    await club.give('/session Noon');
    club.drive('8', 22);
    await save(club, 'Ben', [entry('Stock', '9', '3', '8')]);
    const all = await Promise.all((await club.get('sessions')).map((session) => club.get('laps', { session })));
    const drivers = all.flat().map((lap) => `${lap.lapTimeMs} ${lap.driver}`);
    assert.deepEqual(drivers.sort(), ['20000 null', '21000 Ben', '22000 Ben']);
  });

  it('gives a mistyped spare back with its laps of every session since', async () => {
    const club = openTrack({ roster: ROSTER });
    await club.give('/session First');
    club.drive('8', 21);
    await save(club, 'Ben', [entry('Stock', '9', '3', '1', '8')]);
    club.drive('1', 22);
    await club.give('/session Second');
    club.drive('1', 23);
    await save(club, 'Ben', [entry('Stock', '9', '3')], { neverTheirs: ['1', '8'] });
    assert.deepEqual([await laps(club, 'First'), await laps(club)], [[null, 'Ann'], ['Ann']]);
    assert.deepEqual(driver(club, 'Ann').entries, [entry('Buggy', '5', '1'), entry('Truck', '7', '2')]);
  });

  it('knows a transponder however it is typed', () => {
    const holder = { entries: [entry('', '', '5555555', 'CC-00001')] };
    const typed = ['05555555', '5.555.555', '５５５５５５５', '5555555,0', 'cc 00001', '100663297', '555555'];
    assert.deepEqual(
      typed.map((each) => hasTransponder(holder, each)),
      [true, true, true, true, true, true, false],
    );
  });

  it('keeps a class that has no transponder', async () => {
    const club = openTrack({ roster: ROSTER });
    await save(club, 'Ben', [entry('Stock', '9', '3'), entry('Vintage', '12')]);
    assert.deepEqual(driver(await club.restart(), 'Ben').entries, [entry('Stock', '9', '3'), entry('Vintage', '12')]);
  });

  it("keeps another marshal's changes, and refuses those that clash", async () => {
    const club = openTrack({ roster: ROSTER });
    const seen = { spoken: '', entries: [entry('Stock', '9', '3')] };
    await save(club, 'Ben', [entry('Stock', '10', '3'), entry('Truck', '', '3')], { seen });
    await save(club, 'Ben', [entry('Stock', '9', '3', '8')], { seen, spoken: 'Benn' });
    const both = [entry('Stock', '10', '3', '8'), entry('Truck', '', '3')];
    assert.deepEqual([driver(club, 'Ben').entries, driver(club, 'Ben').spoken], [both, 'Benn']);
    await assert.rejects(save(club, 'Ben', [entry('Stock', '11', '3')], { seen }), /saved the car number as 10/);
    assert.deepEqual(driver(club, 'Ben').entries, both);
  });

  it('follows a class that the other marshal has changed or left', () => {
    const of = (...entries) => ({ spoken: '', entries });
    const seen = of(entry('Stock', '9', '3'), entry('Truck', '', '3'));
    const typed = of(entry('Stock', '10', '3'), entry('Truck', '', '3'));
    assert.deepEqual(mergeDetails(seen, typed, of(entry('Open', '9', '3'), entry('Truck', '', '3'))), {
      details: of(entry('Open', '10', '3'), entry('Truck', '', '3')),
      clashes: [],
    });
    assert.deepEqual(mergeDetails(seen, typed, of(entry('Stock', '9', '3'))).details, of(entry('Stock', '10', '3')));
    assert.deepEqual(mergeDetails(seen, typed, of(entry('Truck', '', '3'))).clashes, [{ field: 'class', saved: '' }]);
  });
});

describe('a loan', () => {
  for (const [owner, transponder] of [
    ['Ann', '1'],
    ['Cleo', '4'],
  ])
    it(`comes back to ${owner} as it was, through other hands`, async () => {
      const club = openTrack({ roster: ROSTER });
      await club.give(`/number ${transponder} 33`);
      const before = driver(club, owner);
      for (const name of ['Ben', 'Dan', owner]) await club.give(`/handover ${transponder} ${name}`);
      assert.deepEqual(driver(club, owner), before);
    });
});

describe('a merge', () => {
  it('leaves one row if one of the two had no class, and two again when it is undone', async () => {
    const club = openTrack({ roster: ROSTER });
    club.drive('3', 21);
    club.drive('4', 22);
    const rows = () =>
      club.track
        .liveStandings()
        .byDriver()
        .map(({ latest: { who }, figures }) => `${who.driver} ${who.class} ${figures.laps}`);
    const undo = await club.undoable('/rename Cleo -> Ben');
    assert.deepEqual([rows(), driver(club, 'Ben').entries], [['Ben Stock 2'], [entry('Stock', '9', '3', '4')]]);
    await undo();
    assert.deepEqual(rows(), ['Ben Stock 1', 'Cleo null 1']);
  });
});
