import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SITUATIONS } from '../../cli/simulator/situations';
import { startBridge, startTimedTrack } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { needs } from '../support/needs';
import { clubServer, lineClient } from '../support/sockets';
import { bundledSamples } from '../support/sound';

const HOUR = 3_600_000;

/** The example, with a host whose date the test sets. `restart` does something while Node-RED is off. */
async function startClub(hostDate, settings = {}) {
  const offsetFile = join(scratchFolder(), 'offset');
  const setHostDate = (date) => writeFileSync(offsetFile, String(date - Date.now()));
  setHostDate(hostDate);
  const shift = {
    AMB_DATE_OFFSET_FILE: offsetFile,
    NODE_OPTIONS: `--require ${join(__dirname, '../support/shift-date.cjs')}`,
  };
  const club = await startTimedTrack({ ...shift, ...settings });
  const restart = async (meanwhile = () => {}) => {
    await club.bridge.stop();
    meanwhile();
    club.bridge = await startBridge(club.env);
    club.client = await lineClient(club.env.CMD_PORT);
    await club.connected();
  };
  const play = (reads) => reads.forEach((read) => club.decoder.pass(read));
  const storedCount = (count) => eventually(() => club.stored().length >= count);
  return Object.assign(club, { setHostDate, restart, play, storedCount });
}

describe('what a club day does to the example', function () {
  this.timeout(90_000);
  needs('aplay');

  it('false laps are marked or not made, with a restart in the middle of each', async () => {
    const server = await clubServer();
    const club = await startClub(new Date(2026, 5, 6, 12), { REMOTE_HTTP_URL: server.url, VOLUME: 100 });
    const cars = ['quick', 'double', 'stray', 'parked', 'shortcut', 'beginner'];
    const reads = cars.flatMap((name) => SITUATIONS[name]).sort((a, b) => a.atMs - b.atMs);
    const between = (from, until) => reads.filter(({ atMs }) => atMs >= from * 1000 && atMs < until * 1000);
    await club.client.ask('/class 7000005 Slow');
    // Inside a joined lap, and 14 s into the parking.
    club.play(between(0, 63));
    await club.storedCount(9);
    await club.restart();
    club.play(between(63, 128));
    await eventually(async () => (await club.bridge.get('/amb/health')).parked[0]?.transponder === '7000004');
    club.play(between(128, 300));
    await club.bridge.log.find((line) => /The shortest lap \(20 s\) is too long.* 12 s/.test(line));
    await eventually(async () => (await club.bridge.get('/amb/health')).advice?.suggested === 12);
    await club.storedCount(32);
    await club.restart();
    club.play(between(300, Infinity));
    await club.storedCount(36);

    const laps = await club.bridge.get('/amb/laps');
    const of = (name, list = laps) =>
      list
        .filter((lap) => lap.transponderNumber === SITUATIONS[name][0].transponder)
        .map((lap) => `${Math.floor(lap.lapTimeMs / 1000)}${lap.doubt ?? ''}`)
        .join(' ');
    assert.deepEqual(
      cars.map((name) => of(name)),
      [
        '34joined 34joined 35joined 35joined',
        '23 23 23 23 23 23',
        '23 23 23 23 23 23',
        '24 25 26 27',
        '30 30 30 30 21fast 30 30 30',
        '80 74 70 56 45 36 35 34',
      ],
    );
    assert.equal((await club.bridge.get('/amb/records'))[0].lapTimeMs, 23_000);
    await server.accepted.find(({ doubt, lapTimeMs }) => doubt === 'fast' && lapTimeMs === 21_000);
    assert.ok(!club.speaker.played().includes(bundledSamples('de', ['21', 'comma'])));
    assert.ok(!club.speaker.played().includes(bundledSamples('de', ['track'])));
    assert.equal(await club.client.ask('/confirm 7000005'), 'OK lap 5 of 7000005 (21.000) is confirmed');
    assert.equal((await club.bridge.get('/amb/records'))[0].lapTimeMs, 21_000);
  });

  it('midnight, a race day while the Pi is off, and a lent transponder leave each day its own', async () => {
    const club = await startClub(new Date(2026, 5, 6, 23, 50), { TALK_ENABLE: 'false' });
    const reads = SITUATIONS['next-week'];
    await club.client.ask('/name 7000007 Blitz');
    club.play(reads.slice(0, 2));
    await club.storedCount(1);
    await club.restart(() => club.setHostDate(new Date(2026, 5, 7, 0, 1)));
    club.play(reads.slice(2, 4));
    await club.storedCount(3);

    // The Pi's date stands still through a race day, and a week more.
    const raceDay = [0, 21_000, 42_500].map((atMs) => ({
      transponder: 9,
      atMs: 75_000 + atMs,
      skipsMs: atMs ? 0 : 84 * HOUR,
    }));
    await club.restart(() => club.play(raceDay));
    await club.storedCount(5);
    await club.restart();
    assert.equal(await club.client.ask('/name 7000007 Snail'), 'OK 7000007 is Snail');
    club.play(reads.slice(4));
    await club.storedCount(8);

    const { get } = club.bridge;
    const sessions = await get('/amb/sessions');
    const boards = await Promise.all(sessions.map((label) => get(`/amb/board?session=${label}`)));
    assert.deepEqual(sessions, ['2026-06-17', '2026-06-10', '2026-06-06']);
    assert.deepEqual(
      boards.map((rows) => rows.map(({ driver, transponder, laps }) => `${driver ?? transponder}: ${laps}`)),
      [['Snail: 3'], ['9: 2'], ['Blitz: 3']],
    );
    assert.deepEqual(
      [(await get('/amb/driver?transponder=7000007')).personalBestMs, (await get('/amb/health')).date.source],
      [28_000, 'decoder'],
    );
  });
});
