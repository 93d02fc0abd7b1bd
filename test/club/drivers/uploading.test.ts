import assert from 'node:assert/strict';
import { openTrack } from '../../support/session';

const rowsOf = (lines) =>
  lines.map((line) => {
    const [transponder, name, className = ''] = line.split(',');
    return { transponder, name, spoken: '', class: className };
  });
const upload = (...lines) => ({ command: 'roster', drivers: rowsOf(lines) });
const listed = ({ track }) =>
  track.drivers.rows().map((row) => `${row.transponder} ${row.name} ${row.class} ${row.carNumber}`.trim());

/** Since the upload, a marshal has handed Ann's transponder over, and given Ben a number and a second class. */
async function editedAtTheDesk() {
  const club = openTrack();
  await club.give(upload('1,Ann,Buggy', '2,Ben,Buggy'));
  for (const command of ['/handover 1 Cleo', '/number 2 7', { command: 'spare', transponder: '2', class: 'Truck' }])
    await club.give(command);
  return club;
}
const EDITED = ['1 Cleo Buggy', '2 Ben Buggy 7', '2 Ben Truck'];

describe('a list that is uploaded again', () => {
  it('changes nothing with a row that has not changed', async () => {
    const club = await editedAtTheDesk();
    const list = upload('1,Ann,Buggy', '2,Ben,Buggy', '3,Dora,Buggy');
    assert.deepEqual(club.track.foresee(list.drivers).overruled, []);
    await club.give(list);
    assert.deepEqual(listed(club), [...EDITED, '3 Dora Buggy']);
  });

  it('warns of a row that has gone, and changes nothing if the register has no room', async () => {
    const club = await editedAtTheDesk();
    assert.deepEqual(club.track.foresee(rowsOf(['2,Ben,Buggy'])).overruled, ['1']);
    const tooMany = rowsOf(Array.from({ length: 30_000 }, (_, row) => `${row + 10},Guest`));
    await assert.rejects(club.give({ command: 'roster', drivers: tooMany }), /too many drivers/);
    assert.deepEqual(listed(club), EDITED);
  });

  it('says beforehand what it will overrule, and can be undone with the laps since', async () => {
    const club = await editedAtTheDesk();
    const list = upload('1,Dora,Buggy', '2,Ben,Stock', '3,Emil');
    assert.deepEqual([club.track.foresee(list.drivers).overruled, listed(club)], [['1', '2'], EDITED]);
    const undo = await club.undoable(list);
    assert.deepEqual(listed(club), ['1 Dora Buggy', '2 Ben Stock', '3 Emil']);
    club.drive('1', 21);
    await undo();
    const restarted = await club.restart();
    assert.deepEqual([listed(restarted), (await restarted.get('laps'))[0].driver], [EDITED, 'Cleo']);
  });
});
