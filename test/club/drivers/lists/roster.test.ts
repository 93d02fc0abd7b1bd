import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Problem } from '../../../../nodes/base/texts';
import { readTransponder } from '../../../../nodes/base/transponders';
import { parseRoster } from '../../../../nodes/club/drivers/lists/csv';
import { fakeClock, scratchFolder } from '../../../support/cleanup';
import { openTrack } from '../../../support/session';
import { check } from '../../../support/track';

const sample = (name) => readFileSync(join(__dirname, '../../../fixtures', name));

function parse(content, warnings = []) {
  return parseRoster(Buffer.from(content), 'auto', (problem) => warnings.push(problem.message)).map((driver) =>
    Object.values(driver).join('|'),
  );
}

describe('reading a roster', () => {
  it('reads the three samples', () => {
    assert.deepEqual(parse(sample('drivers.csv')), [
      '1234567|Grüner Blitz||Senior',
      '2345678|A<B Team|A B Team|Senior',
      '3456789|=Fast, "really"||Junior',
      'AB-12345|赤い彗星|あかいすいせい|Junior',
    ]);
    assert.deepEqual(parse(sample('drivers-excel-de.csv')), [
      '1234567|Grüner Blitz||Senior',
      '2345678|A<B Team||Senior',
    ]);
    assert.deepEqual(parse(sample('drivers-excel-ja.csv')), ['1234567|赤い彗星|あかいすいせい|']);
  });

  for (const [encoding, name] of [
    ['utf-8', 'Größe'],
    ['utf-16le', '赤い彗星'],
    ['utf-16be', 'Größe'],
    ['windows-1252', 'Hämäläinen'],
    ['windows-1252', 'Éclair “Blitz”'],
    ['windows-1252', 'Öko'],
    ['shift_jis', '林'],
    ['shift_jis', 'ﾀﾞｯｼｭ'],
    ['shift_jis', 'Teamあか'],
  ]) {
    it(`reads ${name} in ${encoding}, with any separator, with or without a byte-order mark`, () => {
      for (const separator of ',;\t') {
        for (const addBOM of [true, false])
          assert.deepEqual(parse(iconv.encode(`1234567${separator}${name}\r\n`, encoding, { addBOM })), [
            `1234567|${name}||`,
          ]);
      }
    });
  }

  for (const [form, content, expected] of [
    [
      'headings in any order and case',
      'KLASSE\tNr.\tName \tTransponder ID\nJunior\t5\tBlitz\t1234567',
      ['1234567|Blitz||Junior|5'],
    ],
    ['a title and no headings', 'Drivers 2026\n\nBlitz, Jr.;1234567\n', ['1234567|Blitz, Jr.||']],
    ['first and last names', 'Name;Vorname;Chip\nBlitz;Grüner;1234567', ['1234567|Grüner Blitz||']],
    [
      'two transponders in a row',
      'Driver,Transponder 1,Transponder 2\nBlitz,1234567,7654321\nTeam,2345678,',
      ['1234567|Blitz||', '7654321|Blitz||', '2345678|Team||'],
    ],
    [
      "Excel's sep line, and blanks around quotes",
      'sep=;\ntransponder; name\n1234567; "Blitz; Jr." ',
      ['1234567|Blitz; Jr.||'],
    ],
    [
      'a shared third column as the class',
      '1111111,A,Senior\n2222222,B,Senior',
      ['1111111|A||Senior', '2222222|B||Senior'],
    ],
    ['the same row twice, and old Mac line ends', 'transponder,name\r1234567,A\r1234567,A\r', ['1234567|A||']],
    ['headings alone', 'transponder,name\n', []],
  ]) {
    it(`reads ${form}`, () => assert.deepEqual(parse(content), expected));
  }

  const [ROCKET, SNAIL] = ['7100001|Red Rocket||Stock', '7100002|Turbo Snail||Mod'];
  for (const [file, drivers, notes] of [
    ['zero-means-none', [`${ROCKET}|12345`, SNAIL], []],
    ['unknown-heading', [ROCKET, SNAIL], []],
    ['second-transponder', [`${ROCKET}|5`, '7100003|Red Rocket||Stock|5'], []],
    ['two-classes', [ROCKET, '7100001|Red Rocket||Mod', SNAIL], []],
    [
      'bad-rows',
      [ROCKET, '|Blue Comet||Stock', SNAIL],
      [/Lines 4 and 5: .*7100004/, /Line 3: There is no transponder/],
    ],
    ['dutch', [ROCKET, 'FW-12345|Turbo Snail||Mod'], []],
  ]) {
    it(`reads ${file}.csv`, () => {
      const found = [];
      assert.deepEqual([parse(sample(`rosters/${file}.csv`), found), found.length], [drivers, notes.length]);
      notes.forEach((note, index) => assert.match(found[index], note));
    });
  }

  for (const headings of [
    'Driver Name,ClassName,TransponderNr1',
    'DRIVER_NAME,Cls,Tx#',
    'Fahrername,Kl.,Transp.-Nr.',
    '選手名,クラス名,ポンダー番号１',
    'Nom du pilote,Catégorie,N° de puce',
    'Rijder,Klasse,Transponder nr. 1',
    'Pilota,Categoria,Numero trasponder',
    'Nombre,Clase,Nº de transpondedor',
    'Racer,Race Class,MyLaps ID (7 digits)',
    'Name,Class,Gizmo',
  ])
    it(`knows the headings ${headings}`, () =>
      assert.deepEqual(parse(`${headings}\nRed Rocket,Stock,7100001`), [ROCKET]));

  for (const headings of ['Cognome,Nome', 'Nom,Prénom', 'Apellidos,Nombre', 'Achternaam,Voornaam', 'LName,FName'])
    it(`joins ${headings}`, () =>
      assert.deepEqual(parse(`${headings},Class,Chip\nRocket,Red,Stock,7100001`), [ROCKET]));

  for (const heading of ['Startnummer', 'Plate', 'No.', 'Car #', 'Race Number', 'ゼッケン'])
    it(`reads car numbers under ${heading}`, () =>
      assert.deepEqual(parse(`${heading},Name,Class,Transponder\n12,Red Rocket,Stock,7100001`), [`${ROCKET}|12`]));

  it("takes neither a car's make nor a member's id for its number", () =>
    assert.deepEqual(parse('ID,Car,Name,Class,Transponder\n12,Streamliner,Red Rocket,Stock,7100001'), [ROCKET]));

  it('gives a second class to the second transponder, or to the first if there is none', () => {
    const list = [
      'Name,Class,Transponder,Class2,Transponder2',
      'A,Stock,7100001,Mod,7100002',
      'B,Stock,7100003,Mod,',
      'C,Stock,7100004,,7100005',
    ];
    assert.deepEqual(parse(list.join('\n')), [
      '7100001|A||Stock',
      '7100002|A||Mod',
      '7100003|B||Stock',
      '7100003|B||Mod',
      '7100004|C||Stock',
      '7100005|C||Stock',
    ]);
  });

  it('pairs numbered columns in any order, reads 5.0 as a car number, and takes no sum for a driver', () => {
    const list =
      'Transponder2,Class2,Transponder,Class,Name,No.\n7100002,Mod,7100001,Stock,Red Rocket,5.0\nTotal,,7100001,,,5';
    assert.deepEqual(parse(list), [`${ROCKET}|5`, '7100002|Red Rocket||Mod|5']);
  });

  it('takes a section for the class, unless a column is called class', () => {
    assert.deepEqual(parse('Name,Section,Transponder\nRed Rocket,Stock,7100001'), [ROCKET]);
    assert.deepEqual(parse('Name,Section,Class,Transponder\nRed Rocket,North,Stock,7100001'), [ROCKET]);
  });

  it('makes no transponder of a digit after a slash', () =>
    assert.deepEqual(parse('Name,Transponder\nA,2222363/2\nB,12/13'), ['2222363|A||', '12|B||', '13|B||']));

  it("knows a chip's code and its number for one chip", () => {
    assert.deepEqual(parse('Name,Transponder\nA,CF-10001\nA,100773297'), ['CF-10001|A||']);
    assert.throws(() => parse('Name,Transponder\nA,CF-10001\nB,100773297'), /has two names/);
  });

  it('takes null for a name, and N/A for none', () =>
    assert.deepEqual(parse('Name,Transponder\nnull,7100001\nN/A,7100002'), ['7100001|null||', '7100002|||']));

  it('finds several transponders in a cell, and none in a placeholder', () => {
    const found = (cell) =>
      parse(`Name\tTransponder\tSpare transponder\nA\t7100009\t${cell}`)
        .slice(1)
        .map((row) => row.split('|')[0])
        .join();
    for (const cell of [
      '7100001 / 7100002',
      '7100001,7100002',
      '7100001; 7100002',
      '7100001 7100002',
      '7100001 oder 7100002',
      '7100001 (7100002)',
      '7100001 + 7.100.002 (spare)',
    ])
      assert.equal(found(cell), '7100001,7100002', cell);
    assert.equal(found('FW 12345, 7100002'), 'FW-12345,7100002');
    for (const cell of ['0', '0000000', '0,0', '-', 'N/A', '#N/A', 'none', 'keiner', 'なし', '?', 'x', 'hire'])
      assert.equal(found(cell), '', cell);
  });

  it('takes no row of headings for a driver, and follows new ones', () => {
    const lists =
      'Stock drivers\nName,Class,Transponder 1\nRed Rocket,Stock,7100001\n\nMod drivers\nTX 1,Driver,Class\n7100002,Turbo Snail,Mod';
    assert.deepEqual(parse(lists), [ROCKET, SNAIL]);
  });

  it('takes no title of a part for a driver with no transponder', () => {
    const list =
      'Name,Class,Transponder\nRed Rocket,Stock,7100001\nMod,,\nTurbo Snail,Mod,7100002\nAnn,,\nPrinted: May,,';
    assert.deepEqual(parse(list), [ROCKET, SNAIL, '|Ann||']);
  });

  it('loses only the row that is bad', () => {
    const notes = [];
    const rows = [
      'Name,Class,Transponder',
      'A,Mod,1.23E+06',
      '"B,Mod,7100005',
      'Red Rocket,Stock,7100001',
      'C,D,Mod,7100006',
      `${'E'.repeat(81)},Mod,7100007`,
    ];
    assert.deepEqual(
      [parse(rows.join('\n'), notes), notes.map((note) => note.slice(0, 6)).sort()],
      [[ROCKET], ['Line 2', 'Line 3', 'Line 5', 'Line 6']],
    );
  });

  it('undoes what spreadsheets do to numbers', () => {
    const forms = [
      '1.234.567',
      '1,234,567',
      '1 234 567',
      "1'234'567",
      '1\u00a0234\u00a0567,00',
      '1234567.0',
      '01234567',
      '１２３４５６７',
      "'1234567",
      '="1234567"',
      '1,234567E+06',
    ];
    assert.deepEqual(new Set(forms.map(readTransponder)), new Set(['1234567']));
    assert.equal(readTransponder('ab–12345'), 'AB-12345');
  });

  it('says which rows it skips, and what it assumes', () => {
    const warnings = [];
    assert.deepEqual(
      [...parse('transponder,name\n,No chip yet\n7,', warnings), ...parse('1234567,Blitz,Blits', warnings)],
      ['|No chip yet||', '7|||', '1234567|Blitz|Blits|'],
    );
    assert.deepEqual(
      warnings.map((warning) => warning.slice(0, 32)),
      ['Line 2: There is no transponder,', 'Line 1: Column 3 is taken for th'],
    );
  });

  for (const [content, message] of [
    ['transponder,name\n\n1.23E+06,A', /Line 3: The spreadsheet has rounded the transponder to 1.23E\+06/],
    ['transponder,name\n1234567,A\n1.234.567,B', /Lines 2 and 3: The transponder 1234567 has two names/],
    ['transponder,name\n12.5,A', /Line 2: "12.5" is not a transponder/],
    ['transponder,name\n12.000,A', /Line 2: .* two ways/],
    ['transponder,name\n1,234,567,A', /Line 2: There are more cells than headings/],
    ['transponder,name\n1234567,"A\n2345678,B"', /Line 2: A quotation mark is not closed/],
    ['transponder,club\n1234567,A', /Line 1: No heading says which column holds the name/],
    ['name,BRCA number\nA,1234567', /Line 1: No heading says which column holds the transponder/],
    ['Numer,Klasa,Kierowca\n1234567,Stock,A', /Line 1: No heading says which column holds the name/],
    ['5,1234567,A\n6,2345678,B', /Line 1: The columns cannot be told apart/],
    ['PK\x03\x04', /Save it as .xlsx without a password, or as CSV/],
    [iconv.encode('1234567,Grüner Blitz', 'gbk'), /Line 1: The text is in an unknown or mixed encoding/],
    ['', /No row has/],
  ]) {
    it(`refuses ${JSON.stringify(String(content))}`, () => assert.throws(() => parse(content), message));
  }

  it('fuzz: gives drivers or a clear refusal for any damage', () => {
    const samples = fc.constantFrom('drivers.csv', 'drivers-excel-de.csv', 'drivers-excel-ja.csv');
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\t\n\r 0.E')));
    check(
      fc.property(samples, fc.array(fc.tuple(fc.nat(), byte)), (name, changes) => {
        const file = sample(name);
        for (const [at, value] of changes) file[at % file.length] = value;
        try {
          const isWhole = ({ transponder, name }) =>
            /^[A-Z\d-]+$/.test(transponder) || (transponder === '' && name !== '');
          return parseRoster(file, 'auto', () => {}).every(
            (row) => isWhole(row) && !/\p{Cc}/u.test(Object.values(row).join()),
          );
        } catch (error) {
          return error instanceof Problem && !error.message.includes('Unexpected');
        }
      }),
      1000,
    );
  });
});

describe('the roster of a track', () => {
  let clock, rosterFile;
  const save = (content) => {
    writeFileSync(`${rosterFile}.tmp`, content);
    renameSync(`${rosterFile}.tmp`, rosterFile);
    clock.tick(2000);
  };
  const nameIn = ({ nameOf }) => nameOf('1234567');
  beforeEach(() => {
    clock = fakeClock();
    rosterFile = join(scratchFolder(), 'drivers.csv');
  });

  it('follows its file, and keeps the last good one while it is broken, even over a restart', async () => {
    const first = openTrack({ clock, rosterFile });
    assert.match(first.warnings[0], /drivers.csv is not used.*does not exist/);
    save('1234567,Blitz');
    assert.deepEqual([nameIn(first), first.track.sources.problem], ['Blitz', null]);
    save('1.23E+06,Other');
    const second = await first.restart();
    assert.deepEqual([nameIn(first), nameIn(second)], ['Blitz', 'Blitz']);
    save('1234567,Other\n'.padEnd(5_000_001));
    assert.match(second.warnings.at(-1), /larger than 5 MB/);
  });

  it('lets /name win until the file says something new', async () => {
    save('1234567,Blitz');
    const first = openTrack({ clock, rosterFile });
    await first.command('name', '1234567 Guest');
    const second = await first.restart();
    assert.equal(nameIn(second), 'Guest');
    save('1234567,Team');
    assert.equal(nameIn(second), 'Team');
  });
});
