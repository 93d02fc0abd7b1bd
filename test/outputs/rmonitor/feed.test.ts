import assert from 'node:assert/strict';
import fc from 'fast-check';
import sinon from 'sinon';
import { readFields } from '../../../nodes/base/settings';
import { Feed } from '../../../nodes/outputs/rmonitor/feed';
import { ScoreboardServer } from '../../../nodes/outputs/rmonitor/server';
import { rmonitorFields } from '../../../nodes/outputs/rmonitor/settings';
import { RACES } from '../../../nodes/racing/races';
import { Slots } from '../../../nodes/track/slots';
import { onCleanup } from '../../support/cleanup';
import { Collector } from '../../support/collector';
import { openRace, readFeed, scoreboard } from '../../support/race';
import { freePort } from '../../support/sockets';
import { check } from '../../support/track';

const competitor = (transponder, fields = {}) => ({
  id: transponder,
  transponder,
  driver: null,
  class: null,
  laps: 1,
  totalMs: 23_050,
  bestLap: 1,
  bestMs: 23_050,
  crossings: 1,
  crossing: () => ({ lapMs: 23_050, totalMs: 23_050 }),
  ...fields,
});
const run = (competitors, fields = {}) => ({
  id: 'a',
  name: 'Heat',
  trackName: 'Ring',
  flag: 'Green ',
  lapsToGo: null,
  secondsToGo: 61,
  seconds: 3700,
  local: '2026-06-06 12:30:01',
  competitors,
  ...fields,
});
const linesOf = (text) => text.split('\r\n').slice(0, -1);

describe('the RMonitor feed', () => {
  it('gives a new client everything, after telling it to forget what it had', () => {
    const feed = new Feed(true);
    feed.advance(run([competitor('AB-12345', { driver: 'Grüner Blitz', class: 'Pro, 2WD' })]));
    assert.deepEqual(linesOf(feed.refresh), [
      '$I,"12:30:01.000","06 Jun 26"',
      '$B,1,"Heat"',
      '$A,"AB12345","345",12345,"Gruener","Blitz","",1',
      '$COMP,"AB12345","345",1,"Gruener","Blitz","",""',
      '$C,1,"Pro 2WD"',
      '$E,"TRACKNAME","Ring"',
      '$H,1,"AB12345",1,"00:00:23.050"',
      '$G,1,"AB12345",1,"00:00:23.050"',
      '$F,9999,"00:01:01","12:30:01","01:01:40","Green "',
    ]);
  });

  it('then sends only what changes, and clears the display between runs', () => {
    const feed = new Feed(true);
    const kinds = (state) =>
      linesOf(feed.advance(state))
        .map((line) => line.split(',')[0])
        .join(' ');
    feed.advance(run([competitor('1'), competitor('2')]));
    assert.deepEqual(
      [
        kinds(run([competitor('1'), competitor('2')])),
        kinds(run([competitor('1', { laps: 2, crossings: 2 }), competitor('2')])),
        kinds(run([], { id: 'b' })),
      ],
      ['', '$J $G', '$B $I $B $E'],
    );
  });

  describe('as two public clients read it', () => {
    const fieldsOf = (text) => linesOf(text).map((line) => line.replaceAll('"', '').split(','));
    /** One orders its table by whichever of `$G` and `$H` came last. */
    function leaderIn(text) {
      const lines = fieldsOf(text).filter(([kind]) => kind === '$G' || kind === '$H');
      return lines.findLast(([kind, place]) => kind === lines.at(-1)[0] && place === '1')[2];
    }
    /** The other lets a best lap only get better, until `$I` clears it. */
    function bestsIn(text) {
      let bests = {};
      for (const [kind, , car, lap, time] of fieldsOf(text)) {
        if (kind === '$I') bests = {};
        if (kind === '$H' && lap !== '0' && !(bests[car] < time)) bests[car] = time;
      }
      return bests;
    }
    const race = (second) => run([competitor('1', { laps: 2 }), competitor('2', second)]);

    it('ends with the winner, and not with the fastest lap', () => {
      const feed = new Feed(true);
      const told = feed.advance(race({ bestMs: 21_000 })) + feed.advance(race({ bestMs: 20_000 }));
      assert.deepEqual([told, feed.refresh, told + feed.everything].map(leaderIn), ['1', '1', '1']);
    });

    it('loses a best lap that is struck', () => {
      const feed = new Feed(true);
      const told = feed.advance(race({ bestMs: 11_000 })) + feed.advance(race({ bestMs: 24_000 }));
      assert.deepEqual(bestsIn(told), { 1: '00:00:23.050', 2: '00:00:24.000' });
      const withNone = told + feed.advance(race({ bestLap: 0, bestMs: null }));
      assert.deepEqual([bestsIn(withNone), leaderIn(withNone)], [{ 1: '00:00:23.050' }, '1']);
    });

    it('has no time of a day or more in its heartbeat', () => {
      const feed = new Feed(true);
      feed.advance(run([], { seconds: 90_000, secondsToGo: 86_400 }));
      assert.equal(feed.heartbeat, '$F,9999,"23:59:59","12:30:01","23:59:59","Green "\r\n');
    });
  });

  it("gives each car its entry's number, or else one that no other has", () => {
    const feed = new Feed(true);
    const cars = [
      competitor('1000123'),
      competitor('2001123'),
      competitor('3000007', { carNumber: '123' }),
      competitor('4000008', { carNumber: '123' }),
      competitor('123'),
    ];
    const numbersOf = (field) => {
      feed.advance(run(field));
      return Object.fromEntries(
        linesOf(feed.refresh)
          .filter((line) => line.startsWith('$A'))
          .map((line) => JSON.parse(`[${line.slice(3)}]`).slice(0, 2)),
      );
    };
    const numbers = { 1000123: '0123', 2001123: '1123', 3000007: '123', 4000008: '008', 123: 'X1' };
    assert.deepEqual([numbersOf(cars), numbersOf(cars.toReversed())], [numbers, numbers]);
  });

  it('repeats everything every 30 s, keeps a result until the race leaves the board, and sends a red flag', async () => {
    const clock = sinon.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const race = openRace();
    const slots = new Slots();
    slots.fill(RACES, race.office.races);
    const port = await freePort();
    const listening = new Collector();
    const listener = { serving: listening.push, cannotListen: assert.fail, warn: assert.fail };
    const server = new ScoreboardServer(
      readFields(rmonitorFields, { host: '127.0.0.1', port }),
      { slots, club: { look: { name: '' } }, watch: () => () => {} },
      listener,
    );
    onCleanup(() => server.close());
    await listening.count(1);
    await race.command('start time=60 start=gate name=Final');
    race.drive({ 9992: [0], 1: [20, 40] });
    await race.command('pause');
    const { lines } = await scoreboard(port);
    await lines.find((line) => line.endsWith('"Red   "'));
    await race.command('stop');
    clock.tick(30_000);
    await lines.until(() => lines.items.filter((line) => line.startsWith('$G')).length === 2);
    assert.deepEqual(
      lines.items.filter((line) => line.startsWith('$B')),
      ['$B,1,"Final"', '$B,1,"Final"'],
    );
  });

  it('fuzz: lets no name break a line, in either encoding', () => {
    const name = fc.string({
      unit: fc.oneof(fc.constantFrom(...'",\r\n$\u2028\u0085＂，赤'), fc.string({ unit: 'binary', maxLength: 1 })),
    });
    check(
      fc.property(name, name, fc.boolean(), (driver, other, isAscii) => {
        const feed = new Feed(isAscii);
        feed.advance(run([competitor(other || 'x', { driver, class: other })], { name: other, trackName: driver }));
        assert.equal(linesOf(feed.refresh).length, 9);
        readFeed(linesOf(feed.refresh));
        assert.ok(!isAscii || /^[ -~\r\n]*$/.test(feed.refresh));
      }),
    );
  });
});
