import assert from 'node:assert/strict';
import { parseRoster } from '../../nodes/club/drivers/lists/csv';
import { CsvFile } from '../../nodes/http/csv-file';

function written(parameters, cells) {
  const csv = new CsvFile({ parameters }, []);
  csv.addRow(cells);
  return String(csv.response('test').payload).split('\r\n')[1];
}

describe('a CSV file', () => {
  const cells = ['1:10', '007', '1/8', 'May 5', '123456789012', '1234567', 'Buggy 1:10', '1"&A1&"', 7];

  it('guards, for Excel, the texts that it would turn into a time, a date or a number', () => {
    assert.equal(
      written({ excel: '1' }, cells),
      '"=""1:10""","=""007""","=""1/8""","=""May 5""","=""123456789012""","1234567","Buggy 1:10","1""&A1&""",7',
    );
  });

  it('guards what Excel takes for a truth, a debt, a price or a time in wide digits', () => {
    assert.equal(
      written({ excel: '1' }, ['True', '(5)', '$5', '１：１０', 'True Grit']),
      '"=""True""","=""(5)""","=""$5""","=""１：１０""","True Grit"',
    );
  });

  it('is read back as a driver list with its guarded classes and car numbers', () => {
    const lines = [
      'transponder,name,class,car number',
      '1234567,Ann,"=""1:10""","=""007"""',
      '2345678,Ben,"=""1:8""","=""07"""',
    ];
    assert.deepEqual(
      parseRoster(Buffer.from(lines.join('\n')), 'auto', assert.fail).map((row) => [row.class, row.carNumber]),
      [
        ['1:10', '007'],
        ['1:8', '07'],
      ],
    );
  });

  it('gives other programs the texts as they are', () => {
    assert.equal(written({}, cells), '"1:10","007","1/8","May 5","123456789012","1234567","Buggy 1:10","1""&A1&""",7');
  });
});
