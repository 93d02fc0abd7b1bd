import assert from 'node:assert/strict';
import sessionNode from '../../../nodes/amb-session';
import { fakeClock } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { loadFlow, loadNode, watch } from '../../support/runtime';
import { openTrack } from '../../support/session';

describe('reports and routes', () => {
  let clock;
  beforeEach(() => (clock = fakeClock(new Date(2026, 5, 6, 12, 30))));
  const open = (config = {}) => openTrack({ clock, ...config });

  it('give laps already driven a name given later', async () => {
    const { drive, command, get } = open();
    drive('7', 20);
    assert.equal(await command('name', '007 Grüner  Blitz'), '7 is Grüner Blitz');
    assert.deepEqual([(await get('laps'))[0].driver, (await get('board'))[0].driver], ['Grüner Blitz', 'Grüner Blitz']);
  });

  it('write a CSV in which text stays text, in both forms', async () => {
    const { drive, command, request } = open({
      roster: [{ transponder: '7', name: '=Fast, "really"', class: '@home' }],
    });
    await command('session', '+1 "Cup"\r\nX: y');
    // The command has moved the clock on for as long as the disk took.
    clock.tick(new Date(2026, 5, 6, 12, 50).getTime() - Date.now());
    const [{ id }] = drive('7', 23.05);
    const [plain, german] = [await request('laps.csv'), await request('laps.csv', { locale: 'de' })];
    assert.equal(
      plain.payload.toString(),
      '\ufeffsession,time,transponder,driver,class,lap,stint,seconds,best,afterGap,recovered,id,doubt\r\n' +
        `"'+1 ""Cup"" X: y",2026-06-06 12:50:00,"7","'=Fast, ""really""","'@home",1,1,23.050,,0,0,"${id}",\r\n`,
    );
    assert.match(german.payload.toString(), /^\ufeffsession;time;.*\r\n.*;1;1;23,050;;0;0;/);
    assert.equal(plain.headers['Content-Disposition'], 'attachment; filename="laps-1-Cup-X-y.csv"');
  });

  it('refuse what is no session', async () => {
    const { request } = open();
    const sessions = ['../..', '../summary', '2020-01-01', ['a', 'b'], 'x'.repeat(81), ''];
    assert.deepEqual(
      await Promise.all(sessions.map(async (session) => (await request('laps', { session })).statusCode)),
      [404, 404, 404, 400, 400, 200],
    );
  });

  it('turn away the 31st reader of files', async () => {
    const { request } = open();
    const answers = await Promise.all(Array.from({ length: 31 }, () => request('laps')));
    assert.deepEqual(
      answers.map(({ statusCode }) => statusCode),
      [...Array(30).fill(200), 503],
    );
  });

  it('are healthy only while the decoder is heard', async () => {
    const { request, wired, flush } = open();
    await flush();
    const codes = [(await request('health')).statusCode];
    for (const step of [
      () => wired.take({ topic: 'status', payload: { noise: 3 } }),
      () => clock.tick(30_000),
      () => wired.heardLap('7'),
      () => wired.take({ topic: 'connection', payload: { connected: false } }),
    ]) {
      step();
      codes.push((await request('health')).statusCode);
    }
    assert.deepEqual(codes, [503, 200, 503, 200, 503]);
  });

  it("point out a transponder that is far weaker than the field's", async () => {
    const { store, get } = open();
    for (const lap of [1, 2, 3]) {
      [150, 160, 140, 70, 55].forEach((strength, car) =>
        store.add({ id: `${car}-${lap}`, transponder: String(car), lapTimeMs: 20_000, strength }),
      );
    }
    assert.deepEqual((await get('health')).weakTransponders, [
      {
        transponder: '4',
        driver: null,
        driverId: null,
        class: null,
        carNumber: null,
        strength: 55,
        fieldStrength: 140,
      },
    ]);
  });

  it('show a car on track until it has missed two laps', () => {
    const { drive, view } = open();
    drive('7', 40);
    const onTrackAfter = (ms) => (clock.tick(ms), view().board[0].onTrack);
    assert.deepEqual([onTrackAfter(79_000), onTrackAfter(2000)], [true, false]);
  });
});

describe('amb-session', () => {
  const lap = (n, transponder = '7') => ({
    topic: 'lap',
    payload: { id: `lap-${n}`, transponder, lapTimeMs: 20_000 + n },
  });
  const load = (config = {}, options = {}) => loadNode(sessionNode, { type: 'amb-session', ...config }, options);

  it('announces a lap once, in the session that a message started', async () => {
    const { node, outputs } = await load({
      roster: [{ transponder: '7', name: 'Blitz', spoken: 'Blits', class: 'Senior' }],
    });
    for (const msg of [{ topic: 'session', payload: 'Final' }, lap(1), lap(1), lap(2)]) node.receive(msg);
    const laps = await outputs[0].count(2);
    assert.deepEqual(
      laps.map(({ payload, spoken, driverClass }) => [
        payload.id,
        payload.session,
        payload.driver,
        spoken,
        driverClass,
      ]),
      [1, 2].map((n) => [`lap-${n}`, 'Final', 'Blitz', 'Blits', 'Senior']),
    );
  });

  it('sends one view of bounded size for a burst of laps', async () => {
    const clock = fakeClock();
    const { node, outputs } = await load();
    for (let n = 0; n < 3000; n++) node.receive(lap(n, String(n % 1500)));
    await outputs[0].count(3000);
    clock.tick(999);
    const [{ payload }, ...more] = await outputs[1].count(1);
    assert.deepEqual([payload.board.length, payload.latest.length, more], [100, 20, []]);
  });

  it('names a bad lap, a bad roster row, and a folder that is taken', async () => {
    const first = await load({
      roster: [
        { transponder: '7', name: 'A' },
        { transponder: '7', name: 'B' },
      ],
    });
    first.node.receive({ payload: { id: 'a', transponder: '7', lapTimeMs: -1 } });
    assert.match(await first.errors.next(), /not a lap: msg.payload.lapTimeMs/);
    assert.match(first.logs.items[0], /Lines 1 and 2: The transponder 7 has two names/);
    await eventually(() => first.statuses.items.at(-1)?.fill === 'yellow');
    await first.unload();

    const twins = await loadFlow(
      sessionNode,
      ['a', 'b'].map((id) => ({ id, type: 'amb-session' })),
    );
    assert.match(watch(twins.node('b')).errors.items[0], /Another node already uses the folder/);
  });
});
