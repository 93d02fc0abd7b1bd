import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Feed } from '../../../nodes/outputs/rmonitor/feed';
import { readFeed } from '../../support/race';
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
  hasEnded: false,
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
  it('gives a new client everything, in the order that Orbits does', () => {
    const feed = new Feed(true);
    feed.advance(run([competitor('AB-12345', { driver: 'Grüner Blitz', class: 'Pro, 2WD' })]));
    assert.deepEqual(linesOf(feed.refresh), [
      '$H,1,"AB12345",1,"00:00:23.050"',
      '$G,1,"AB12345",1,"00:00:23.050"',
      '$B,1,"Heat"',
      '$A,"AB12345","345",12345,"Gruener","Blitz","",1',
      '$COMP,"AB12345","345",1,"Gruener","Blitz","",""',
      '$C,1,"Pro 2WD"',
      '$E,"TRACKNAME","Ring"',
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

  it('fuzz: lets no name break a line, in either encoding', () => {
    const name = fc.string({
      unit: fc.oneof(fc.constantFrom(...'",\r\n$\u2028\u0085＂，赤'), fc.string({ unit: 'binary', maxLength: 1 })),
    });
    check(
      fc.property(name, name, fc.boolean(), (driver, other, isAscii) => {
        const feed = new Feed(isAscii);
        feed.advance(run([competitor(other || 'x', { driver, class: other })], { name: other, trackName: driver }));
        assert.equal(linesOf(feed.refresh).length, 8);
        readFeed(linesOf(feed.refresh));
        assert.ok(!isAscii || /^[ -~\r\n]*$/.test(feed.refresh));
      }),
    );
  });
});
