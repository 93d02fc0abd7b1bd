import assert from 'node:assert/strict';
import { cpSync, readFileSync, readdirSync, statSync } from 'node:fs';
import promises from 'node:fs/promises';
import { join } from 'node:path';
import sinon from 'sinon';
import { root } from '../../support/bridge';
import { scratchFolder } from '../../support/cleanup';
import { faultyDisk } from '../../support/disk';
import { openTrack } from '../../support/session';

const CARS = ['1111111', '2222222', '4444444', '5555555', '8888888', '1234567'];
const NAMES = ['Red Rocket', 'Turbo Snail', 'Blue Comet', 'Never Drove', null, 'Kerb Hopper'];
const olderRenames = [{ from: 'Blue Comit', to: 'Blue Comet' }];

function copyOf(folder) {
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

const release2 = () => copyOf(join(root, 'test/fixtures/release-2/amb-timing/laps'));
const driversOn = async (track) => (await track.get('board', { session: '2026-12-16' })).map(({ driver }) => driver);
const FIRST_DAY = ['Red Rocket', 'Red Rocket', '赤い彗星', 'Turbo Snail', 'Blue Comet', null, null];

/** Copies the folder after each step on the disk, as a kill at that moment would leave it. */
async function killsDuring(folder, work) {
  const kills = [];
  for (const step of ['open', 'rename', 'rm']) {
    const real = promises[step];
    sinon.stub(promises, step).callsFake((...args) => real(...args).finally(() => kills.push(copyOf(folder))));
  }
  await work();
  sinon.restore();
  return kills;
}

describe('the names that release 2 stored', function () {
  this.timeout(60_000);

  it('become the register, whenever the power goes meanwhile', async () => {
    const folder = release2();
    const kills = await killsDuring(folder, () => openTrack({ folder, olderRenames }).flush());
    assert.ok(kills.length > 5);
    for (const killed of kills) {
      const track = openTrack({ folder: killed, olderRenames });
      assert.deepEqual([CARS.map(track.nameOf), await driversOn(track)], [NAMES, FIRST_DAY]);
    }
    assert.deepEqual(readdirSync(folder).sort(), [
      'clock.jsonl',
      'digests',
      'register.jsonl',
      'sessions',
      'summary.jsonl',
    ]);
  });

  it('are all there on a full card, and stay in their files until the register has been stored', async () => {
    const folder = release2();
    const disk = faultyDisk();
    disk.fault = 'ENOSPC';
    const track = openTrack({ folder, olderRenames });
    await assert.rejects(track.flush());
    const afterKill = copyOf(folder);
    disk.fault = null;
    assert.deepEqual([CARS.map(track.nameOf), CARS.map(openTrack({ folder: afterKill }).nameOf)], [NAMES, NAMES]);
  });

  it('are corrected in one write, so that no kill leaves a driver under two names', async () => {
    const track = openTrack({ folder: release2(), olderRenames });
    await track.flush();
    const kills = await killsDuring(track.folder, () => track.command('rename', 'Red Rocket -> Rocket'));
    assert.equal(kills.length, 1);
    const after = await track.restart();
    const today = (await after.get('laps', { session: 'Club night' }))[0].driver;
    assert.deepEqual(
      [today, (await driversOn(after))[0], (await after.get('records'))[0].driver],
      ['Rocket', 'Rocket', 'Rocket'],
    );
  });

  it('can be corrected and forgotten, with the spelling that release 2 had left in the list and the laps', async () => {
    const track = openTrack({ folder: release2(), olderRenames });
    await track.command('rename', 'Grüner Blitz -> Blitz');
    await track.command('forget', 'Blue Comet');
    const after = await track.restart();
    const [, , , snail] = await after.get('board', { session: '2026-12-16' });
    const files = readdirSync(track.folder, { recursive: true }).map((file) => join(track.folder, file));
    const holders = files.filter((file) => statSync(file).isFile() && /Com[ie]t/.test(readFileSync(file, 'utf8')));
    assert.deepEqual([snail.earlier[0].driver, after.nameOf('4444444'), holders], ['Blitz', null, []]);
  });
});
