import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sinon from 'sinon';
import { restore } from '../../cli/restore';
import { COMMANDS } from '../../nodes/track/commands/table';
import { startTimedTrack } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { openRace } from '../support/race';
import { storedLaps } from '../support/stored';
import { check } from '../support/track';

const damage = (length) => fc.array(fc.tuple(fc.nat(length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
const damaged = (bytes, changes) =>
  changes.reduce((copy, [at, byte]) => copy.fill(byte, at, at + 1), Buffer.from(bytes));

describe('the routes and the readers behind the desk', function () {
  // `npm run fuzz` has no time-out.
  if (!process.env.AMB_FUZZ_FACTOR) this.timeout(60_000);

  async function start() {
    const track = await startTimedTrack({ AMB_DESK_PASSWORD: 'x', TALK_ENABLE: 'false' });
    await track.client.ask('/race start laps=9 start=staggered countdown=0');
    [23_000, 24_000, 25_000].forEach(track.drive);
    await eventually(() => track.stored().length === 3);
    const post = (route, line?) =>
      fetch(`${track.bridge.url}/amb/${route}`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify({ password: 'x', line }),
      });
    return { ...track, post };
  }

  it('fuzz: answer any query and any command without an unexpected failure', async () => {
    const { bridge, post } = await start();
    const word = fc.oneof(
      fc.constantFrom(
        '1234567',
        '1',
        '0',
        '-1',
        '1e9',
        '2-1',
        '__proto__',
        '..',
        '"',
        '=',
        '->',
        'start',
        'stop',
        'add',
        'remove',
        'undo',
        'penalty',
        'shortest',
        ...['enter', 'merge', 'drop', 'cross', 'first', 'leave', 'pause', 'resume', 'abandon', 'parts=3', 'name=x'],
        'laps=1',
        'seconds=1',
        'race=1',
        'time=1',
        '#1234567\n',
      ),
      fc.string({ unit: 'grapheme', maxLength: 6 }),
    );
    const route = fc.constantFrom(
      'laps',
      'laps.csv',
      'board',
      'driver',
      'race',
      'race.csv',
      'page/session',
      'page/driver',
      'page/season',
      'page/races',
      'desk/laps',
      'desk/state',
      'desk/drivers.csv',
      'desk/backup',
    );
    const query = fc.array(
      fc.tuple(fc.constantFrom('session', 'key', 'driverKey', 'id', 'locale', 'ticket', 'transponder'), word),
      { maxLength: 3 },
    );
    const command = fc.constantFrom(
      ...COMMANDS.map(({ name }) => name).filter((name) => !/^(closeapplication|talk|sayname|verbose)$/.test(name)),
      'race',
      'race',
      'race',
    );
    await check(
      fc.asyncProperty(
        route,
        query,
        command,
        fc.array(word, { maxLength: 3 }),
        async (path, parameters, name, words) => {
          const { reply } = await (await post('command', `/${name} ${words.join(' ')}`)).json();
          const response = await fetch(`${bridge.url}/amb/${path}?${new URLSearchParams(parameters)}`);
          assert.match(reply, /^(OK|ERR (?!Unexpected))[^\n]*$/);
          assert.ok(response.status < 500, `${response.status} ${await response.text()}`);
        },
      ),
      150,
    );
  });

  it('fuzz: restore a damaged archive whole, or not at all', async () => {
    const { bridge, post } = await start();
    const { ticket } = await (await post('desk/backup')).json();
    const archive = Buffer.from(await (await fetch(`${bridge.url}/amb/desk/backup?ticket=${ticket}`)).arrayBuffer());
    const [file, cards] = [join(scratchFolder(), 'backup.zip'), scratchFolder()];
    let number = 0;
    sinon.stub(console, 'log');
    check(
      fc.property(damage(archive.length), (changes) => {
        const card = join(cards, String(number++));
        writeFileSync(file, damaged(archive, changes));
        try {
          restore([file, card]);
        } catch (error) {
          assert.match(error.message, /damaged|not a backup|unpacks to more|newer release/);
          return assert.deepEqual(existsSync(card) ? readdirSync(card) : [], []);
        }
        assert.deepEqual(
          storedLaps(join(card, 'amb-timing/laps')).map((lap) => lap.lapTimeMs),
          [23_000, 24_000, 25_000],
        );
      }),
      100,
    );
  });

  it("fuzz: make a result, or none, of a race's damaged file", async () => {
    const [whole, folder] = [scratchFolder(), scratchFolder()];
    const race = openRace({ folder: whole });
    await race.command('start time=60 start=gate');
    race.drive({ 9992: [0], 1: [20, 40, 61], 2: [21, 62] });
    for (const line of ['add 2 2', 'penalty 1 seconds=5', 'undo']) await race.command(line);
    const bytes = readFileSync(join(whole, 'race-000001.jsonl'));
    cpSync(whole, folder, { recursive: true });
    const { control, report } = openRace({ folder });
    await control.close();

    await check(
      fc.asyncProperty(damage(bytes.length), async (changes) => {
        writeFileSync(join(folder, 'race-000002.jsonl'), damaged(bytes, changes));
        const found = await report(2).catch((error) => assert.match(error.message, /no race 2|newer release/));
        for (const { laps, totalMs, lapsMs } of found?.results ?? [])
          assert.ok([laps, totalMs, ...lapsMs].every(Number.isFinite));
      }),
    );
  });
});
