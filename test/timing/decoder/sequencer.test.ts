import assert from 'node:assert/strict';
import fc from 'fast-check';
import { emptyPassing } from '../../../nodes/timing/decoder/records';
import { Sequencer } from '../../../nodes/timing/decoder/sequencer';
import { fakeClock } from '../../support/cleanup';
import { check } from '../../support/track';

const span = (from, until) => Array.from({ length: until - from + 1 }, (_, i) => from + i);

describe('recovery', () => {
  let clock;
  beforeEach(() => (clock = fakeClock(Date.UTC(2026, 0, 1))));

  /** Passing n happens at 10 n seconds. `answer(request)` lists what the decoder resends, `lateMs` later. */
  function start(answer = () => [], { canAsk = true, lateMs = 5 } = {}) {
    const [released, requests] = [[], []];
    const add = (passingNumber, seconds = passingNumber * 10, decoderId = 'A') =>
      sequencer.add({ ...emptyPassing(), transponder: '1', passingNumber, decoderId, decoderTimeUs: seconds * 1e6 });
    const resend = (request) => {
      requests.push([request.from, request.until]);
      setTimeout(() => answer(request).forEach((number) => add(number)), lateMs);
    };
    const sequencer = new Sequencer({ release: (item) => released.push(item), resend: canAsk ? resend : undefined });
    sequencer.linkUp();
    /** Lets time pass, in which the decoder sends its status every 5 s. */
    const listen = (seconds) => {
      for (let left = seconds; left > 0; left -= 5) {
        clock.tick(Math.min(5, left) * 1000);
        sequencer.heard();
      }
    };
    const numbers = () => released.map(({ passing }) => passing.passingNumber);
    const changes = (field) =>
      released.flatMap((item, i) =>
        i > 0 && item[field] !== released[i - 1][field] ? item.passing.passingNumber : [],
      );
    const reconnect = (afterMs) => {
      sequencer.linkDown();
      clock.tick(afterMs);
      sequencer.linkUp();
    };
    return { sequencer, add, released, requests, numbers, changes, reconnect, listen };
  }
  const remembers =
    (first, last) =>
    ({ from, until }) =>
      span(Math.max(from, first), Math.max(Math.min(until, last), Math.max(from, first) - 1));

  it('holds nothing back and asks for nothing while there is no gap', () => {
    const { add, numbers, requests } = start();
    [7, 8, 9].forEach((number) => add(number));
    assert.deepEqual([numbers(), requests, clock.countTimers()], [[7, 8, 9], [], 0]);
  });

  it('fills a gap, and dates what came late by the decoder clock', () => {
    const { add, released, requests, changes } = start(remembers(1, 4));
    add(1);
    clock.tick(30_000);
    add(4);
    assert.equal(released.length, 1);
    clock.tick(5);
    assert.deepEqual(requests, [[2, 4]]);
    assert.deepEqual(
      released.map(({ passing }) => [passing.time.slice(17, 23), passing.recovered]),
      [
        ['00.000', false],
        ['10.000', true],
        ['20.000', true],
        ['30.000', false],
      ],
    );
    assert.deepEqual(changes('gaps'), []);
  });

  const decoders = {
    'includes `until`': remembers(1, 10_005),
    'excludes `until`': ({ from, until }) => remembers(1, 10_005)({ from, until: until - 1 }),
    'answers backwards': (request) => remembers(1, 10_005)(request).reverse(),
    'answers everything twice': (request) => remembers(1, 10_005)(request).flatMap((number) => [number, number]),
  };
  for (const [kind, answer] of Object.entries(decoders)) {
    it(`fills a gap of 10,000 in batches, and a second one behind it, from a decoder that ${kind}`, () => {
      const { add, numbers, requests, changes } = start(answer);
      [1, 10_002, 10_005].forEach((number) => add(number));
      clock.tick(5000);
      assert.deepEqual([numbers(), changes('gaps'), changes('epoch')], [span(1, 10_005), [], []]);
      assert.ok(
        requests.every(([from, until]) => until - from <= 100) && requests.length < 250,
        `${requests.length} requests`,
      );
    });
  }

  it('gets the part of a long gap that the decoder still remembers', () => {
    const { add, numbers, changes, listen } = start(remembers(4321, 9000));
    [1, 9000].forEach((number) => add(number));
    listen(25);
    assert.deepEqual([numbers(), changes('gaps')], [[1, ...span(4321, 9000)], [4321]]);
  });

  it('gets all that a decoder remembers, even if that is more than can be held', () => {
    const { add, numbers, listen, sequencer } = start(remembers(5000, 30_000));
    [1, 30_000].forEach((number) => add(number));
    listen(60);
    assert.deepEqual([numbers(), sequencer.counters.missed], [[1, ...span(5000, 30_000)], 4998]);
  });

  for (const lateMs of [1200, 10_000]) {
    it(`loses nothing to a decoder that answers after ${lateMs} ms`, () => {
      const { add, numbers, listen, sequencer } = start(remembers(1, 300), { lateMs });
      [1, 29, 300].forEach((number) => add(number));
      listen(60);
      assert.deepEqual([numbers(), sequencer.counters.missed], [span(1, 300), 0]);
    });
  }

  it('does not count the time in which nothing at all is heard', () => {
    let answer = () => [];
    const { add, numbers, listen } = start((request) => answer(request));
    [1, 30].forEach((number) => add(number));
    listen(15);
    clock.tick(24_000);
    listen(10);
    answer = remembers(1, 30);
    listen(5);
    assert.deepEqual(numbers(), span(1, 30));
  });

  it('keeps releasing from the old end of a gap of 15,000 when a resent frame, or a whole answer, is lost', () => {
    const toLose = new Set([150, ...span(1000, 1100)]);
    const lossy = (request) => remembers(1, 15_002)(request).filter((number) => !toLose.delete(number));
    const { add, numbers, sequencer } = start(lossy);
    [1, 15_002].forEach((number) => add(number));
    clock.tick(200);
    assert.ok(numbers().length > 900, 'a kill now would keep the progress');
    clock.tick(3000);
    assert.deepEqual([numbers(), sequencer.counters.missed], [span(1, 15_002), 0]);
  });

  it('delays live laps by a second only, once two gaps have shown that the decoder never answers', () => {
    const { add, released, listen } = start();
    for (const number of [1, 3, 5, 7, 9]) {
      add(number);
      listen(30);
    }
    assert.deepEqual(
      released.map(({ heldMs }) => heldMs),
      [0, 20_000, 20_000, 1000, 1000],
    );
  });

  it('is patient again with a decoder that has answered after all', () => {
    const { add, released, listen } = start();
    for (const number of [1, 3, 5, 4, 7]) {
      add(number);
      listen(30);
    }
    assert.equal(released.at(-1).heldMs, 20_000);
  });

  it('gives a gap up for a decoder that sends no status, and only a passing now and then', () => {
    const { add, numbers, sequencer } = start();
    for (const number of [1, ...span(3, 8)]) {
      add(number);
      sequencer.heard();
      clock.tick(25_000);
    }
    assert.deepEqual(numbers(), [1, ...span(3, 8)]);
  });

  it("passes over the answer to another client's resend", () => {
    const { add, numbers, changes, reconnect, sequencer } = start(remembers(1, 60));
    [58, 59, ...span(1, 57)].forEach((number) => add(number));
    reconnect(1000);
    span(1, 57).forEach((number) => add(number));
    clock.tick(5000);
    assert.deepEqual([numbers(), changes('epoch'), sequencer.counters.restarts], [[58, 59, 60], [], 0]);
  });

  it('knows a reboot that did not break the link by the pace of its passings', () => {
    const { add, numbers, changes } = start();
    add(500);
    for (const number of [1, 2, 3, 4]) {
      clock.tick(10_000);
      add(number);
    }
    assert.deepEqual([numbers(), changes('epoch')], [[500, 1, 2, 3, 4], [1]]);
  });

  it('looks back from the first passing to when an earlier run began to listen, and no further', () => {
    const { add, numbers, sequencer } = start(remembers(1, 500));
    sequencer.resumeListening(45_000);
    add(500);
    clock.tick(1000);
    assert.deepEqual([numbers(), sequencer.counters.missed], [span(496, 500), 0]);
  });

  it('takes slow answers after a restart for recovered, and cars that keep pace with the clock for live', () => {
    const { add, sequencer, released } = start(remembers(1, 4), { lateMs: 3000 });
    const position = { decoderId: 'A', next: 2, decoderTimeUs: 10e6, hostTimeMs: Date.now(), epoch: 1, gaps: 0 };
    sequencer.resume(position, [[1, 10e6]]);
    sequencer.linkUp();
    clock.tick(2900);
    assert.equal(sequencer.isFetching, true);
    clock.tick(4000);
    add(5);
    assert.deepEqual(
      [released.map(({ passing }) => passing.recovered), sequencer.isFetching],
      [[true, true, true, false], false],
    );
  });

  it('goes on after 17 s with no answer, and drops the passing that turns up later', () => {
    const { add, numbers, changes, sequencer, released, listen } = start();
    [1, 3, 4].forEach((number) => add(number));
    listen(16);
    assert.deepEqual(numbers(), [1]);
    listen(1);
    [2, 5].forEach((number) => add(number));
    assert.deepEqual([numbers(), changes('gaps'), changes('epoch')], [[1, 3, 4, 5], [3], []]);
    assert.deepEqual([sequencer.counters.missed, sequencer.counters.late, released[1].heldMs], [1, 1, 17_000]);
  });

  it('does not give a gap up while the link is down', () => {
    let answer = () => [];
    const { add, numbers, reconnect } = start((request) => answer(request));
    [1, 3].forEach((number) => add(number));
    reconnect(60_000);
    answer = remembers(1, 5);
    clock.tick(2000);
    assert.deepEqual(numbers(), [1, 2, 3, 4, 5]);
  });

  it('asks at once after a reconnect, and takes the next car for live', () => {
    const { add, requests, reconnect, released } = start(remembers(1, 250));
    add(1);
    reconnect(2_495_000);
    assert.deepEqual(requests, [[1, 102]]);
    clock.tick(5000);
    add(251);
    assert.deepEqual(
      released.map(({ passing }) => passing.recovered),
      [false, ...Array(249).fill(true), false],
    );
    assert.equal(released[100].passing.time, '2026-01-01T00:16:40.000Z');
  });

  it('catches up after a restart even though the host has lost the time that it was off', () => {
    const { sequencer, numbers, released } = start(remembers(1, 250));
    // By the host's clock passing 1 was 30 s ago, so passing 4 seems to be happening now.
    sequencer.resume(
      { decoderId: 'A', next: 2, decoderTimeUs: 10e6, hostTimeMs: Date.now() - 30_000, epoch: 1, gaps: 0 },
      [],
    );
    sequencer.linkUp();
    clock.tick(1000);
    assert.deepEqual(numbers(), span(2, 250));
    assert.ok(released.every(({ passing }) => passing.recovered));
  });

  it('catches up with a decoder that refuses a range past its last passing', () => {
    const { add, reconnect, numbers } = start((request) => (request.until > 4 ? [] : remembers(1, 4)(request)));
    add(1);
    reconnect(60_000);
    clock.tick(20_000);
    assert.deepEqual([numbers(), clock.countTimers()], [[1, 2, 3, 4], 0]);
  });

  it('asks for a gap that opens just as a silent probe runs out', () => {
    let answer = () => [];
    const { add, reconnect, numbers } = start((request) => answer(request));
    add(1);
    reconnect(60_000);
    clock.tick(1000);
    answer = remembers(1, 200);
    add(200);
    clock.tick(1000);
    assert.deepEqual(numbers(), span(1, 200));
  });

  it('takes a car that passes right after a reconnect for live', () => {
    const { add, reconnect, released } = start();
    add(1);
    reconnect(10_000);
    add(2);
    assert.equal(released[1].passing.recovered, false);
  });

  it('with recovery off, marks a gap at once and still drops repeats', () => {
    const { add, numbers, changes } = start(undefined, { canAsk: false });
    [1, 1, 3, 1].forEach((number) => add(number));
    assert.deepEqual([numbers(), changes('gaps'), clock.countTimers()], [[1, 3], [3], 0]);
  });

  for (const [what, [number, seconds, decoderId], expected] of [
    ['a reboot', [1, 3], { epoch: [1] }],
    ['a reboot whose clock has overtaken the old one', [1, 45], { epoch: [1] }],
    ['a clock that is reset while the numbers go on', [4, 3], { epoch: [4] }],
    ['another decoder with the same number and time', [3, 30, 'B'], { epoch: [] }],
  ]) {
    it(`does not take ${what} for a repeat`, () => {
      const { add, numbers, changes, reconnect } = start();
      [1, 2, 3].forEach((each) => add(each));
      reconnect(1000);
      add(number, seconds, decoderId);
      assert.deepEqual([numbers(), changes('epoch')], [[1, 2, 3, number], expected.epoch]);
    });
  }

  it('keeps laps under way when the decoder is only cleared', () => {
    const { add, numbers, changes } = start();
    add(500, 100);
    add(1, 130);
    assert.deepEqual([numbers(), changes('epoch')], [[500, 1], []]);
  });

  it('fetches what a rebooted decoder counted before the link came back', () => {
    const { add, numbers, reconnect } = start(remembers(1, 3));
    add(500);
    reconnect(60_000);
    add(3);
    clock.tick(15_000);
    assert.deepEqual(numbers(), [500, 1, 2, 3]);
  });

  it("does not take another client's resend for a reboot while a slow decoder has yet to answer", () => {
    const { add, numbers, reconnect, sequencer } = start(remembers(1, 502), { lateMs: 8000 });
    add(500);
    reconnect(60_000);
    add(3);
    clock.tick(30_000);
    assert.deepEqual([numbers(), sequencer.counters.restarts], [[500, 501, 502], 0]);
  });

  it('knows a repeat whose time was worked out from UTC, although that has drifted', () => {
    const { sequencer, numbers } = start();
    for (const decoderTimeUs of [10e6, 10.002e6])
      sequencer.add({
        ...emptyPassing(),
        transponder: '1',
        passingNumber: 1,
        decoderId: 'A',
        decoderTimeUs,
        utcUs: 1e15,
      });
    assert.deepEqual([numbers(), sequencer.counters.restarts], [[1], 0]);
  });

  it('counts what may have been missed as a gap only for passings without numbers', () => {
    const { add, sequencer, released } = start();
    add(1);
    sequencer.mayHaveMissed();
    [20, 30].forEach((seconds) => add(null, seconds));
    sequencer.mayHaveMissed();
    add(null, 40);
    add(null, 50);
    assert.deepEqual(
      released.map(({ gaps }) => gaps - released[0].gaps),
      [0, 0, 0, 1, 1],
    );
  });

  it('holds 12,000 passings at most', () => {
    const { add, released } = start();
    [1, ...span(3, 12_003)].forEach((number) => add(number));
    assert.equal(released.length, 12_002);
  });

  it('releases each passing once and in order, whatever is lost or repeated on the way', () => {
    check(
      fc.property(fc.array(fc.nat(3), { minLength: 1, maxLength: 300, size: 'max' }), fc.nat(40), (copies, stepMs) => {
        const last = copies.length + 2;
        const { add, numbers, sequencer } = start(remembers(1, last));
        [1, ...copies.flatMap((count, i) => Array(count).fill(i + 2)), last].forEach((number) => {
          add(number);
          clock.tick(stepMs);
        });
        clock.tick(5000);
        sequencer.linkDown();
        assert.deepEqual(numbers(), span(1, last));
      }),
      50,
    );
  });
});
