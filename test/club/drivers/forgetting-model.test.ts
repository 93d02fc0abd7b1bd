import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { render } from '../../../nodes/base/texts';
import { driverCommands } from '../../../nodes/club/commands/driver-commands';
import { sessionCommands } from '../../../nodes/club/commands/session-commands';
import { Forgetting } from '../../../nodes/club/forgetting';
import { Backup } from '../../../nodes/http/backup/backup';
import { MANIFEST } from '../../../nodes/http/backup/manifest';
import { finishRestore, prepareRestore } from '../../../nodes/http/backup/restoring';
import { fromArchive } from '../../../nodes/http/backup/sources';
import { Track } from '../../../nodes/track/track';
import { cleanUp, onCleanup, scratchFolder } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { check } from '../../support/track';

// Al is forgotten in the end. Each of the others' names, and each session's, has the letters of one of Al's spellings.
const SPELLINGS = ['Al', 'Alu', 'Ali B'];
const SPOKEN = 'Aal';
const MEMBER = 'M7001';
const OTHERS = ['Alma', 'Sal Ito', 'Ali Baba'];
const SESSIONS = ['Final', 'Alu Cup', 'Trial'];

const car = fc.constantFrom('11', '22', '33', '44');
const name = fc.constantFrom(...SPELLINGS, ...OTHERS);
const row = fc.record({ transponder: fc.oneof(car, fc.constant('')), name, hasNumber: fc.boolean() });
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('drive'), car }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom('name', 'handover'), car, name, isUndone: fc.boolean() }) },
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constant('upload'),
      rows: fc.array(row, { maxLength: 4 }),
      isUndone: fc.boolean(),
    }),
  },
  fc.record({ kind: fc.constantFrom('spoken', 'split'), car, isUndone: fc.boolean() }),
  fc.record({ kind: fc.constant('rename'), name, to: fc.nat(2), isUndone: fc.boolean() }),
  fc.record({ kind: fc.constant('session'), label: fc.constantFrom(...SESSIONS) }),
  fc.record({ kind: fc.constant('restore') }),
);

const isAl = (spelling) => SPELLINGS.includes(spelling?.replace(/ \(\d+\)$/, ''));
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => statSync(join(folder, file)).isFile());

function start(userDir, decoder) {
  const club = openTrack({ folder: join(userDir, 'amb-timing/laps'), decoder });
  const track = new Track(join(userDir, 'amb-timing/track-1'), assert.fail);
  onCleanup(() => track.close());
  const forgetting = new Forgetting(club.track, (traces) => track.changes.forget(traces));
  track.dispatcher.add({ ...sessionCommands(club.track), ...driverCommands(club.track, forgetting) });
  return { club, track };
}

/** Backs all files up, and restores them over themselves. */
function restore(userDir) {
  const paths = filesIn(userDir).filter((path) => path.startsWith('amb-timing/') && !path.includes('digests'));
  const contents = Object.fromEntries(paths.map((path) => [path, readFileSync(join(userDir, path))]));
  const files = paths.map((path) => ({ path, sha256: createHash('sha256').update(contents[path]).digest('hex') }));
  const roots = ['amb-timing/laps', 'amb-timing/track-1'];
  const manifest = strToU8(JSON.stringify({ kind: 'amb-timing-backup', format: 1, date: '2026-06-06', roots, files }));
  prepareRestore(userDir, new Backup(fromArchive(Buffer.from(zipSync({ ...contents, [MANIFEST]: manifest })))));
  finishRestore(userDir);
}

async function answersOf({ club, track }) {
  const sessions = await club.get('sessions');
  const laps = (await Promise.all(sessions.map((session) => club.get('laps', { session })))).flat();
  const changes = track.changes.all((id) => club.track.register.nameOf(id)).map(({ said }) => render(said));
  return { sessions, laps, changes, records: await club.get('records'), drivers: club.track.drivers.drivers() };
}

async function play(steps) {
  const userDir = scratchFolder();
  const decoder = { baseUs: 1.7e15, cars: {} };
  let timer = start(userDir, decoder);
  const give = async (order, isUndone = false) => {
    const { reply, undo } = await timer.track.dispatcher.answer(order, 'en');
    assert.doesNotMatch(reply, /Unexpected/);
    if (isUndone && undo) await timer.track.dispatcher.run({ command: '_undo', ticket: undo.split(' ')[1] });
    return reply;
  };
  await give({ command: 'name', transponder: '11', name: 'Al' });
  for (const { kind, car: transponder, name, to, rows, label, isUndone } of steps) {
    if (kind === 'drive') timer.club.drive(transponder, 30);
    else if (kind === 'session') await give({ command: 'session', label });
    else if (kind === 'split') await give({ command: 'split', transponder, name: '' }, isUndone);
    else if (kind === 'spoken') {
      const spoken = isAl(timer.club.nameOf(transponder)) ? SPOKEN : 'Aalto';
      await give({ command: 'spoken', transponder, spoken }, isUndone);
    } else if (kind === 'rename')
      await give({ command: 'rename', from: name, to: (isAl(name) ? SPELLINGS : OTHERS)[to] }, isUndone);
    else if (kind === 'upload') {
      const unique = new Map(rows.map((each) => [each.transponder, each]));
      const drivers = [...unique.values()].map(({ hasNumber, ...each }) => {
        const member = isAl(each.name) ? MEMBER : `M800${OTHERS.indexOf(each.name)}`;
        return { ...each, spoken: '', class: '', ...(hasNumber && { member }) };
      });
      await give({ command: 'roster', drivers }, isUndone);
    } else if (kind === 'restore') {
      await Promise.all([timer.club.track.close(), timer.track.close()]);
      restore(userDir);
      timer = start(userDir, decoder);
    } else await give({ command: kind, transponder, name }, isUndone);
  }

  // The marshal knows that all of these are Al, and merges them first.
  const [first, ...others] = timer.club.track.drivers.drivers().filter((driver) => isAl(driver.name));
  for (const other of others) await give({ command: 'rename', from: other.name, to: first.name });
  const before = await answersOf(timer);
  const reply = await give({ command: 'forget', name: first.name });
  assert.match(reply, /^OK .*amb-timing-before-restore-/);

  const after = await answersOf(timer);
  const trace = /\b(Al|Alu(?! Cup|-Cup)|Ali B|Aal|M7001)\b/;
  assert.doesNotMatch(JSON.stringify(after), trace);
  await Promise.all([timer.club.track.close(), timer.track.close()]);
  for (const file of filesIn(join(userDir, 'amb-timing')))
    assert.doesNotMatch(
      readFileSync(join(userDir, 'amb-timing', file), 'utf8'),
      new RegExp(`"${trace.source}( \\(\\d+\\))?"`),
      file,
    );

  assert.deepEqual(after.sessions, before.sessions);
  assert.deepEqual(
    after.laps.map((lap) => lap.driver),
    before.laps.map((lap) => (isAl(lap.driver) ? null : lap.driver)),
  );
  // A name that a transponder of Al's had by mistake goes too, if nobody has it or has driven under it.
  const isInUse = ({ id, entries }) => entries.length > 0 || before.laps.some((lap) => lap.driverId === id);
  const staying = before.drivers.filter((driver) => !isAl(driver.name) && isInUse(driver));
  assert.deepEqual(after.drivers.filter(isInUse), staying);
  const gone = before.drivers.filter(({ id }) => !after.drivers.some((driver) => driver.id === id));
  const hasTakenSlips = gone.length > 1;
  before.changes.forEach((change, index) => {
    if (!trace.test(change) && !hasTakenSlips) assert.equal(after.changes[index + 1], change);
  });
}

describe('forgetting a driver', () => {
  it("fuzz: leaves no spelling after any edits, uploads, restores and merges, and changes nobody else's text", async function () {
    if (!process.env.AMB_FUZZ_FACTOR) this.timeout(90_000);
    await check(fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 20 }), play).afterEach(cleanUp), 40);
  });
});
