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

// These files were written by the release that introduced format 1. They are never regenerated.
const FIXTURES = join(__dirname, '../fixtures/format-1');

/** What the package makes of a copy of the files, one of them cut to a length. */
async function open(cutFile?, length?) {
  fakeClock(new Date(2026, 11, 21, 12));
  const folder = scratchFolder();
  cpSync(FIXTURES, folder, { recursive: true });
  if (cutFile) truncateSync(join(folder, cutFile), length);
  const ignore = () => {};

  const writer = new JournalWriter(ignore);
  const checkpoint = new Checkpoint(writer, join(folder, 'decoder.jsonl'), ignore);
  const queue = new DiskQueue(join(folder, 'outbox'), writer, ignore);
  onCleanup(() => (queue.close(), writer.close()));
  const queued = [];
  for (; queue.peek(); queue.shift()) queued.push(queue.peek().lapTimeMs);
  const { get, nameOf, store } = openTrack({ folder: join(folder, 'laps'), rosterFile: join(folder, 'missing.csv') });
  await store.sessions.history.refresh();
  const times = async (route, session?) => (await get(route, { session })).map((lap) => lap.lapTimeMs);
  return {
    resumesAt: checkpoint.position.next,
    queued,
    refused: new RefusedLaps(join(folder, 'outbox'), writer, ignore).count,
    session: store.sessions.current.label,
    firstSession: await times('laps', '2026-12-21'),
    secondSession: await times('laps', 'Club night'),
    records: await times('records'),
    names: ['1234567', '2345678', '3456789'].map(nameOf),
  };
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
      for (let length = bytes.lastIndexOf('\n', -2) + 1; length < bytes.length; length++) {
        const onlyLacksLineBreak = length === bytes.length - 1;
        assert.deepEqual(
          await open(file, length),
          { ...WHOLE, ...(onlyLacksLineBreak ? {} : withoutLastRecord) },
          `cut at ${length}`,
        );
        await cleanUp();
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
