import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bridgeEnv, root, simulatedDecoder, startBridge } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { releasedPart } from '../support/released';
import { clubServer, lineClient } from '../support/sockets';

// Nothing in this folder is ever regenerated. Release 2 shipped the flow, wrote the data and the backup over two club
// days, and gave the answers. The token is that of a phone which logged in then.
const FIXTURES = join(root, 'test/fixtures/release-2');
const TOKEN = 'wk74PnNAKrDe3ZZ6xg41QNA0ewstk_ab';
const PASSWORD = 'pit lane';
const readFixture = (name) => JSON.parse(readFileSync(join(FIXTURES, name), 'utf8'));

async function startOn(dataDir) {
  const { decoder, port, connected } = await simulatedDecoder();
  const server = await clubServer();
  const flow = readFixture('bridge.json');
  // A note of the club's own keeps `npm start` from replacing the flow.
  flow.push({ id: 'note', type: 'comment', z: flow[0].id, name: 'ours', x: 0, y: 0, wires: [] });
  writeFileSync(join(dataDir, 'flows.json'), JSON.stringify(flow));
  const env = await bridgeEnv({
    TZ: 'UTC',
    AMB_DATA_DIR: dataDir,
    AMB_IP: '127.0.0.1',
    AMB_PORT: port,
    AMB_DESK_PASSWORD: PASSWORD,
    REMOTE_HTTP_URL: server.url,
  });
  const bridge = await startBridge(env);
  await connected();
  const command = async (line, login: object = { password: PASSWORD }) => {
    const request = { method: 'POST', headers: { 'Content-Type': 'application/json' } };
    const response = await fetch(`${bridge.url}/amb/command`, { ...request, body: JSON.stringify({ ...login, line }) });
    return (await response.json()).reply;
  };
  return { bridge, decoder, server, command, client: await lineClient(env.CMD_PORT) };
}

async function assertOpensWhole({ bridge, server }) {
  for (const [route, released] of Object.entries(readFixture('answers.json')))
    assert.deepEqual(releasedPart(await bridge.get(`/amb/${route}`), released), released, route);
  assert.deepEqual((await bridge.get('/amb/sessions')).slice(-2), ['Club night', '2026-12-16']);

  const backlog = await server.accepted.count(9);
  assert.deepEqual(
    backlog.map(({ driver, lapTimeMs }) => `${driver} ${lapTimeMs}`),
    [
      'Blue Comet 23900',
      'Kerb Hopper 25000',
      'Blue Comet 24100',
      'Kerb Hopper 24500',
      'Red Rocket 13000',
      'Blue Comet 22000',
      'Red Rocket 13500',
      'Blue Comet 22250',
      'Red Rocket 20500',
    ],
  );
  const { speaker, upload } = await bridge.get('/amb/health');
  assert.deepEqual([speaker.volume, speaker.language, speaker.classes, upload.refused], [55, 'en', ['Buggy'], 1]);
}

describe("release 2's flow on today's nodes", function () {
  this.timeout(90_000);

  it('opens the folder that release 2 wrote, and goes on with its names, settings, races and logins', async () => {
    const dataDir = scratchFolder();
    cpSync(join(FIXTURES, 'amb-timing'), join(dataDir, 'amb-timing'), { recursive: true });
    const timer = await startOn(dataDir);
    const { bridge, decoder, command, client } = timer;
    await assertOpensWhole(timer);

    assert.match(await command('/session Final', { token: TOKEN }), /^OK /);
    await client.ask('/listen');
    const cars = [1111111, 2222222, 3333333, 4444444, 5555555, 6666666, 7777777, 8888888, 1234567];
    // These laps are under the dialog's shortest lap of 20 s, and over the desk's of 12 s.
    for (const atMs of [0, 19_500]) for (const transponder of cars) decoder.pass({ transponder, atMs });
    assert.deepEqual(
      (await client.laps.count(cars.length)).map((lap) => `${lap.driver} ${lap.driverClass} ${lap.lapTimeMs}`),
      [
        'Red Rocket Buggy 19500',
        'Turbo Snail Buggy 19500',
        '赤い彗星 Touring 19500',
        'Blue Comet Touring 19500',
        'Never Drove Buggy 19500',
        'Red Rocket Buggy 19500',
        'null null 19500',
        'null null 19500',
        'Kerb Hopper Stock 19500',
      ],
    );

    const order = async () =>
      (await bridge.get('/amb/race?id=1')).results.map(({ driver, totalMs }) => `${driver} ${totalMs}`);
    assert.deepEqual(await order(), ['Turbo Snail 66000', 'Red Rocket 68000', '赤い彗星 69500']);
    assert.match(await command('/race undo 2 race=1'), /^OK /);
    assert.deepEqual(await order(), ['Red Rocket 63000', 'Turbo Snail 66000', '赤い彗星 69500']);

    const commands = [
      ...['/ambip', '/volume 40', '/disabletalk', '/enabletalk', '/language jp', '/callclasses Buggy, Stock'],
      ...['/shortestlap 10,5', '/longestlap 80', '/verbose', '/verbose', '/testupload', '/retryuploads'],
      ...['/name 7777777 Nitro Nine', '/class 7777777 Hire', '/spoken 7777777 Nitro 9', '/handover 7777777 Apex Twins'],
      ...['/rename Nitro Nine -> Nitro Ten', '/forget Nitro Ten', '/unstrike 1111111 3 2026-12-16'],
      ...['/strike 1111111 1-2,4 2026-12-16', '/confirm 2222222 4 2026-12-16', '/unconfirm 2222222 4 2026-12-16'],
      ...['/race add 3333333 1 race=1', '/race remove 3333333 1 race=1', '/race penalty 3333333 laps=1 race=1'],
      ...['/race disqualify 3333333 race=1', '/race shortest 11 race=1', '/race undo race=1'],
      ...[
        '/race start laps=3 start=gate class="Stock 17,5T"',
        '/race stop',
        '/race start countdown=9',
        '/race abandon',
      ],
      ...['/resetrecords', '/endsession', '/session', `/date ${new Date().toISOString()}`],
    ];
    for (const line of commands) assert.match(await client.ask(line), /^OK /, line);
    assert.deepEqual(
      bridge.log.items.filter((line) => line.includes('[error]')),
      [],
    );
  });

  it('opens the backup that release 2 made', async () => {
    const dataDir = scratchFolder();
    const program = join(root, 'dist/cli/amb-timing.js');
    execFileSync(process.execPath, [program, 'restore', join(FIXTURES, 'backup.zip'), dataDir]);
    await assertOpensWhole(await startOn(dataDir));
  });
});
