import assert from 'node:assert/strict';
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
      'Line 3: The row has no transponder, and is skipped.',
    ]);
  });

  it('refuses one that would unpack to too much', () => {
    assert.throws(() => read(workbook({ One: ' '.repeat(21e6) })), /more than 20 MB/);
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
