import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { Problem } from '../../../../nodes/base/texts';
import { parseRoster } from '../../../../nodes/club/drivers/lists/csv';
import { check } from '../../../support/track';
import { workbook } from '../../../support/workbook';

function read(file) {
  const notes = [];
  const drivers = parseRoster(file, 'auto', ({ message }) => notes.push(message));
  return [...drivers.map((driver) => Object.values(driver).join('|')), ...notes];
}

describe('reading an .xlsx roster', () => {
  const plain = workbook({
    Notes: [['Season 2026']],
    Drivers: [
      ['Name', 'Class', 'Transponder'],
      ['A<B Team', null, 1234567],
      ['Blitz', 'Pro', 'AB-12345'],
    ],
    Old: [['Snail', 7654321]],
  });

  it('takes the sheet with the drivers, keeps empty cells in place, and names the other lists', () => {
    assert.deepEqual(read(plain), [
      '1234567|A<B Team||',
      'AB-12345|Blitz||Pro',
      'The sheet "Drivers" is read. These are not: "Old".',
    ]);
  });

  it("reads shared and rich texts without Excel's readings, formulas' results, and merged cells", () => {
    const strings = '<si><r><t>赤い</t></r><r><t>彗星</t></r><rPh><t>アカイ</t></rPh></si><si><t>Stock_x000D_</t></si>';
    const sheet = `<sheetData>
      <row><c><v>1.234567E6</v></c><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>
      <row><c><f>1+1</f><v>2345678</v></c><c t="str"><f>B9</f><v>Blitz</v></c></row>
      <row><c t="e"><v>#REF!</v></c><c t="str"><v>Snail</v></c></row>
      </sheetData><mergeCells><mergeCell ref="C1:C2"/></mergeCells>`;
    assert.deepEqual(read(workbook({ One: sheet }, strings)), [
      '1234567|赤い彗星||Stock',
      '2345678|Blitz||Stock',
      '|Snail||',
      'Line 3: There is no transponder, so this is a driver who will borrow one. Such rows: 1.',
    ]);
  });

  const FORMATS = ['h:mm', 'm/d', '# ??/??', '000', '0.0&quot;T&quot;', '[$-407]d. mmm', '#,##0'];
  const styles = `<numFmts>${FORMATS.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>`).join('')}</numFmts>
<cellStyleXfs><xf numFmtId="9"/></cellStyleXfs>
<cellXfs>${[0, 164, 165, 166, 167, 168, 169, 170, 20, 16, 14].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`;
  const word = (text) => `<c t="str"><v>${text}</v></c>`;
  const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
  const sheetOf = (...rows) => `<sheetData>${rows.map((cells) => `<row>${cells.join('')}</row>`).join('')}</sheetData>`;
  const HEADINGS = ['Transponder', 'Name', 'Class'].map(word);

  for (const [value, style, shown] of [
    [0.0486111111111111, 1, '1:10'],
    [0.0486111111111111, 8, '1:10'],
    [46032, 2, '1/10'],
    [46032, 9, '10-Jan'],
    [46032, 6, '10. Jan'],
    [0.1, 3, '1/10'],
    [7, 4, '007'],
    [17.5, 5, '17.5T'],
    [0.1 + 0.2, 0, '0.3'],
  ])
    it(`shows ${value} as ${shown}, as the spreadsheet does`, () => {
      const sheet = sheetOf(HEADINGS, [number(1234567, 7), word('A'), number(value, style)]);
      assert.deepEqual(read(workbook({ One: sheet }, '', { styles })), [`1234567|A||${shown}`]);
    });

  it('takes no dates for transponders when it chooses the sheet', () => {
    const Calendar = sheetOf(...[46032, 46039, 46046].map((day) => [number(day, 10), word('Club night')]));
    const Drivers = sheetOf(HEADINGS, [number(1234567), word('A')]);
    assert.deepEqual(read(workbook({ Calendar, Drivers }, '', { styles })), ['1234567|A||']);
  });

  it('finds parts whose names have backslashes, or lie at the root', () => {
    for (const nameOf of [(name) => name.replaceAll('/', '\\'), (name) => name.replace('xl/', '')])
      assert.deepEqual(read(workbook({ One: [[1234567, 'A']] }, '', { nameOf })), ['1234567|A||']);
  });

  it('reads a cell that has a value and an inline text once, and leaves out readings in runs', () => {
    const both = '<c t="inlineStr"><v>Blitz</v><is><t>Blitz</t></is></c>';
    const strings = '<si><t>彗星</t><rPh><r><t>スイセイ</t></r></rPh></si>';
    const One = sheetOf([number(1234567), both], [number(2345678), '<c t="s"><v>0</v></c>']);
    assert.deepEqual(read(workbook({ One }, strings)), ['1234567|Blitz||', '2345678|彗星||']);
  });

  it('refuses one that would unpack to too much', () => {
    assert.throws(() => read(workbook({ One: ' '.repeat(21e6) })), /more than 20 MB/);
  });

  it('says so if it is the packed size that is too much', () => {
    const noise = createHash('shake256', { outputLength: 2.2e6 }).digest('base64');
    assert.throws(() => read(workbook({ One: noise })), /sheets take more than 2 MB/);
  });

  it('fuzz: gives drivers or a clear refusal for any damage', () => {
    check(
      fc.property(fc.array(fc.tuple(fc.nat(plain.length - 1), fc.nat(255)), { maxLength: 4 }), (changes) => {
        const file = Buffer.from(plain);
        for (const [at, byte] of changes) file[at] = byte;
        try {
          assert.ok(read(file).length > 0);
        } catch (error) {
          assert.ok(error instanceof Problem, error.stack);
        }
      }),
    );
  });
});
