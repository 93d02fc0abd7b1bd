import assert from 'node:assert/strict';
import { deploy } from '../support/bridge';
import { PASSWORD, startClub } from '../support/club';
import { eventually } from '../support/collector';

/** Three named cars have run a race. The first has a lap that is struck out, one in doubt and one that is confirmed. */
async function startEvening() {
  const club = await startClub({ cars: 4, settings: { MIN_LAP_TIME: 10 } });
  const [a, b, c] = club.transponders;
  await club.command('/race start time=100 start=gate first=line');
  club.cross(9992, 0);
  const crossings = [
    ...[1, 31, 62, 92, 112, 142, 155].map((seconds) => [a, seconds]),
    ...[2, 33, 95, 126].map((seconds) => [b, seconds]),
    ...[3, 35, 67, 99, 131].map((seconds) => [c, seconds]),
  ];
  for (const [car, seconds] of crossings.sort((x, y) => x[1] - y[1])) club.cross(car, seconds * 1000);
  await club.client.laps.count(13);
  await eventually(async () => (await club.bridge.get('/amb/race')).state === 'finished');
  await club.command(`/strike ${a} 5`);
  await club.command(`/confirm ${a} 4`);

  const routes = async () => {
    const names = ['board', 'laps', 'records', 'sessions', 'race', 'health', 'desk/state'];
    const [board, laps, records, sessions, race, health, desk] = await Promise.all(
      names.map((name) => club.bridge.get(`/amb/${name}`)),
    );
    const { date } = health;
    // Once the read-out has been on, the speaker may have spoken.
    const speaker = { ...health.speaker, hasSpoken: undefined };
    const heard = desk.heard.map((car) => ({ ...car, agoMs: 0 }));
    const offsetMinutes = Math.round((Date.parse(date.now) - Date.now()) / 60_000) + 0;
    // A corrected date moves the laps' times there and back, to within a millisecond or two.
    const untimed = laps.map((lap) => ({ ...lap, time: lap.time.slice(0, 10) }));
    const headers = { 'X-Amb-Password': PASSWORD };
    const list = await (await fetch(`${club.bridge.url}/amb/desk/drivers.csv`, { headers })).text();
    return { list, board, laps: untimed, records, sessions, race, speaker, heard, bounds: desk.bounds, offsetMinutes };
  };
  return { club, routes, a, b, c };
}

describe('undo', function () {
  this.timeout(90_000);

  it('leaves the routes as they were, for every command that has one, also after another marshal has acted', async () => {
    const { club, routes, a, b, c } = await startEvening();
    const lines = [
      ...['/volume 30', '/enabletalk', '/language ja', '/callclasses Buggy', '/shortestlap 12', '/longestlap 70'],
      ...['/session Final', '/endsession', '/date 2031-02-03T10:00Z'],
      ...[
        `/name ${a} Snail`,
        `/class ${a} Hire`,
        `/spoken ${a} Blits`,
        `/name ${a}1 Snail`,
        `/handover ${a} Snail`,
        `/number ${a} 9`,
        '/rename Grüner Blitz -> Blitz',
        '/rename Grüner Blitz -> Red Rocket',
        '/renameclass Buggy -> Truck',
      ],
      ...[`/strike ${a} 1-5`, `/unstrike ${a}`, `/confirm ${a}`, `/unconfirm ${a}`],
      ...[`/race add ${b} 2`, `/race remove ${a} 1`, `/race penalty ${a} seconds=30`, `/race penalty ${a} laps=1`],
      ...[
        `/race disqualify ${a}`,
        '/race shortest 31',
        `/race drop ${b}`,
        `/race first ${b} 1`,
        `/race add ${b} 2 parts=3`,
      ],
    ];
    const before = await routes();

    for (const line of lines) {
      const { reply, undo } = await club.command(line);
      assert.match(reply, /^OK /, line);
      assert.notDeepEqual(await routes(), before, line);
      assert.match((await club.command(undo)).reply, /^OK undone: /, line);
      assert.deepEqual(await routes(), before, line);
      assert.match((await club.command(undo)).reply, /^ERR .*already/, line);
    }

    for (const line of lines) {
      const own = await club.command(line);
      const between = await club.command(`/race disqualify ${c}`);
      assert.match((await club.command(own.undo)).reply, /^OK /, line);
      const { results } = await club.bridge.get('/amb/race');
      assert.deepEqual(
        results.map(({ transponder, place }) => `${transponder} ${place}`),
        [`${a} 1`, `${b} 2`, `${c} null`],
        line,
      );
      await club.command(between.undo);
      assert.deepEqual(await routes(), before, line);
    }
  });

  it("is refused while a later change of the same thing stands, and once the action's node has been replaced", async () => {
    const { club, a } = await startEvening();
    const volume = async () => (await club.bridge.get('/amb/health')).speaker.volume;
    const first = await club.command('/volume 30');
    const second = await club.command('/volume 50');
    assert.match((await club.command(first.undo)).reply, /^ERR .*changed again/);
    assert.equal(await volume(), 50);
    await club.command(second.undo);
    await club.command(first.undo);
    assert.equal(await volume(), 80);

    const strike = await club.command(`/strike ${a} 1`);
    assert.deepEqual(await club.command(`/strike ${a} 1`), {
      reply: 'OK lap 1 of Grüner Blitz (30.000) is struck out',
    });
    await club.command(`/unstrike ${a} 1`);
    const again = await club.command(`/strike ${a} 1`);
    assert.match((await club.command(strike.undo)).reply, /^ERR .*changed again/);
    await deploy(club.bridge, 'full', () => {});
    assert.match((await club.command(again.undo)).reply, /^ERR .*no longer/);
    for (const line of ['/ambip', '/resetrecords']) assert.equal((await club.command(line)).undo, undefined);
  });

  it('switches verbose logging and the read-out back', async () => {
    const club = await startClub({ cars: 1, settings: { TALK_ENABLE: 'true' } });
    const undone = async (line) => (await club.command((await club.command(line)).undo)).reply;
    assert.deepEqual(
      [await undone('/verbose'), await undone('/disabletalk')],
      ['OK undone: verbose off', 'OK undone: read-out on'],
    );
  });
});
