import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fakeClock } from '../../support/cleanup';
import { openTrack } from '../../support/session';

const WEEK = 7 * 24;
const FIRST = { session: '2026-06-06' };
const names = (rows) => rows.map(({ driver }) => driver);

describe('names on laps', () => {
  const open = (config = {}) => openTrack({ clock: fakeClock(new Date(2026, 5, 6, 12)), ...config });
  const listed = (name, className = '') => ({ roster: [{ transponder: '7', name, class: className }] });

  it('stay with a finished session when its transponder is lent, and so do the records', async () => {
    const first = open(listed('Blitz', 'Mod'));
    first.drive('7', 20, 21);
    first.rest(WEEK);
    const second = await first.restart(listed('Snail', 'Stock'));
    assert.deepEqual(
      second.drive('7', 30, 29).map(({ best }) => best),
      [null, 'personal'],
    );
    await second.track.close();
    rmSync(join(first.folder, 'summary.jsonl'));
    const { get } = await second.restart();
    const [[row], [record]] = [await get('board', FIRST), await get('records')];
    assert.deepEqual(
      [row.driver, row.class, record.driver, names(record.others)],
      ['Blitz', 'Mod', 'Blitz', ['Snail']],
    );
    assert.equal((await get('driver', { transponder: '7' })).personalBestMs, 29_000);
  });

  it('stay too when the next name is given before anything shows that a week has gone', async () => {
    const first = open(listed('Blitz'));
    first.drive('7', 20);
    first.rest(WEEK, { hostIsOff: true });
    const { command, drive, get } = await first.restart();
    await command('name', '7 Snail');
    drive('7', 30);
    assert.deepEqual([names(await get('laps', FIRST)), names(await get('laps'))], [['Blitz'], ['Snail']]);
  });

  it('are the first that is given, for laps that had none', async () => {
    const first = open();
    for (const seconds of [20, 21]) {
      first.drive('7', seconds);
      first.rest(WEEK);
    }
    await first.command('name', '7 Blitz');
    await first.command('name', '7 Snail');
    const { get } = await first.restart();
    assert.deepEqual(
      [await get('laps', FIRST), await get('laps', { session: '2026-06-13' }), await get('records')].map(names),
      [['Blitz'], ['Blitz'], ['Blitz']],
    );
  });

  it('are corrected for the whole running session, but not back past a handover', async () => {
    const first = open(listed('Blizt'));
    first.drive('7', 20);
    await first.command('name', '7 Blitz');
    first.drive('7', 21);
    assert.equal(await first.command('handover', '7 Snial'), '7 is Snial from now on');
    const { drive, command, get } = await first.restart();
    assert.deepEqual(
      drive('7', 30).map(({ lapNumber, stint }) => [lapNumber, stint]),
      [[3, 2]],
    );
    await command('name', '7 Snail');
    const [row, ...others] = await get('board');
    assert.deepEqual(
      [names(await get('laps')), row.driver, row.bestMs, names(row.earlier), others],
      [['Blitz', 'Blitz', 'Snail'], 'Snail', 30_000, ['Blitz'], []],
    );
  });

  it("do not give a handover's driver the nameless laps before it", async () => {
    const { drive, rest, command, get } = open();
    drive('7', 20);
    rest(WEEK);
    drive('7', 21);
    await command('handover', '7 Snail');
    drive('7', 30);
    assert.deepEqual([names(await get('laps', FIRST)), names(await get('laps'))], [[null], [null, 'Snail']]);
  });

  it('are respelt everywhere', async () => {
    const first = open(listed('Blizt'));
    first.drive('7', 20);
    first.rest(WEEK);
    first.drive('7', 21);
    assert.equal(await first.command('rename', 'blizt -> Blitz'), 'blizt is now Blitz');
    const { drive, get, command } = await first.restart();
    assert.deepEqual([await get('laps', FIRST), await get('records'), drive('7', 22)].map(names), [
      ['Blitz'],
      ['Blitz'],
      ['Blitz'],
    ]);
    await assert.rejects(command('rename', 'Nobody -> Blitz'), /No driver is called Nobody/);
  });
});
