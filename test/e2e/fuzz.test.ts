import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sinon from 'sinon';
import { restore } from '../../cli/restore';
import { Problem } from '../../nodes/base/texts';
import { COMMANDS } from '../../nodes/track/commands/table';
import { root, startTimedTrack } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { openMeeting } from '../support/meeting';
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
        ...[
          'enter',
          'merge',
          'drop',
          'cross',
          'count',
          'missed',
          'first',
          'leave',
          'pause',
          'resume',
          'abandon',
          'parts=3',
          'name=x',
        ],
        ...[
          'plan',
          'next',
          'withdraw',
          'move',
          'rounds',
          'finals',
          'skip',
          'rerun',
          'order',
          'auto',
          'wait',
          'end',
          'on',
        ],
        ...[
          'repeat',
          'call',
          'hold',
          'go',
          'heat=1',
          'final=a',
          'slot=2',
          'sizes=1,0',
          'rounds=2',
          'class=x',
          'countdown=0',
        ],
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
      'meeting',
      'meeting.csv',
      'meeting.html',
      'logo',
      'page/meetings',
      'page/records',
      'desk/meeting',
      'desk/drivers',
      'desk/devices',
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
      ...['race', 'meeting'].flatMap((name) => Array(8).fill(name)),
    );
    await check(
      fc.asyncProperty(
        route,
        query,
        command,
        fc.array(word, { maxLength: 3 }),
        async (path, parameters, name, words) => {
          const { reply } = await (await post('command', `/${name} ${words.join(' ')}`)).json();
          const response = await fetch(`${bridge.url}/amb/${path}?${new URLSearchParams(parameters)}`, {
            headers: { 'X-Amb-Password': 'x' },
          });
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

  it('fuzz: take or refuse any upload of a logo or a backup', async () => {
    const { bridge } = await startTimedTrack({ AMB_DESK_PASSWORD: 'x', TALK_ENABLE: 'false' });
    const headers = { 'Content-Type': 'application/octet-stream', 'X-Amb-Password': 'x' };
    const picture = readFileSync(join(root, 'docs/pictures/bounds.png'));
    const logos = damage(64).map((changes) => ['logo', damaged(picture, changes)]);
    const others = fc.tuple(
      fc.constantFrom('logo', 'restore'),
      fc.constantFrom('PK', '\xff\xd8\xff', '\x89PNG'),
      fc.uint8Array(),
    );
    const uploads = others.map(([route, start, rest]) => [route, Buffer.concat([Buffer.from(start, 'latin1'), rest])]);
    await check(
      fc.asyncProperty(fc.oneof(logos, uploads), async ([route, body]) => {
        const response = await fetch(`${bridge.url}/amb/desk/${route}`, { method: 'POST', headers, body });
        const { reply } = await response.json();
        assert.match(reply, /^(OK|ERR (?!Unexpected))/);
      }),
      60,
    );
  });

  it("fuzz: make a meeting's report, or none, of its damaged file", async () => {
    const whole = scratchFolder();
    const meeting = openMeeting({ folder: whole });
    await meeting.plan('Buggy', [1, 2, 3], 'rounds=2 heat=2');
    await meeting.runNext();
    for (const line of ['move 3 heat=1', 'withdraw 2', 'rounds 3', 'finals'])
      await meeting.command(line).catch(() => undefined);
    await meeting.restart();
    const name = readdirSync(whole).find((each) => each.startsWith('meeting-'));
    const bytes = readFileSync(join(whole, name));

    await check(
      fc.asyncProperty(damage(bytes.length), async (changes) => {
        const folder = scratchFolder();
        cpSync(whole, folder, { recursive: true });
        writeFileSync(join(folder, name), damaged(bytes, changes));
        const opened = openMeeting({ folder });
        const found = await opened.report().catch((error) => assert.match(error.message, /newer release/));
        for (const { qualifying } of found?.classes ?? []) assert.ok(qualifying.every(({ place }) => place >= 1));
        await opened.command('next').catch((error) => assert.ok(error instanceof Problem, error));
        await opened.close();
      }),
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
    const { office, report } = openRace({ folder });
    await office.close();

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
