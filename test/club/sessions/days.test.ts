import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fakeClock } from '../../support/cleanup';
import { openTrack } from '../../support/session';

const [WEEK, DAY_MS] = [7 * 24, 86_400_000];
const sessionOf = ({ drive }, fields = {}) => drive('7', { seconds: 25, ...fields })[0].session;
const RECOVERED = { recovered: true };

describe('club days', () => {
  let clock;
  const open = (hour = 12, config = {}) =>
    openTrack({ clock: (clock = fakeClock(new Date(2026, 5, 6, hour))), ...config });
  /** As a phone in the test's own zone would send it. */
  const iso = (...date) => {
    const minutes = -new Date(...date).getTimezoneOffset();
    const zone = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
    return `${new Date(Date.UTC(...date)).toISOString().slice(0, 16)}${minutes < 0 ? '-' : '+'}${zone}`;
  };

  it('go on past midnight, and end after an hour of rest', async () => {
    const track = open(23);
    const sessions = [0, 0.9, 0.9, 0.9, 1.1].map((hours) => (track.rest(hours), sessionOf(track)));
    assert.deepEqual(sessions, [...Array(4).fill('2026-06-06'), '2026-06-07']);
  });

  it('show an empty board once they have ended, and start nothing by being asked', async () => {
    const { drive, rest, get, store } = open();
    drive('7', 25);
    rest(13);
    assert.deepEqual(
      [await get('board'), await get('sessions'), store.sessions.open.session.label],
      [[], ['2026-06-07', '2026-06-06'], '2026-06-06'],
    );
  });

  it('never share a session, even under one date, or a name', async () => {
    const track = open(1);
    await track.command('session', 'Night race');
    sessionOf(track);
    await track.command('session');
    sessionOf(track);
    await track.command('session', 'Night race');
    sessionOf(track);
    track.rest(12.5);
    assert.equal(sessionOf(track), '2026-06-06 (2)');
    assert.equal(await track.command('session'), 'session 2026-06-06 (2) reopened, of 2026-06-06');
    track.rest(WEEK);
    assert.equal(
      await track.command('session', 'Night race'),
      'session Night race reopened, of 2026-06-06; new laps go to Night race (2026-06-13)',
    );
    assert.deepEqual([(await track.get('laps')).length, sessionOf(track)], [2, 'Night race (2026-06-13)']);
  });

  it("go by the decoder's clock where the host's date stood still, and keep that over a restart", async () => {
    const first = open();
    sessionOf(first);
    first.rest(WEEK, { hostIsOff: true });
    const second = await first.restart();
    assert.equal(await second.command('session', 'Cup'), 'session Cup started, of 2026-06-06');
    const [lap] = second.drive('7', 25);
    assert.deepEqual([lap.session, new Date(lap.time).getDate()], ['Cup', 13]);
    const third = await second.restart();
    assert.deepEqual(
      [(await third.get('health')).date.source, await third.command('session', 'Cup')],
      ['decoder', 'session Cup reopened, of 2026-06-13'],
    );
    third.rest(WEEK, { hostIsOff: true });
    assert.equal(sessionOf(await third.restart()), '2026-06-20');
  });

  it('drop that correction when the host is put right', async () => {
    const first = open();
    sessionOf(first);
    first.rest(WEEK, { hostIsOff: true });
    const second = await first.restart();
    sessionOf(second);
    clock.setSystemTime(Date.now() + 7 * DAY_MS);
    assert.deepEqual(
      [sessionOf(second), (await second.get('health')).date.local.slice(0, 10)],
      ['2026-06-13', '2026-06-13'],
    );
  });

  it('take /date over the decoder, and give the running session its right date', async () => {
    const first = open();
    sessionOf(first);
    assert.match(
      await first.command('date', iso(2026, 6, 4, 18, 30)),
      /^it is 2026-07-04 18:30:0\d; the session is 2026-07-04$/,
    );
    first.rest(0.5);
    first.drive('7', 25);
    await first.track.close();
    rmSync(join(first.folder, 'summary.jsonl'));
    const second = await first.restart();
    assert.deepEqual(
      (await second.get('laps')).map(({ session, time }) => [session, new Date(time).getDate()]),
      Array(2).fill(['2026-07-04', 4]),
    );
    await second.command('date', iso(2026, 6, 4, 19, 5));
    second.rest(WEEK, { hostIsOff: true });
    assert.deepEqual([sessionOf(second), (await second.get('health')).date.source], ['2026-07-04 (2)', 'set']);
  });

  it("leave last week's session its date when /date comes before the first lap", async () => {
    const first = open();
    sessionOf(first);
    first.rest(WEEK, { hostIsOff: true });
    const second = await first.restart();
    await second.command('date', iso(2026, 5, 13, 12, 5));
    assert.deepEqual([sessionOf(second), await second.get('sessions')], ['2026-06-13', ['2026-06-13', '2026-06-06']]);
  });

  it('take the zone from /date, and refuse what is no date', async () => {
    const { command } = open();
    assert.match(await command('date', '2026-06-06T23:30:00+09:00'), /^it is 2026-06-06 23:30/);
    for (const typed of ['2026-06-06T12:00', '2026-02-30T12:00Z', '2026-06-06T25:00Z', '2026-06-06T12:00+15:00'])
      await assert.rejects(command('date', typed), /with its offset/);
  });

  for (const hostIsOff of [false, true]) {
    it(`get their own recovered laps, with the host's date ${hostIsOff ? 'behind' : 'right'}`, async () => {
      const first = open();
      sessionOf(first);
      if (!hostIsOff) clock.jump(14 * DAY_MS);
      const second = await first.restart();
      const sessions = [sessionOf(second, RECOVERED)];
      second.rest(WEEK, { hostIsOff: true });
      sessions.push(sessionOf(second, RECOVERED), sessionOf(second, RECOVERED));
      second.rest(WEEK, { hostIsOff: true });
      sessions.push(sessionOf(second));
      assert.deepEqual(
        [sessions, (await second.get('board'))[0].laps],
        [['2026-06-06', '2026-06-13', '2026-06-13', '2026-06-20'], 1],
      );
    });
  }

  it('keep recovered laps of an earlier day out of a session that was started by hand', async () => {
    const first = open();
    sessionOf(first);
    clock.jump(14 * DAY_MS);
    const second = await first.restart();
    await second.command('session', 'Cup');
    second.rest(WEEK, { hostIsOff: true });
    const earlier = sessionOf(second, RECOVERED);
    assert.deepEqual(
      [earlier, (await second.get('sessions'))[0], await second.get('board')],
      ['2026-06-13', 'Cup', []],
    );
    second.rest(WEEK, { hostIsOff: true });
    assert.equal(sessionOf(second), 'Cup');
  });

  it('trust the host where the decoder counts from power-on', async () => {
    const first = open(12, { decoder: { baseUs: 0, cars: {} } });
    sessionOf(first);
    clock.jump(7 * DAY_MS);
    assert.equal(sessionOf(await first.restart()), '2026-06-13');
  });
});
