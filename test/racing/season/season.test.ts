import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sinon from 'sinon';
import { RaceFiles } from '../../../nodes/racing/race/recording/race-files';
import { eventually } from '../../support/collector';
import { captures, needs } from '../../support/needs';
import { laps } from '../../support/races';
import { openClub } from '../../support/whole-club';

const NAMES = ['Ann', 'Ben', 'Cleo', 'Dora'];
const OPTIONS = { time: 60, start: 'gate', finalStart: 'gate', first: 'line', rounds: 1 };

async function openSeason(options = 'name=Winter') {
  const club = openClub();
  const drivers = NAMES.map((name, index) => ({ transponder: String(index + 1), name, spoken: '', class: 'Buggy' }));
  await club.say({ command: 'roster', drivers });
  if (options) await club.say(`/season start ${options}`);
  const inOrder = (order) => Object.fromEntries(order.map((car, place) => [car, laps(1, 20 + place, 3)]));
  return Object.assign(club, {
    plan: (entries) =>
      club.say({ command: 'meeting', action: 'plan', class: 'Buggy', options: OPTIONS, entries: entries.map(String) }),
    next: (order) => club.run('/meeting next', inOrder(order)),
    /** A night of one heat and one final, a week after the last. */
    async night(final, heat = final, entries = final) {
      club.wait(7 * 86_400);
      await club.plan(entries);
      for (const order of [heat, final]) await club.next(order);
      await club.say('/meeting end');
    },
    /** Dropped rounds stand in brackets. */
    async table(id?) {
      const { classes } = await club.season(id);
      const scoreOf = ({ points, counts }) => (counts ? points : `(${points})`);
      return classes
        .flatMap(({ table }) => table)
        .map(
          (row) => `${row.place}. ${row.driver ?? row.transponder} ${row.points}: ${row.rounds.map(scoreOf).join(' ')}`,
        );
    },
    meetings: async () => (await club.season()).rounds.map(({ meeting }) => meeting),
  });
}

describe('a season', () => {
  it('scores places and the top qualifier, goes on past its scale, and gives nothing for no lap', async () => {
    const club = await openSeason('name=Winter points=10,6 qualifying=1');
    await club.night([1, 2, 3], [2, 1, 3], [1, 2, 3, 4]);
    assert.deepEqual(await club.table(), ['1. Ann 10: 10', '2. Ben 7: 7', '3. Cleo 5: 5', '4. Dora 0: 0']);
    await club.say('/season plan points=1 qualifying=none');
    assert.deepEqual(await club.table(), ['1. Ann 1: 1', '2. Ben 0: 0', '3. Cleo 0: 0', '4. Dora 0: 0']);
  });

  it('drops the worst rounds, but not one that is kept', async () => {
    const club = await openSeason('name=Winter count=2');
    for (const order of [[1, 2], [2, 1], [1]]) await club.night(order);
    assert.deepEqual(await club.table(), ['1. Ann 200: 100 (99) 100', '2. Ben 199: 99 100 (0)']);
    await club.say('/season score 1 round=1 points=0 keep=yes');
    assert.deepEqual(await club.table(), ['1. Ben 199: 99 100 (0)', '2. Ann 100: 0 (99) 100']);
    await club.say('/season score 1 round=1 points=none', '/season plan count=all');
    assert.deepEqual(await club.table(), ['1. Ann 299: 100 99 100', '2. Ben 199: 99 100 0']);
  });

  it('breaks a tie by wins and then by second places, over all rounds, or shares the place', async () => {
    const club = await openSeason('name=Winter points=3,2,1 count=1');
    for (const order of [
      [1, 2, 3],
      [2, 1, 3],
      [3, 2, 1],
      [3, 4],
    ])
      await club.night(order);
    const ties = async () =>
      (await club.season()).classes[0].table.map(({ place, driver, wins, tie }) => [place, driver, wins, tie]);
    assert.deepEqual(await ties(), [
      [1, 'Cleo', 2, 1],
      [2, 'Ben', 1, 1],
      [3, 'Ann', 1, 2],
      [4, 'Dora', 0, null],
    ]);
    await club.say('/season plan ties=shared');
    assert.deepEqual(
      (await ties()).map(([place, , , tie]) => [place, tie]),
      [
        [1, 'shared'],
        [1, 'shared'],
        [1, 'shared'],
        [4, null],
      ],
    );
  });

  it('takes earlier meetings, leaves a fun night out, and keeps points by hand with their round', async () => {
    const club = await openSeason('');
    await club.night([1, 2]);
    await club.say('/season start name=Winter');
    await club.night([2, 1]);
    await club.say('/season score 3 round=2 points=100', '/season score 1 round=2 points=99.5');
    await club.plan([1]);
    await club.say('/meeting end');
    await club.night([4]);
    await club.night([1]);
    await club.say('/season add 1', '/season remove 4');
    assert.deepEqual(await club.meetings(), [1, 2, null, 5]);
    assert.deepEqual(await club.table(), [
      '1. Ann 398.5: 100 99 99.5 100',
      '2. Ben 199: 99 100 0 0',
      '3. Cleo 100: 0 0 100 0',
    ]);
  });

  it('keeps points by hand in their round through a take-back, an undo, and a meeting that is taken out and in', async () => {
    const club = await openSeason();
    await club.night([1]);
    await club.say('/season score 3 round=2 points=50', '/season score 3 round=2 points=none');
    await club.say('/season score 4 round=2 points=50');
    assert.deepEqual(await club.table(), ['1. Ann 100: 100 0', '2. Dora 50: 0 50']);
    const { undo } = await club.say('/season score 2 round=4 points=7');
    await club.say('/season score 4 round=4 points=8');
    await club.say(undo);
    await club.night([1]);
    await club.say('/season remove 1', '/season add 1');
    assert.deepEqual(await club.table(), ['1. Ann 200: 100 0 100 0', '2. Dora 58: 0 50 0 8']);
  });

  it('keeps points by hand through a merger with a driver whose own were taken back, and in a meeting that was never raced', async () => {
    const club = await openSeason();
    await club.plan([3, 4]);
    await club.say(...['3 points=50', '4 points=50', '4 points=none'].map((each) => `/season score ${each} round=1`));
    await club.say('/meeting end', '/rename Dora -> Cleo');
    assert.deepEqual([await club.table(), await club.meetings()], [['1. Cleo 50: 50'], [null]]);
  });

  it('leaves a win with a bonus by hand, and keeps an exclusion or else the better points through a merger', async () => {
    const club = await openSeason();
    await club.night([1, 2]);
    const scores = ['1 round=1 points=102', '2 round=1 points=0 keep=yes', '3 round=1 points=9'];
    await club.say(...[...scores, '2 round=2 points=18', '3 round=2 points=3'].map((each) => `/season score ${each}`));
    await club.say('/rename Cleo -> Ben');
    assert.deepEqual(await club.table(), ['1. Ann 102: 102 0', '2. Ben 18: 0 18']);
    assert.equal((await club.season()).classes[0].table[0].wins, 1);
  });

  it('counts a meeting that was named before it began, and does not end before that meeting has', async () => {
    const club = await openSeason('');
    await club.say('/meeting name Opener', '/season start name=Winter');
    await club.plan([1, 2]);
    await assert.rejects(club.say('/season end'), /Round 1 is still running/);
  });

  it('follows a merger that gives an entry a run off the start list', async () => {
    const club = await openSeason();
    await club.plan([1, 2]);
    for (const order of [
      [1, 2],
      [4, 2],
    ])
      await club.next(order);
    await club.say('/race enter 4');
    assert.deepEqual(await club.table(), ['1. Ben 100: 100', '2. Ann 99: 99']);
    await club.say('/rename Dora -> Ann');
    assert.deepEqual(await club.table(), ['1. Ann 100: 100', '2. Ben 99: 99']);
  });

  for (const file of ['meeting-000001', 'meeting-000002', 'race-000002'])
    it(`keeps its table once it has ended, and says so, when ${file} is lost`, async () => {
      const club = await openSeason();
      await club.night([2, 1], [1, 2], [1, 2]);
      await club.night([2, 1]);
      await club.say('/season end');
      await club.restart({ whileOff: () => rmSync(join(club.folder, `races/${file}.jsonl`)) });
      await club.say('/rename Ben -> Benno');
      assert.deepEqual(await club.table(), ['1. Benno 200: 100 100', '2. Ann 198: 99 99']);
      assert.equal((await club.season()).isDamaged, true);
    });

  it('marks a round that is running or provisional', async () => {
    const club = await openSeason();
    const state = async () => (await club.season()).rounds[0].state;
    await club.plan([1, 2]);
    await club.next([1, 2]);
    assert.deepEqual([await state(), await club.table()], ['running', []]);
    await club.run('/meeting next', { 1: [1, 21, 61], 2: laps(1, 21, 3) });
    assert.deepEqual([await state(), await club.table()], ['provisional', ['1. Ben 100: 100', '2. Ann 99: 99']]);
    await club.say('/race missed 1');
    assert.deepEqual([await state(), await club.table()], ['final', ['1. Ann 100: 100', '2. Ben 99: 99']]);
  });

  it('follows a corrected final, a merger, a renamed class and a forgotten driver, also once it has ended', async () => {
    const club = await openSeason();
    await club.night([1, 2, 3, 4]);
    await club.night([2, 3]);
    await club.say('/season end');
    await club.night([4, 1]);
    await club.restart();
    await club.say('/race disqualify 1 race=2');
    assert.deepEqual(await club.table(), [
      '1. Ben 200: 100 100',
      '2. Cleo 198: 99 99',
      '3. Dora 98: 98 0',
      '4. Ann 97: 97 0',
    ]);
    await club.say('/rename Cleo -> Ben', '/renameclass Buggy -> 2WD', '/forget Dora');
    assert.deepEqual(await club.table(), ['1. Ben 200: 100 100', '2. 4 99: 99 0', '3. Ann 98: 98 0']);
    assert.equal((await club.season()).classes[0].class, '2WD');
    await assert.rejects(club.say('/season score 1 round=1 points=5'), /No season is running/);
  });

  it('keeps its stored table once it has ended, and reads no race for it', async () => {
    const club = await openSeason();
    await club.night([1, 2]);
    await club.night([1]);
    await club.say('/season end', '/season start name=Summer');
    const path = join(club.folder, 'races/seasons/table-000001.jsonl');
    await club.restart({ whileOff: (edit) => edit(path, '"points":200', '"points":777') });
    const read = sinon.spy(RaceFiles.prototype, 'read');
    assert.deepEqual([await club.table(1), read.callCount], [['1. Ann 777: 100 100', '2. Ben 99: 99 0'], 0]);
    await club.say('/race penalty 1 laps=1 race=2');
    assert.deepEqual(await club.table(1), ['1. Ann 199: 99 100', '2. Ben 100: 100 0']);
    assert.deepEqual([...new Set(read.args.flat())], [2]);
  });

  it('puts a table out when it has changed, and not after a restart', async () => {
    const club = await openSeason();
    await club.night([1, 2]);
    const leaders = () =>
      club.tables.map(({ name, class: className, table }) => `${name} ${className} ${table[0].driver}`);
    await eventually(() => club.tables.length > 0);
    await club.restart();
    await club.say('/season plan name=Winter', '/season score 2 round=1 points=101');
    await eventually(() => club.tables.length > 1);
    assert.deepEqual(leaders(), ['Winter Buggy Ann', 'Winter Buggy Ben']);
  });

  it('refuses bad input and changes nothing, and can undo each change', async () => {
    const club = await openSeason('');
    await assert.rejects(club.say('/season end'), /No season is running/);
    await assert.rejects(club.say('/season start'), /needs a name/);
    await club.say((await club.say('/season start name=Oops')).undo);
    assert.equal(await club.season(), undefined);
    await club.say('/season start name=Winter');
    await club.night([1, 2]);
    const before = await club.season();
    for (const [line, message] of Object.entries({
      'start name=Again': /Winter is still running/,
      'plan points=25,x': /"25,x" is no list of numbers/,
      'plan points=none': /1 to 200 numbers/,
      'plan count=0': /count is 0/,
      'add 7': /no meeting 7/,
      'add 1': /round 1 already/,
      'score 1 round=0 points=1': /round is 0/,
      'score 1 round=1 points=-1': /usage/,
    }))
      await assert.rejects(club.say(`/season ${line}`), message);
    for (const line of ['plan name=Cold count=1', 'remove 1', 'score 3 round=4 points=5', 'end']) {
      const { undo } = await club.say(`/season ${line}`);
      assert.notDeepEqual(await club.season(), before);
      await club.say(undo);
      assert.deepEqual(await club.season(), before);
    }
  });

  describe('of a real series', function () {
    this.timeout(120_000);
    needs('captures');

    it('gives all 294 published places and totals', async () => {
      const { count, table } = JSON.parse(readFileSync(join(captures, 'season.json'), 'utf8'));
      const club = await openSeason(`name=2015 count=${count} ties=shared`);
      for (const { driver, rounds, kept } of table) {
        const lines = rounds.flatMap((points, index) => {
          const isKept = kept.includes(index + 1);
          const line = `/season score ${1000 + driver} round=${index + 1} points=${points} keep=${isKept ? 'yes' : 'no'}`;
          return points > 0 || isKept || index === 0 ? line : [];
        });
        await Promise.all(lines.map((line) => club.nodes.give(line)));
      }
      const rowsOf = (rows) =>
        rows
          .map(({ transponder, driver, place, points }) => `${place} ${transponder ?? 1000 + driver} ${points}`)
          .sort();
      assert.deepEqual(rowsOf((await club.season()).classes[0].table), rowsOf(table));
      assert.equal(table.length, 294);
    });
  });
});
