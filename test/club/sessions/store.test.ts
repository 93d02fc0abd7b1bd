import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Receipt } from '../../../nodes/base/receipt';
import { RecentIds } from '../../../nodes/club/sessions/recent-ids';
import { fakeClock, scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { faultyDisk } from '../../support/disk';
import { openTrack } from '../../support/session';
import { storedLaps } from '../../support/stored';
import { check } from '../../support/track';

const HOUR = 3_600_000;
const TODAY = 'sessions/2026-06-06.jsonl';
const timesOf = (laps) => laps.map((lap) => lap.lapTimeMs);
const delivered = () => new Promise(setImmediate);

describe('the lap store', () => {
  let clock;
  beforeEach(() => (clock = fakeClock(new Date(2026, 5, 6, 12))));
  const open = (config = {}) => openTrack({ clock, ...config });

  it('appends each lap as it sent it on, under a header with the format', async () => {
    const { drive, flush, folder } = open();
    const [lap] = drive('7', 23.5);
    await flush();
    assert.equal(
      readFileSync(join(folder, TODAY), 'utf8'),
      `{"format":1,"kind":"session","label":"2026-06-06"}\n${JSON.stringify(lap)}\n`,
    );
    assert.deepEqual([lap.session, lap.driver, lap.lapNumber, lap.stint, lap.best], ['2026-06-06', null, 1, 1, null]);
  });

  it('syncs a second of laps as one group', async () => {
    const disk = faultyDisk();
    const { drive, flush, store } = open();
    drive('7', 20);
    await flush();
    const before = disk.syncs;
    for (let lap = 0; lap < 50; lap++) {
      drive('7', 21);
      await delivered();
      clock.tick(10);
    }
    await flush();
    assert.deepEqual([store.counters.stored, disk.syncs - before <= 2], [51, true]);
  });

  it('syncs the names of files that it finds, since the run that made them may have been killed first', async () => {
    const first = open();
    first.drive('7', 20);
    await first.track.close();
    const { syncedFolders } = faultyDisk();
    await (await first.restart()).flush();
    for (const folder of ['sessions', '.', '..']) assert.ok(syncedFolders.includes(join(first.folder, folder)), folder);
  });

  it('stores a lap only once the outbox has it, and lets the decoder go on only once it is stored', async () => {
    const { store, flush, folder } = open();
    await flush();
    let upstreamHolds = 0;
    const { hold } = store.add(
      { id: 'a', transponder: '7', lapTimeMs: 20_000 },
      { hold: () => (upstreamHolds++, () => upstreamHolds--) },
    );
    const outboxHasIt = hold();
    await delivered();
    clock.tick(1000);
    await eventually(() => store.writer.waiting === 1);
    assert.deepEqual([storedLaps(folder), upstreamHolds], [[], 2]);
    outboxHasIt();
    await flush();
    assert.deepEqual([storedLaps(folder).length, upstreamHolds], [1, 0]);
  });

  it('knows a lap again after a restart a week later, and goes on counting', async () => {
    const first = open();
    const [lap] = first.drive('7', 20, 21);
    assert.equal(first.store.add(lap), null);
    const second = await first.restart();
    assert.equal(second.drive('7', 22)[0].lapNumber, 3);
    second.rest(7 * 24);
    second.drive('7', 23);
    const third = await second.restart();
    assert.deepEqual([third.store.add(lap), await third.get('sessions')], [null, ['2026-06-13', '2026-06-06']]);
  });

  it('keeps any label inside its folder, and apart from similar ones', async () => {
    const { command, drive, flush, folder, get } = open();
    const labels = ['../../x', '..', 'CON', 'Final', 'final', '決勝', 'a/b\\c:*?'];
    for (const label of labels) {
      await command('session', label);
      drive('7', 20);
    }
    await flush();
    assert.deepEqual(readdirSync(folder).sort(), ['digests', 'sessions', 'summary.jsonl']);
    assert.equal(
      readdirSync(join(folder, 'sessions')).filter((name) => /^[\w-]+\.jsonl$/.test(name)).length,
      labels.length,
    );
    for (const session of labels)
      assert.deepEqual(
        (await get('laps', { session })).map((lap) => lap.session),
        [session],
      );
  });

  for (const days of [1, -1]) {
    it(`stores on time and counts no lap twice when the date jumps by ${days} day`, async () => {
      const { drive, store, folder } = open();
      const [lap] = drive('7', 20.001);
      clock.setSystemTime(Date.now() + days * 24 * HOUR);
      drive('7', 20.002);
      await delivered();
      clock.tick(1000);
      await eventually(() => store.counters.stored === 2);
      assert.deepEqual([timesOf(storedLaps(folder)).sort(), store.add(lap)], [[20_001, 20_002], null]);
    });
  }

  for (const [damage, tail] of Object.entries({
    torn: '{"id":"x","transp',
    'NUL-filled': '\0'.repeat(5000),
    damaged: '{"id":"x","lapTimeMs":"?"}\n',
  })) {
    it(`reports a ${damage} last line, and loses no other`, async () => {
      const first = open();
      first.drive('7', 20, 21);
      await first.track.close();
      appendFileSync(join(first.folder, TODAY), tail);
      const second = await first.restart();
      second.drive('7', 22);
      assert.match(second.warnings.join(), /2026-06-06.jsonl has damaged lines \(1, the first is line 4\)/);
      assert.deepEqual(timesOf(await (await second.restart()).get('laps')), [20_000, 21_000, 22_000]);
    });
  }

  for (const [fault, cause] of Object.entries({ ENOSPC: 'disk full', EROFS: 'cannot write to disk (EROFS)' })) {
    it(`goes on timing through ${fault}, and then stores each lap once`, async () => {
      const disk = faultyDisk();
      const { drive, flush, folder, request, get, wired } = open();
      const health = async () => (
        wired.heardLap('7'),
        [(await request('health')).statusCode, (await get('health')).store.cause]
      );
      drive('7', 20);
      await flush();
      disk.fault = fault;
      drive('7', 21, 22, 23, 24);
      await assert.rejects(flush());
      await assert.rejects(flush());
      assert.deepEqual([await health(), (await get('laps')).length], [[503, cause], 5]);
      disk.fault = null;
      await flush();
      assert.deepEqual(
        [await health(), timesOf(storedLaps(folder))],
        [
          [200, null],
          [20_000, 21_000, 22_000, 23_000, 24_000],
        ],
      );
    });
  }

  it('keeps 50,000 records in memory for a dead disk, and counts the laps beyond', async () => {
    faultyDisk().fault = 'EROFS';
    const { drive, store, warnings } = open();
    for (let lap = 0; lap < 50_100; lap++) drive('7', 20);
    assert.deepEqual([store.writer.waiting, store.counters.lost, warnings.length], [50_000, 102, 1]);
  });

  for (const file of [TODAY, 'summary.jsonl', 'names.jsonl', 'register.jsonl']) {
    it(`leaves a newer ${file} untouched, and goes on timing`, async () => {
      const folder = scratchFolder();
      const content = '{"format":2,"label":"2026-06-06"}\n{"new":true}\n';
      mkdirSync(join(folder, 'sessions'));
      writeFileSync(join(folder, file), content);
      const { drive, get, track } = open({ folder });
      assert.deepEqual(
        drive('7', 20, 21).map((lap) => lap.lapNumber),
        [1, 2],
      );
      assert.equal((await get('health')).store.cause, 'files of a newer release: update');
      await track.close();
      assert.deepEqual([readFileSync(join(folder, file), 'utf8'), storedLaps(folder)], [content, []]);
    });
  }

  it('finds its sessions and records again from the session files alone', async () => {
    const first = open();
    first.drive('7', 19);
    await first.command('resetrecords');
    first.drive('7', 21);
    await first.command('session', 'Final');
    first.drive('8', 22);
    await first.track.close();
    rmSync(join(first.folder, 'summary.jsonl'));
    copyFileSync(join(first.folder, TODAY), join(first.folder, 'sessions/2026-06-06 - Copy.jsonl'));
    const second = await first.restart();
    await second.store.sessions.history.refresh();
    assert.deepEqual(
      [(await second.get('sessions')).sort(), timesOf(await second.get('records'))],
      [
        ['2026-06-06', 'Final'],
        [21_000, 22_000],
      ],
    );
  });

  it('continues a session of 100,000 laps in another', async function () {
    this.timeout(60_000);
    const { drive, flush } = open();
    for (let lap = 1; lap <= 100_000; lap++) {
      drive('7', 20);
      if (lap % 20_000 === 0) await flush();
    }
    assert.equal(drive('7', 20)[0].session, '2026-06-06 (2)');
  });

  it('remembers at least the last 131,072 ids, and no others by accident', () => {
    const ids = new RecentIds();
    const id = (n) => `040A0B-${n}-1234567-${1_750_000_000_000_000 + n * 1000}`;
    for (let n = 0; n < 400_000; n++) {
      assert.ok(!ids.has(id(n)));
      ids.add(id(n));
    }
    assert.deepEqual([ids.has(id(400_000 - 131_072)), ids.has(id(0))], [true, false]);
  });

  it('fuzz: opens a session file with any junk between its lines, and finds every lap', async function () {
    const first = open();
    first.drive('7', 20, 21, 22);
    await first.track.close();
    const lines = readFileSync(join(first.folder, TODAY), 'utf8').trim().split('\n');
    const junk = fc.oneof(
      fc.uint8Array().map(Buffer.from),
      fc.json().map(Buffer.from),
      fc.constant(Buffer.from('{"lap":1,"struck":true,"layout":-1}')),
    );
    check(
      fc.property(fc.array(junk, { minLength: 4, maxLength: 4 }), (pieces) => {
        writeFileSync(
          join(first.folder, TODAY),
          Buffer.concat(lines.flatMap((line, i) => [Buffer.from(`${line}\n`), pieces[i], Buffer.from('\n')])),
        );
        assert.deepEqual(
          [...first.store.sessions.files.read(first.store.sessions.open.session)].flatMap(
            ({ lap }) => lap?.lapTimeMs ?? [],
          ),
          [20_000, 21_000, 22_000],
        );
      }),
    );
  });
});

describe('a lap that a killed run left in the file', () => {
  it('stays replayable until that file has been synced', async () => {
    const first = openTrack();
    const [lap] = first.drive('1', 23);
    const { store } = await first.restart();
    const receipt = new Receipt();
    assert.deepEqual(
      [store.add({ ...lap, recovered: true }, { hold: receipt.hold }), receipt.isSettled],
      [null, false],
    );
    await store.writer.storedSoon();
    assert.equal(receipt.isSettled, true);
  });
});

describe('a replay after a gap was given up', () => {
  it('counts no time twice, although the decoder now sends what was missing', async () => {
    const first = openTrack();
    const [, , joined] = first.drive('1', 20, 20, { seconds: 40, afterGap: true, doubt: 'gap' }, 20);
    const track = await first.restart();
    const half = { ...joined, id: 'first half', lapTimeMs: 20_000, afterGap: false, doubt: null, recovered: true };
    track.store.add({ ...half, decoderTimeUs: joined.decoderTimeUs - 20e6 });
    track.store.add({ ...half, id: joined.id });
    assert.deepEqual(
      (await track.get('laps')).map(({ lapTimeMs }) => lapTimeMs),
      [20_000, 20_000, 40_000, 20_000],
    );
  });
});
