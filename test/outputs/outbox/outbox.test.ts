import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { render } from '../../../nodes/base/texts';
import { readAnswer } from '../../../nodes/outputs/outbox/answer';
import { Outbox } from '../../../nodes/outputs/outbox/outbox';
import { fakeClock, onCleanup, scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { faultyDisk } from '../../support/disk';

describe('the outbox', () => {
  let clock;
  beforeEach(() => (clock = fakeClock(0)));

  function open(folder = scratchFolder()) {
    const [requests, released] = [[], []];
    const listener = {
      request: (request) => requests.push({ ...request, atMs: performance.now() }),
      changed() {},
      warn() {},
    };
    const outbox = new Outbox(folder, listener);
    outbox.attach(20_000, listener);
    onCleanup(() => outbox.close());
    const add = (...ids) => ids.forEach((id) => outbox.add({ id }, () => released.push(id)));
    const answer = (status, headers?) =>
      outbox.requests.answer(
        requests.at(-1).attempt,
        status === 'no-url' ? { kind: status } : readAnswer(status, headers),
      );
    const sent = () => requests.map(({ lap }) => lap.id);
    const onDisk = (count) => eventually(() => released.length >= count || void clock.tick(100));
    return { outbox, folder, requests, released, add, answer, sent, onDisk };
  }

  it('sends in order, one at a time, and writes nothing for a healthy server', async () => {
    const { add, answer, sent, released, outbox, folder } = open();
    add('a', 'b');
    assert.deepEqual([sent(), released], [['a'], []]);
    answer(200);
    answer(204);
    await outbox.close();
    assert.deepEqual([sent(), released, readdirSync(folder)], [['a', 'b'], ['a', 'b'], []]);
  });

  it('retries every other outcome, from 1 s backing off to 60 s, even if the date jumps', () => {
    const { add, answer, requests, sent } = open();
    add('a', 'b');
    for (const [i, status] of ['ECONNREFUSED', 302, 401, 403, 404, 408, 429, 500, 503].entries()) {
      answer(status);
      clock.setSystemTime(Date.now() + (i % 2 ? -86_400_000 : 86_400_000));
      while (requests.length === i + 1) clock.tick(1000);
    }
    assert.deepEqual(
      requests.slice(1).map(({ atMs }, i) => (atMs - requests[i].atMs) / 1000),
      [1, 2, 4, 8, 16, 32, 60, 60, 60],
    );
    assert.deepEqual(new Set(sent()), new Set(['a']));
  });

  it('tries again when no answer comes, and ignores the one that comes too late', () => {
    const { add, outbox, requests, sent } = open();
    add('a', 'b');
    clock.tick(23_000);
    outbox.requests.answer(requests[0].attempt, readAnswer(200, {}));
    assert.deepEqual(sent(), ['a', 'a']);
  });

  for (const headers of [
    { 'retry-after': '120' },
    { 'retry-after': 'Mon, 21 Dec 2026 10:02:00 GMT', date: 'Mon, 21 Dec 2026 10:00:00 GMT' },
  ]) {
    it(`honours Retry-After: ${headers['retry-after']}`, () => {
      const { add, answer, requests } = open();
      add('a');
      answer(429, headers);
      clock.tick(120_000);
      assert.deepEqual(
        requests.map(({ atMs }) => atMs),
        [0, 120_000],
      );
    });
  }

  it('sets aside what is refused for its content, and sends it again when told to, after a restart', async () => {
    const first = open();
    first.add('a', 'b', 'c', 'd', 'e');
    [400, 409, 413, 422, 200].forEach((status) => first.answer(status));
    assert.deepEqual(first.released, ['e']);
    await first.outbox.close();
    assert.match(readFileSync(join(first.folder, 'refused.jsonl'), 'utf8'), /^{"status":409,"lap":{"id":"b"}}$/m);

    const { outbox, answer, sent, folder } = open(first.folder);
    assert.equal(outbox.health.refused, 4);
    const retried = outbox.retry();
    await eventually(() => sent().length > 0 || void clock.tick(100));
    for (let i = 0; i < 4; i++) answer(200);
    assert.deepEqual([await retried, sent(), outbox.health.refused], [4, ['a', 'b', 'c', 'd'], 0]);
    assert.ok(!readdirSync(folder).includes('refused.jsonl'));
  });

  for (const [cause, provoke] of Object.entries({
    'follows our own time-out': ({ answer }) => (clock.tick(23_000), answer(409)),
    "follows a gateway's time-out": ({ answer }) => (answer(504), clock.tick(1000), answer(409)),
    'carries Retry-After': ({ answer }) => answer(409, { 'retry-after': '1' }),
  })) {
    it(`sends a lap again whose 409 ${cause}, and lets the next one by meanwhile`, () => {
      const opened = open();
      const { add, answer, sent, outbox } = opened;
      add('a', 'b');
      provoke(opened);
      answer(200);
      clock.tick(1000);
      answer(200);
      assert.deepEqual([sent().slice(-3), outbox.health.backlog, outbox.health.refused], [['a', 'b', 'a'], 0, 0]);
    });
  }

  it('sets such a lap aside after five minutes, a restart notwithstanding', async () => {
    const first = open();
    first.add('a');
    first.answer(409, { 'retry-after': '1' });
    await first.outbox.close();
    assert.deepEqual(first.released, ['a']);
    const { answer, outbox, requests } = open(first.folder);
    while (outbox.health.refused === 0) {
      clock.tick(1000);
      if (requests.length > 0) answer(409);
    }
    assert.deepEqual([performance.now(), requests.length, outbox.health.backlog], [301_000, 14, 0]);
  });

  it('is not held up by a server that answers every duplicate with 409 and Retry-After', () => {
    const { add, answer, sent } = open();
    add('a', 'b', 'c', 'new');
    for (let lap = 0; lap < 3; lap++) answer(409, { 'retry-after': '3600' });
    assert.deepEqual([sent(), performance.now()], [['a', 'b', 'c', 'new'], 0]);
  });

  it('queues nothing while the URL is blank, and starts when there is one', async () => {
    const { add, answer, sent, released, outbox, folder } = open();
    add('a', 'b');
    answer('no-url');
    assert.deepEqual(
      [released, outbox.health.backlog, outbox.health.enabled, readdirSync(folder)],
      [['a', 'b'], 0, false, []],
    );
    add('c');
    clock.tick(200);
    assert.deepEqual([sent(), outbox.health.backlog, outbox.health.enabled], [['a', 'c'], 1, true]);
  });

  it('keeps a backlog from before the URL was blanked', async () => {
    const first = open();
    first.add('a');
    first.answer(503);
    await first.outbox.close();
    const { add, answer, outbox, sent } = open(first.folder);
    clock.tick(1000);
    answer('no-url');
    add('b');
    answer('no-url');
    clock.tick(60_000);
    answer(200);
    assert.deepEqual([sent(), outbox.health.backlog], [['a', 'a', 'a'], 0]);
  });

  it('goes on uploading while its disk is full', async () => {
    faultyDisk().fault = 'ENOSPC';
    const { add, answer, outbox, released } = open();
    add('a', 'b');
    answer(503);
    await eventually(() => /disk is full/.test(render(outbox.health.cause)) || void clock.tick(100));
    clock.tick(1000);
    answer(200);
    answer(200);
    assert.deepEqual(released, ['a', 'b']);
  });

  it('drains a backlog of 100,000 in order after a restart, and frees the disk', async function () {
    this.timeout(120_000);
    const ids = Array.from({ length: 100_000 }, (_, n) => `lap-${n}`);
    const first = open();
    for (let at = 0; at < ids.length; at += 20_000) {
      first.add(...ids.slice(at, at + 20_000));
      first.answer(503);
      await first.onDisk(at + 20_000);
    }
    await first.outbox.close();
    const { outbox, answer, sent, folder } = open(first.folder);
    assert.equal(outbox.health.backlog, 100_000);
    clock.tick(1000);
    while (outbox.health.backlog > 0) answer(200);
    await outbox.close();
    assert.deepEqual([sent(), readdirSync(folder)], [ids, ['cursor.jsonl']]);
    assert.equal(open(folder).outbox.health.backlog, 0);
  });
});
