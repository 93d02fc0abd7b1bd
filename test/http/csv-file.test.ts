import assert from 'node:assert/strict';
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

  it('gives other programs the texts as they are', () => {
    assert.equal(written({}, cells), '"1:10","007","1/8","May 5","123456789012","1234567","Buggy 1:10","1""&A1&""",7');
  });
});
