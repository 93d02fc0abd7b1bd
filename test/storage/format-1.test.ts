import assert from 'node:assert/strict';
import { cpSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { DiskQueue } from '../../nodes/outputs/outbox/queue';
import { RefusedLaps } from '../../nodes/outputs/outbox/refused';
import { DurableFiles } from '../../nodes/storage/durable-files';
import { readLines, readRecords } from '../../nodes/storage/journal';
import { SnapshotFile } from '../../nodes/storage/snapshot-file';
import { JournalWriter } from '../../nodes/storage/writer';
import { Checkpoint } from '../../nodes/timing/decoder/checkpoint';
import { cleanUp, fakeClock, onCleanup, scratchFolder } from '../support/cleanup';
import { openTrack } from '../support/session';
import { pick } from '../support/track';

// These files were written by the release that introduced format 1. They are never regenerated.
const FIXTURES = join(__dirname, '../fixtures/format-1');

const ignore = () => {};

/** What each node makes of its own part of the files. */
const READERS = {
  'decoder.jsonl': (path, writer) => ({ resumesAt: new Checkpoint(writer, path, ignore).position.next }),
  outbox(folder, writer) {
    const queue = new DiskQueue(folder, writer, ignore);
    onCleanup(() => queue.close());
    const queued = [];
    for (; queue.peek(); queue.shift()) queued.push(queue.peek().lapTimeMs);
    return { queued, refused: new RefusedLaps(folder, writer, ignore).count };
  },
  async laps(folder) {
    const { get, nameOf, store } = openTrack({ folder, rosterFile: join(folder, '../missing.csv') });
    await store.sessions.history.refresh();
    const times = async (route, session?) => (await get(route, { session })).map((lap) => lap.lapTimeMs);
    return {
      session: store.sessions.current.label,
      firstSession: await times('laps', '2026-12-21'),
      secondSession: await times('laps', 'Club night'),
      records: await times('records'),
      names: ['1234567', '2345678', '3456789'].map(nameOf),
    };
  },
};

/** What the package makes of a copy of some parts of the files, one of them cut to a length. */
async function open(parts = Object.keys(READERS), cutFile?, length?) {
  fakeClock(new Date(2026, 11, 21, 12));
  const folder = scratchFolder();
  for (const part of parts) cpSync(join(FIXTURES, part), join(folder, part), { recursive: true });
  if (cutFile) truncateSync(join(folder, cutFile), length);
  const writer = new JournalWriter(ignore);
  onCleanup(() => writer.close());
  const found = {};
  for (const part of parts) Object.assign(found, await READERS[part](join(folder, part), writer));
  await cleanUp();
  return found;
}

const WHOLE = {
  resumesAt: 7,
  queued: [21_000, 25_000, 26_000, 20_100],
  refused: 1,
  session: 'Club night',
  firstSession: [20_100, 24_000],
  secondSession: [25_000, 26_000],
  records: [24_000],
  names: ['Grüner Blitz', 'A<B Team', '赤い彗星'],
};

describe('files of format 1', function () {
  this.timeout(120_000);

  it('open whole', async () => assert.deepEqual(await open(), WHOLE));

  for (const [file, withoutLastRecord] of Object.entries({
    'decoder.jsonl': { resumesAt: 6 },
    'outbox/queue-0000000000.jsonl': { queued: [21_000, 25_000, 26_000] },
    'outbox/cursor.jsonl': { queued: [24_000, ...WHOLE.queued] },
    'outbox/refused.jsonl': { refused: 0 },
    'laps/sessions/2026-12-21.jsonl': { firstSession: [20_100, 24_000, 21_000], records: [21_000] },
    'laps/sessions/Club-night-856c3526a3.jsonl': { secondSession: [25_000] },
    'laps/summary.jsonl': {},
    'laps/names.jsonl': { names: ['Grüner Blitz', 'A<B Team', null] },
    'laps/roster.jsonl': { names: ['Blitz', 'A<B Team', '赤い彗星'] },
  })) {
    it(`lose no earlier record when ${file} is cut at any byte of its last`, async () => {
      const bytes = readFileSync(join(FIXTURES, file));
      const start = bytes.lastIndexOf('\n', -2) + 1;
      const [part] = file.split('/');
      assert.deepEqual(await open(undefined, file, start + 1), { ...WHOLE, ...withoutLastRecord });
      for (let length = start; length < bytes.length; length++) {
        const onlyLacksLineBreak = length === bytes.length - 1;
        const found = await open([part], file, length);
        const expected = { ...WHOLE, ...(onlyLacksLineBreak ? {} : withoutLastRecord) };
        assert.deepEqual(found, pick(expected, Object.keys(found)), `cut at ${length}`);
      }
    });
  }
});

describe('a journal', () => {
  it('keeps the records on both sides of a zeroed block', () => {
    assert.deepEqual(
      [...readRecords('', ['{"a":1}\0\0\0{"a":2}', '{"a\0\0":3}'], v.object({ a: v.number() }))],
      [{ a: 1 }, { a: 2 }],
    );
  });

  it('as a snapshot stays small, and always holds the state before the last', async () => {
    const journal = { path: join(scratchFolder(), 'state.jsonl'), header: { kind: 'test' } };
    const files = new DurableFiles();
    for (let n = 1; n <= 20; n++) {
      await files.supersede(journal, JSON.stringify({ n, filler: 'é'.repeat(40_000) }));
      files.confirm(journal.path);
      const states = [...readLines(journal.path)].slice(1).map((line) => JSON.parse(line).n);
      assert.ok(states.length <= 4 && (n === 1 || states.at(-2) === n - 1), states.join());
      assert.equal(
        new SnapshotFile(new JournalWriter(assert.fail), journal.path, 'test', v.object({ n: v.number() })).read(
          assert.fail,
        ).n,
        n,
      );
    }
  });
});
