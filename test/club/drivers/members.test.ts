import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRoster } from '../../../nodes/club/drivers/lists/csv';
import { scratchFolder } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { openClub } from '../../support/whole-club';

const read = (lines, note = () => {}) => parseRoster(Buffer.from(lines.join('\n')), 'auto', note);
const upload = (...lines) => ({ command: 'roster', drivers: read(['transponder,name,member no,class', ...lines]) });
const listed = ({ track }) =>
  track.drivers.rows().map((row) => [row.transponder, row.name, row.member, row.class].filter(Boolean).join(' '));
const lapDrivers = async (club) => (await club.get('laps')).map((lap) => lap.driver);

describe('the member numbers of a list', () => {
  const HEADINGS = [
    ...['Member No.', 'Membership number', 'Member ID', 'Licence', 'License #', 'BRCA No', 'Driver ID', 'UCI ID'],
    ...['Mitgliedsnummer', 'Mitgl.-Nr.', 'Lizenz-Nr', 'DMC-Nr.', '会員番号', '会員No.', 'ライセンス番号', 'Lidnummer'],
    ...[
      'Licentienr.',
      'N° de licence',
      "Numéro d'adhérent",
      'N. tessera',
      'Numero di licenza',
      'Nº de socio',
      'Licencia',
    ],
  ];
  for (const heading of HEADINGS)
    it(`are read under "${heading}"`, () => {
      const rows = read([
        `${heading};Name;Transponder`,
        '0101;Tom;1234567',
        '1.102;Tom;7654321',
        '1,0231E+04;Ann;6666666',
        '-;Guest;5555555',
      ]);
      assert.deepEqual(
        rows.map((row) => `${row.transponder} ${row.member} ${row.carNumber}`),
        ['1234567 101 undefined', '7654321 1102 undefined', '6666666 10231 undefined', '5555555 undefined undefined'],
      );
    });

  it('are not taken from a column of years, grades, dates, fees or row numbers', () => {
    const columns = {
      Member: ['2024', '2024', '2025', '2025'],
      Licence: ['A1', 'B1', 'A1', 'A1'],
      Membership: ['1.3.2024', '2.3.2024', '3.3.2024', '4.3.2024'],
      Mitgliedsbeitrag: ['50', '60', '70', '80'],
      'Member since': ['2001', '2002', '2003', '2004'],
      ID: ['1', '2', '3', '4'],
    };
    for (const [heading, values] of Object.entries(columns)) {
      const rows = read([`${heading};Name;Transponder`, ...values.map((value, at) => `${value};N${at};123456${at}`)]);
      assert.deepEqual([heading, rows.flatMap((row) => row.member ?? [])], [heading, []]);
    }
  });

  it('do not make one driver of all the guests who share a number', () => {
    const notes = [];
    const guests = ['Ann', 'Ben', 'Cleo', 'Dan'].map((name, at) => `${at + 1},${name},9999`);
    const rows = read(['transponder,name,licence', ...guests, '5,Eve,17'], (note) => notes.push(note.key));
    assert.deepEqual([rows.flatMap((row) => row.member ?? []), notes], [['17'], ['roster.sharedMember']]);
  });

  it('make two drivers of two namesakes, and one of two spellings', async () => {
    const club = openTrack();
    await club.give(upload('1,Tom,101', '2,Tom,102', '3,Tommy,101'));
    assert.deepEqual(listed(await club.restart()), ['1 Tom 101', '2 Tom (2) 102', '3 Tom 101']);
  });

  it('carry the laps through a new spelling and a new transponder, and an undo brings the spelling back', async () => {
    const club = openTrack();
    await club.give(upload('1,Jon,101'));
    club.drive('1', 21);
    const undo = await club.undoable(upload('2,John,101'));
    assert.deepEqual([await lapDrivers(club), club.track.respellings()], [['John'], []]);
    await undo();
    assert.deepEqual([await lapDrivers(club), listed(club)], [['Jon'], ['1 Jon 101']]);
  });

  it('leave the laps with the namesake who had the transponder before the list had numbers', async () => {
    const club = openTrack();
    await club.give(upload('2,Tom'));
    club.drive('2', 21);
    await club.give(upload('1,Tom,101', '2,Tom,102'));
    assert.deepEqual([await lapDrivers(club), listed(club)], [['Tom'], ['2 Tom 102', '1 Tom (2) 101']]);
  });

  it('let two namesakes enter one meeting', async () => {
    const club = openClub();
    await club.say(upload('1,Tom,101,Buggy', '2,Tom,102,Buggy'), '/meeting enter 1', '/meeting enter 2');
    const { classes } = await club.meeting();
    assert.deepEqual(
      classes[0].entries.map((entry) => entry.driver),
      ['Tom', 'Tom (2)'],
    );
  });

  it('keep a namesake in the list when the other is forgotten, under whatever spelling that one comes back', async () => {
    const club = openTrack();
    await club.give(upload('1,Tom,101', '2,Tom,102'));
    await club.give('/forget Tom');
    await club.give(upload('1,Thomas,101', '2,Tom,102', '3,Tom,102'));
    assert.deepEqual(listed(club), ['2 Tom (2) 102', '3 Tom (2) 102']);
  });
});

describe('a list whose numbers are new or wrong', () => {
  it("leaves a marshal's work alone when a roster file gains them", async () => {
    const rosterFile = join(scratchFolder(), 'drivers.csv');
    writeFileSync(rosterFile, 'transponder,name,class\n1,Ann,Buggy\n2,Ben,Buggy\n');
    const club = openTrack({ rosterFile });
    for (const command of ['/handover 1 Dan', '/class 2 Truck']) await club.give(command);
    writeFileSync(rosterFile, 'transponder,name,class,licence\n1,Ann,Buggy,11\n2,Ben,Buggy,12\n');
    const restarted = await club.restart();
    assert.deepEqual([listed(restarted), restarted.track.respellings()], [['1 Dan Buggy', '2 Ben 12 Truck'], []]);
  });

  it('says beforehand whose number has another name, renames nobody for a swap, and is undone whole', async () => {
    const club = openTrack();
    await club.give(upload('1,Ann,101', '2,Ben,102', '3,Jon,103'));
    club.drive('1', 21);
    const list = upload('1,Ann,102', '2,Ben,101', '3,John,103', '4,Jon,104');
    assert.deepEqual(
      club.track.foresee(list.drivers).renamed.map(({ from, to }) => `${from} ${to}`),
      ['Ben Ann', 'Ann Ben', 'Jon John'],
    );
    const undo = await club.undoable(list);
    assert.deepEqual(await lapDrivers(club), ['Ann']);
    await undo();
    assert.deepEqual([listed(club), club.track.drivers.drivers().length], [['1 Ann 101', '2 Ben 102', '3 Jon 103'], 3]);
  });

  it('frees a mistyped number when its two drivers are merged', async () => {
    const club = openTrack();
    for (const command of [upload('1,Tom,101'), upload('1,Tom,110'), '/rename Tom (2) -> Tom'])
      await club.give(command);
    await club.give(upload('1,Tom,110', '2,Zoe,101'));
    assert.deepEqual(listed(club), ['1 Tom 110', '2 Zoe 101']);
  });

  it('takes a new namesake of a forgotten driver', async () => {
    const club = openTrack();
    for (const command of [upload('1,Tom,101'), '/forget Tom', upload('1,Tom,101', '2,Tom,102')])
      await club.give(command);
    assert.deepEqual(listed(club), ['2 Tom 102']);
  });
});

describe('a name that a list changes', () => {
  it('is asked about for its owner while a transponder is lent, and for a driver who has none', async () => {
    const club = openTrack();
    for (const command of [upload('1,Jon', ',Kay'), '/handover 1 Ben', '/name 9 Kay', upload('1,John', ',Kai')])
      await club.give(command);
    assert.deepEqual(club.track.respellings(), [
      { transponder: '1', from: 'Jon', to: 'John' },
      { transponder: '', from: 'Kay', to: 'Kai' },
    ]);
    await club.give({ command: 'twodrivers', from: 'Kay', to: 'Kai' });
    assert.equal(club.track.respellings().length, 1);
  });

  it('is asked about, over a restart, until the two are merged', async () => {
    const rosterFile = join(scratchFolder(), 'drivers.csv');
    writeFileSync(rosterFile, 'transponder,name\n1,Jon\n2,Ann\n3,Ben\n');
    let club = openTrack({ rosterFile });
    club.drive('1', 21);
    writeFileSync(rosterFile, 'transponder,name\n1,John\n2,Ben\n3,Ann\n');
    club = await (await club.restart()).restart();
    assert.deepEqual(club.track.respellings(), [{ transponder: '1', from: 'Jon', to: 'John' }]);
    await club.give('/rename Jon -> John');
    assert.deepEqual([await lapDrivers(club), club.track.respellings()], [['John'], []]);
  });

  it('is foreseen in an upload, and left with its laps if it changed hands', async () => {
    const club = openTrack();
    await club.give(upload('1,Jon'));
    club.drive('1', 21);
    const list = upload('1,Ann');
    assert.deepEqual(club.track.foresee(list.drivers).respellings, [{ transponder: '1', from: 'Jon', to: 'Ann' }]);
    await club.give(list);
    await club.give({ command: 'twodrivers', from: 'Jon', to: 'Ann' });
    assert.deepEqual([await lapDrivers(club), club.track.respellings()], [['Jon'], []]);
  });
});

describe('a row with no transponder', () => {
  it('is a driver, who brings their class to each transponder that they borrow', async () => {
    const club = openTrack();
    await club.give(upload('1,Ann,,Buggy', ',Ben,102,Truck', 'tbd,Cleo'));
    assert.deepEqual(listed(club), ['1 Ann Buggy', 'Ben 102 Truck', 'Cleo']);
    for (const command of ['/handover 1 Ben', '/handover 1 Ann', '/name 9 Ben']) await club.give(command);
    assert.deepEqual(listed(club), ['1 Ann Buggy', 'Ben 102 Truck', 'Cleo', '9 Ben 102 Truck']);
    assert.deepEqual(club.track.drivers.drivers()[1].entries, [{ class: 'Truck', carNumber: '', transponders: ['9'] }]);
  });
});

describe('splitting a driver', () => {
  it("gives the transponder's laps of every session, and their best, to a namesake, until it is undone", async () => {
    const club = openTrack();
    await club.give(upload('1,Tom', '2,Tom'));
    club.drive('1', 22);
    club.drive('2', 21);
    await club.give('/session Later');
    club.drive('2', 23);
    const bests = async () => (await club.get('records')).map((lap) => `${lap.driver} ${lap.lapTimeMs}`);
    const before = await bests();
    const undo = await club.undoable('/split 2');
    assert.deepEqual([await bests(), await lapDrivers(club)], [['Tom (2) 21000', 'Tom 22000'], ['Tom (2)']]);
    await undo();
    assert.deepEqual([await bests(), await lapDrivers(club)], [before, ['Tom']]);
    assert.equal(await club.give('/split 2 Tom junior'), '2 is Tom junior');
    await club.give(upload('1,Tom', '2,Tom', '3,Ann'));
    assert.deepEqual(listed(club), ['1 Tom', '2 Tom junior', '3 Ann']);
    await assert.rejects(club.give('/split 2'), /Only a driver with several transponders/);
  });
});
