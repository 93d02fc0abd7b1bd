import assert from 'node:assert/strict';
import { fakeClock } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { pick } from '../../support/track';

const doubts = (laps) => laps.map((lap) => lap.doubt);
const repeat = (count, seconds) => Array(count).fill(seconds);

describe('doubted laps', () => {
  const open = (config = {}) => openTrack({ clock: fakeClock(new Date(2026, 5, 6, 12)), ...config });
  const record = async (get) => (await get('records'))[0].lapTimeMs;

  it('count as laps, and in no figure', async () => {
    const { drive, get } = open();
    const laps = drive('7', 30, 31, 32, 20, { seconds: 40, doubt: 'joined' }, { seconds: 33, afterGap: true });
    assert.deepEqual([doubts(laps), laps[3].best], [[null, null, null, 'fast', 'joined', 'gap'], null]);
    const expected = { laps: 6, doubted: 2, bestMs: 30_000, meanMs: 31_500, medianMs: 31_500, best3Ms: 93_000 };
    assert.deepEqual([pick((await get('board'))[0], Object.keys(expected)), await record(get)], [expected, 30_000]);
  });

  it('count once a person confirms them, over a restart, until that is taken back', async () => {
    const first = open();
    first.drive('7', 30, 31, 32, 20, 30);
    assert.equal(await first.command('confirm', '7'), 'lap 4 of 7 (20.000) is confirmed');
    const { get, command } = await first.restart();
    assert.deepEqual([doubts(await get('laps')), await record(get)], [repeat(5, null), 20_000]);
    await command('unconfirm', '7 4');
    assert.equal(await record(get), 30_000);
  });

  it('are all borne out for a beginner who improves quickly', async () => {
    const { drive, get } = open();
    assert.deepEqual(doubts(drive('7', 80, 74, 70, 56, 45, 36, 37)), [null, null, null, 'fast', 'fast', 'fast', null]);
    assert.deepEqual([doubts(await get('laps')), (await get('board'))[0].bestMs], [repeat(7, null), 36_000]);
  });

  it('are borne out in the next session, with another transponder', async () => {
    const roster = ['7', '8'].map((transponder) => ({ transponder, name: 'Blitz' }));
    const first = open({ roster });
    first.drive('7', 40, 40, 40, 30);
    await first.command('session', 'Later');
    const { drive, get } = await first.restart();
    assert.deepEqual(pick(drive('8', 31)[0], ['doubt', 'best']), { doubt: null, best: null });
    assert.deepEqual(
      [doubts(await get('laps', { session: '2026-06-06' })), await record(get)],
      [repeat(4, null), 30_000],
    );
  });

  it("include a newcomer's lap far under a well-established record, of that class only", () => {
    const { drive } = open({ roster: [{ transponder: '3', class: 'Mod' }] });
    drive('1', ...repeat(20, 30));
    assert.deepEqual(doubts([...drive('2', 22), ...drive('3', 22)]), ['fast', null]);
  });

  it('are not borne out by a second short cut that is shorter still', () => {
    assert.deepEqual(doubts(open().drive('7', 30, 30, 30, 24, 30, 15, 30)).slice(3), ['fast', null, 'fast', null]);
  });
});

describe('records', () => {
  const open = (config = {}) => openTrack({ clock: fakeClock(new Date(2026, 5, 6, 12)), ...config });

  it('go to the earlier of two equal laps, on the board too', async () => {
    const first = open();
    first.drive('1', 26);
    first.drive('2', 25);
    first.drive('1', 25);
    await first.command('session', 'Later');
    const { get } = await first.restart();
    const order = (rows) => rows.map(({ transponder }) => transponder);
    assert.deepEqual(
      [order(await get('board', { session: '2026-06-06' })), order(await get('records'))],
      [
        ['2', '1'],
        ['2', '1'],
      ],
    );
  });

  it('belong to a driver in a class, over all their transponders', async () => {
    const roster = [
      ['1', 'Stock'],
      ['2', 'Stock'],
      ['3', 'Mod'],
    ].map(([transponder, name]) => ({ transponder, name: 'Blitz', class: name }));
    const { drive, get } = open({ roster });
    drive('3', 20);
    drive('1', 25);
    assert.deepEqual(
      drive('2', 27, 26, 24).map(({ best, classBest }) => [best, classBest]),
      [
        [null, null],
        [null, null],
        ['personal', 'record'],
      ],
    );
    const [, second, third] = await get('board');
    assert.deepEqual([second.laps, third.laps, second.driverKey === third.driverKey], [3, 1, true]);
    assert.deepEqual(pick(third.driverFigures, ['laps', 'bestMs', 'medianMs']), {
      laps: 4,
      bestMs: 24_000,
      medianMs: 25_500,
    });
  });

  it('are called only once they are worth beating', async () => {
    const { drive, calls, command } = open({ roster: [{ transponder: '2', class: 'Stock' }] });
    assert.deepEqual(
      drive('1', 29, 28, 27).map(({ best }) => best),
      [null, 'track', 'track'],
    );
    drive('1', ...repeat(27, 28), 26);
    drive('2', ...repeat(30, 31), 30);
    await command('resetrecords');
    drive('1', 29, 28);
    assert.deepEqual(calls.filter(Boolean), ['track', 'class']);
  });
});

describe('a replay after the shortest lap was lowered', () => {
  it('does not store the parts of a joined lap beside it', async () => {
    const before = openTrack();
    const [joined] = before.drive('1', { seconds: 27, doubt: 'joined' });
    const { store } = await before.restart();
    const part = (id, endsAfterUs) =>
      store.add({
        ...joined,
        id,
        doubt: null,
        recovered: true,
        lapTimeMs: 9000,
        decoderTimeUs: joined.decoderTimeUs + endsAfterUs,
      });
    assert.deepEqual([part('a', -18e6), part('b', -9e6), part('c', 9e6).lap.lapNumber], [null, null, 2]);
  });
});
