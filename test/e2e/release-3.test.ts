import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { startClub } from '../support/club';
import { laps, raceDirector } from '../support/races';
import { releasedPart } from '../support/released';

// Nothing in this folder is ever regenerated. Release 3 shipped the flow, wrote the data and the backup, and gave the
// answers. Race 1 had a red flag, and the meeting has one heat of round 2 and its finals left.
const FIXTURES = join(root, 'test/fixtures/release-3');
const WRITTEN_AT_MS = Date.UTC(2026, 11, 24, 18, 10);
const readFixture = (name) => JSON.parse(readFileSync(join(FIXTURES, name), 'utf8'));

function startOn(dataDir) {
  const flow = readFixture('bridge.json');
  // A note of the club's own keeps `npm start` from replacing the flow.
  flow.push({ id: 'note', type: 'comment', z: flow[0].id, name: 'ours', x: 0, y: 0, wires: [] });
  writeFileSync(join(dataDir, 'flows.json'), JSON.stringify(flow));
  const offsetFile = join(scratchFolder(), 'offset');
  writeFileSync(offsetFile, String(WRITTEN_AT_MS - Date.now()));
  const NODE_OPTIONS = `--require ${join(__dirname, '../support/shift-date.cjs')}`;
  const settings = { TZ: 'UTC', AMB_DATA_DIR: dataDir, AMB_DRIVERS: undefined, AMB_DATE_OFFSET_FILE: offsetFile };
  return startClub({ cars: 1, settings: { ...settings, NODE_OPTIONS } });
}

async function assertOpensWhole({ bridge }) {
  for (const [route, released] of Object.entries(readFixture('answers.json'))) {
    // When the races to come are expected depends on when one asks.
    if (route === 'meeting') for (const race of released.races) if (race.state === 'waiting') delete race.at;
    if (route === 'meeting') delete released.endsAt;
    assert.deepEqual(releasedPart(await bridge.get(`/amb/${route}`), released), released, route);
  }
}

describe("release 3's flow on today's nodes", function () {
  this.timeout(90_000);

  it('opens the folder that release 3 wrote, and goes on with its meeting and its corrections', async () => {
    const dataDir = scratchFolder();
    cpSync(join(FIXTURES, 'amb-timing'), join(dataDir, 'amb-timing'), { recursive: true });
    const club = await startOn(dataDir);
    await assertOpensWhole(club);

    const { say, drive, moveOn, end } = raceDirector(club);
    const { next } = await club.bridge.get('/amb/meeting');
    await say('/meeting next');
    moveOn();
    await drive({ 9992: [0], [next.grid[0]]: laps(1, 20.4, 3), [next.grid[1]]: laps(1, 30, 2) });
    await end();
    const { id, classes } = await club.bridge.get('/amb/meeting');
    assert.deepEqual(
      [id, classes[0].qualifying.map(({ driver, points }) => `${driver} ${points}`)],
      [1, ['Turbo Snail 3', '赤い彗星 4', 'Red Rocket 5', 'Blue Comet 6']],
    );

    const totals = async () =>
      (await club.bridge.get('/amb/race?id=1')).results.map((row) => `${row.driver} ${row.laps}/${row.totalMs}`);
    await say('/race undo 1 race=1');
    assert.deepEqual(await totals(), ['Red Rocket 7/149000', 'Turbo Snail 6/158000', '赤い彗星 5/144000']);
  });

  it('opens the backup that release 3 made', async () => {
    const dataDir = scratchFolder();
    const program = join(root, 'dist/cli/amb-timing.js');
    execFileSync(process.execPath, [program, 'restore', join(FIXTURES, 'backup.zip'), dataDir]);
    await assertOpensWhole(await startOn(dataDir));
  });
});
