import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { Backup } from '../../nodes/http/backup/backup';
import { finishRestore, prepareRestore } from '../../nodes/http/backup/restoring';
import { takeSnapshot } from '../../nodes/http/backup/snapshot';
import { fromArchive, fromFolder } from '../../nodes/http/backup/sources';
import { JournalWriter } from '../../nodes/storage/writer';
import { LastBackup } from '../../nodes/track/last-backup';
import { Track, trackFolder } from '../../nodes/track/track';
import { version } from '../../package.json';
import { example, root } from '../support/bridge';
import { onCleanup, scratchFolder } from '../support/cleanup';
import { inspect, openDesk, PASSWORD, startClub } from '../support/club';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { freePort } from '../support/sockets';
import { startStock } from '../support/stock';
import { storedLaps } from '../support/stored';

const RELEASED = join(root, 'test/fixtures/release-2/backup.zip');
const archive = readFileSync(RELEASED);
const files = Object.entries(unzipSync(archive));
const timesIn = (userDir) => storedLaps(join(userDir, 'amb-timing/laps')).map(({ lapTimeMs }) => lapTimeMs);
const TIMES = timesIn(join(root, 'test/fixtures/release-2'));

function restore(path) {
  const card = scratchFolder();
  execFileSync(process.execPath, [join(root, 'dist/cli/amb-timing.js'), 'restore', path, card], { stdio: 'pipe' });
  return timesIn(card);
}

function saved(name, content, folder = scratchFolder()) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function upload(url, body) {
  const headers = { 'Content-Type': 'application/octet-stream', 'X-Amb-Password': PASSWORD };
  return fetch(`${url}/amb/desk/restore`, { method: 'POST', headers, body });
}

describe('a backup', function () {
  this.timeout(60_000);

  it("has the files of any subfolder once, no digests, and the decoder's checkpoint first", () => {
    const userDir = scratchFolder();
    const names = ['laps/a.jsonl', 'laps/new/b.jsonl', 'laps/digests/c.jsonl', 'laps/races/d.jsonl', 'decoder.jsonl'];
    for (const name of names) saved(name, '{}\n', userDir);
    const sources = Object.entries({ laps: 'laps', 'laps/races': 'races', 'decoder.jsonl': '' }).map(
      ([name, usualPath]) => ({
        path: join(userDir, name),
        usualPath,
      }),
    );
    assert.deepEqual(
      takeSnapshot(sources, userDir, []).files.map(({ name }) => name),
      ['decoder.jsonl', 'laps/a.jsonl', 'laps/new/b.jsonl', 'laps/races/d.jsonl'],
    );
  });

  it('with a large file is unpacked piece by piece, from an archive or a folder, and is checked all the same', () => {
    const path = 'amb-timing/laps/sessions/long.jsonl';
    const content = Buffer.alloc(30_000_000, '{"lap":1}\n');
    const zipped = (sha256) => {
      const manifest = {
        kind: 'amb-timing-backup',
        format: 1,
        date: '2026-06-06',
        roots: ['amb-timing/laps'],
        files: [{ path, sha256 }],
      };
      return { [path]: content, 'amb-timing-backup.json': strToU8(JSON.stringify(manifest)) };
    };
    const whole = zipped(createHash('sha256').update(content).digest('hex'));
    const unpacked = scratchFolder();
    for (const [name, bytes] of Object.entries(whole)) saved(name, bytes, unpacked);

    for (const source of [fromArchive(Buffer.from(zipSync(whole))), fromFolder(unpacked)]) {
      const backup = new Backup(source);
      source.read = () => assert.fail('The file was read at once.');
      const folder = scratchFolder();
      backup.unpackInto(folder);
      assert.ok(readFileSync(join(folder, path)).equals(content));
    }
    const changed = new Backup(fromArchive(Buffer.from(zipSync(zipped('other')))));
    assert.throws(() => changed.unpackInto(scratchFolder()), /damaged or incomplete/);
  });

  it('is restored after a Mac has unpacked it, with the same checks', () => {
    const folder = scratchFolder();
    for (const [name, content] of [...files, ['amb-timing/.DS_Store', 'Bud1']])
      saved(`lap-timer/${name}`, content, folder);
    assert.ok(TIMES.length > 10);
    for (const named of ['', 'lap-timer', 'lap-timer/amb-timing', 'lap-timer/amb-timing-backup.json'])
      assert.deepEqual(restore(join(folder, named)), TIMES);
    saved(`lap-timer/${files[0][0]}`, 'changed', folder);
    assert.throws(() => restore(folder), /damaged or incomplete/);
  });

  it('is restored after it was zipped again with its folder, but not beside another', () => {
    const inFolder = (folder) => Object.fromEntries(files.map(([name, content]) => [folder + name, content]));
    const onMac = { ...inFolder('Sicherung März/'), '__MACOSX/Sicherung März/._amb-timing-backup.json': strToU8('x') };
    const onWindows = Object.fromEntries(
      files.map(([name, content]) => [`copy/${name}`.replaceAll('/', '\\'), content]),
    );
    for (const zipped of [onMac, onWindows]) assert.deepEqual(restore(saved('again.zip', zipSync(zipped))), TIMES);
    assert.throws(() => restore(saved('two.zip', zipSync({ ...onMac, ...inFolder('b/') }))), /more than one backup/);
  });

  it('goes on into its place after a power cut half-way, and deletes nothing', () => {
    const userDir = scratchFolder();
    saved('amb-timing/laps/sessions/own.jsonl', 'own', userDir);
    prepareRestore(userDir, new Backup(fromArchive(archive)));
    renameSync(join(userDir, 'amb-timing-restoring/files/amb-timing/races'), join(userDir, 'amb-timing/races'));
    finishRestore(userDir);
    const [, aside, ...others] = readdirSync(userDir).sort();
    assert.deepEqual([timesIn(userDir), others], [TIMES, []]);
    assert.ok(existsSync(join(userDir, 'amb-timing/races/race-000001.jsonl')));
    assert.equal(readFileSync(join(userDir, aside, 'amb-timing/laps/sessions/own.jsonl'), 'utf8'), 'own');
  });

  it("goes to the track of a flow that was made anew, and gives that flow's nodes the settings", async () => {
    const userDir = scratchFolder();
    const folder = trackFolder(userDir, 'new');
    prepareRestore(userDir, new Backup(fromArchive(archive)), folder);
    finishRestore(userDir);
    const track = new Track(folder, assert.fail);
    onCleanup(() => track.close());
    assert.deepEqual(track.settings.recall('another', { minLapTime: 25 }, ['minLapTime']), { minLapTime: 12 });
  });

  it('is old a month after the last, or after the first lap, if there are laps that it lacks', () => {
    const writer = new JournalWriter(() => undefined);
    onCleanup(() => writer.close());
    const last = new LastBackup(scratchFolder(), writer);
    const ages = (dates) => ['2026-06-30', '2026-07-01'].map((today) => last.isOld(dates, today));
    assert.deepEqual(
      [ages([]), ages(['2026-06-01'])],
      [
        [false, false],
        [false, true],
      ],
    );
    last.note('2026-06-01');
    assert.deepEqual(
      [ages(['2026-06-01']), ages(['2026-06-29'])],
      [
        [false, false],
        [false, true],
      ],
    );
  });

  it('waits for a restart in a Node-RED of your own', async () => {
    const changes = {
      'amb-decoder-in': { source: 'input' },
      'tcp-command-server': { host: '127.0.0.1', port: await freePort() },
    };
    const flow = example('bridge', changes);
    const { url, userDir, stop } = await startStock(flow, { settings: { ambDesk: { password: PASSWORD } } });
    assert.match((await (await upload(url, archive)).json()).reply, /^OK .* Switch the timer off and on/);
    await stop('SIGKILL');
    const again = await startStock(flow, { userDir });
    assert.equal((await (await fetch(`${again.url}/amb/race?id=1`)).json()).state, 'finished');
    assert.deepEqual(timesIn(userDir), TIMES);
  });

  describe('at the desk', () => {
    needs('chromium');

    it('is restored onto an empty timer only, is asked for when old, and downloads twice on one ticket', async () => {
      const club = await startClub({ cars: 1 });
      const { url, get } = club.bridge;
      const refusal = await upload(url, archive.subarray(0, -30));
      assert.deepEqual(
        [refusal.status, (await refusal.json()).reply],
        [400, 'ERR It is damaged or incomplete. Download the backup again.'],
      );

      const { page, go } = await openDesk(club);
      await go('backup');
      await inspect(page, 'desk-restore');
      await page.getByLabel("The backup's ZIP file").setInputFiles(RELEASED);
      await eventually(async () => (await get('/amb/race?id=1').catch(() => ({}))).state === 'finished');
      assert.deepEqual(timesIn(club.env.AMB_DATA_DIR), TIMES);
      assert.equal((await upload(url, archive)).status, 409);

      assert.match((await club.command('/date 2031-01-01T12:00+00:00')).reply, /^OK/);
      const desk = await openDesk(club);
      await desk.page.getByText('without a backup for too long').click();
      const [download] = await Promise.all([
        desk.page.waitForEvent('download'),
        desk.button('Download the backup').click(),
      ]);
      await download.path();
      const again = await Promise.all([1, 2].map(async () => (await fetch(download.url())).arrayBuffer()));
      for (const bytes of again) assert.deepEqual(restore(saved('again.zip', Buffer.from(bytes))), TIMES);
      await desk.button('Yes, it is saved').click();
      await desk.done('the backup is saved');
      assert.deepEqual((await club.asMarshal('desk/state')).backup, {
        date: '2031-01-01',
        isOld: false,
        isUnconfirmed: false,
        canRestore: false,
      });
    });

    it('says what to tap over plain http, and is not counted before a marshal has seen it saved', async () => {
      const club = await startClub({ cars: 1 });
      const { page, button } = await openDesk({ open: (_, options) => club.open('/amb/desk', options, 'timer.test') });
      await page.locator('.menu a[href="#/desk/backup"]').click();
      await page.getByText('tap Keep').waitFor();
      await button('Download the backup').click();
      await button('Yes, it is saved').waitFor();
      await page.getByText('No backup is known yet.').waitFor();
      await inspect(page, 'desk-backup-sent');
      assert.equal((await club.asMarshal('desk/state')).backup.date, null);
    });

    it("brings a roster file's names and the flow's timing settings onto a new card, for good", async () => {
      const old = await startClub({ cars: 2, settings: { MIN_LAP_TIME: 8 } });
      await old.command('/longestlap 45');
      await old.command({ command: 'club', name: 'RC Nord' });
      const request = { method: 'POST', headers: { 'Content-Type': 'application/json' } };
      const body = JSON.stringify({ password: PASSWORD });
      const { ticket } = await (await fetch(`${old.bridge.url}/amb/desk/backup`, { ...request, body })).json();
      const made = await (await fetch(`${old.bridge.url}/amb/desk/backup?ticket=${ticket}`)).arrayBuffer();
      await old.bridge.stop();

      const club = await startClub({ cars: 2, settings: { AMB_DRIVERS: '' } });
      const inForce = async () => {
        const { bounds } = await club.asMarshal('desk/state');
        const { drivers } = await club.asMarshal('desk/drivers');
        return [bounds.shortest, bounds.longest, drivers.flatMap(({ name, entries }) => entries.map(() => name))];
      };
      assert.deepEqual(await inForce(), [20, 90, []]);
      await upload(club.bridge.url, made);
      await eventually(async () => (await inForce().catch(() => []))[0] === 8);
      assert.deepEqual(await inForce(), [8, 45, ['Grüner Blitz']]);
      await club.bridge.stop();
      await club.start();
      assert.deepEqual(await inForce(), [8, 45, ['Grüner Blitz']]);

      const { page } = await club.open('/amb/#/health');
      await page.getByText(`Version ${version}`).waitFor();
      await page.getByText('RC Nord').first().waitFor();
    });

    it('is pointed to in History when a finished session has a damaged block, which Health lists', async () => {
      const club = await startClub({ cars: 1 });
      await club.command('/session Morning');
      await club.practise(12);
      await club.command('/endsession');
      await club.bridge.stop();
      const sessions = join(club.env.AMB_DATA_DIR, 'amb-timing/laps/sessions');
      const file = join(
        sessions,
        readdirSync(sessions).find((name) => /^morning/i.test(name)),
      );
      writeFileSync(file, readFileSync(file).fill(0, 1024, 1536));
      await club.start();

      const { page } = await club.open('/amb/#/history?session=Morning');
      await page.getByText('damaged, so laps may be missing').waitFor();
      assert.deepEqual((await club.bridge.get('/amb/health')).store.damagedSessions, ['Morning']);
      await page.goto(`${club.bridge.url}/amb/#/health`);
      await page.locator('.notes').getByText('Morning').waitFor();
    });
  });
});
