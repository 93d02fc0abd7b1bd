import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cleanUp, fakeClock } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { check, pick } from '../../support/track';

/** The figures of laps `{ ms, stint, struck }`, worked out the plain way. */
function recompute(laps) {
  const times = laps.filter((lap) => !lap.struck).map((lap) => lap.ms);
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const mean = sum(times) / times.length;
  const sorted = times.toSorted((a, b) => a - b);
  const threes = laps
    .map((_, i) => laps.slice(i, i + 3))
    .filter((run) => run.length === 3 && run.every((lap) => !lap.struck && lap.stint === run[0].stint));
  return {
    laps: times.length,
    lastMs: times.at(-1),
    bestMs: sorted[0],
    meanMs: Math.round(mean),
    medianMs: Math.round((sorted[(times.length - 1) >> 1] + sorted[times.length >> 1]) / 2),
    best3Ms: threes.length > 0 ? Math.min(...threes.map((run) => sum(run.map((lap) => lap.ms)))) : null,
    consistency: 100 * (1 - Math.sqrt(sum(times.map((ms) => (ms - mean) ** 2)) / times.length) / mean),
  };
}

function assertFigures(found, laps) {
  if (laps.every((lap) => lap.struck)) return assert.equal(found.laps, 0);
  const { consistency, ...exact } = recompute(laps);
  assert.deepEqual(pick(found, Object.keys(exact)), exact);
  assert.ok(Math.abs(found.consistency - consistency) < 0.00051);
}

describe('statistics', () => {
  const open = () => openTrack({ clock: fakeClock(new Date(2026, 5, 6, 12)) });
  const marks = (laps) => laps.map((lap) => lap.best);
  const records = async (get) => (await get('records')).map((lap) => `${lap.transponder}: ${lap.lapTimeMs}`);

  it("give LiveRC's published figures", async () => {
    const { drive, get } = open();
    drive('7', 42.996, 47.016, 43.258, 49.466, 46.339);
    const [{ driverKey, driverFigures, earlier, ...row }] = await get('board');
    assert.deepEqual([driverKey, earlier, pick(row, Object.keys(driverFigures))], ['#7\n', [], driverFigures]);
    assert.deepEqual(
      [row],
      [
        {
          doubted: 0,
          transponder: '7',
          driver: null,
          driverId: null,
          class: null,
          carNumber: null,
          laps: 5,
          lastMs: 46_339,
          bestMs: 42_996,
          meanMs: 45_815,
          medianMs: 46_339,
          best3Ms: 133_270,
          consistency: 94.695,
        },
      ],
    );
  });

  it('equal a plain recomputation, with pit stops and laps struck and put back', async function () {
    this.timeout(120_000);
    const car = fc.constantFrom('1', '2');
    const step = fc.oneof(
      {
        weight: 12,
        arbitrary: fc.record({ car, ms: fc.oneof(fc.integer({ min: 23_000, max: 27_000 }), fc.constant(25_000)) }),
      },
      { weight: 1, arbitrary: fc.record({ car, pit: fc.constant(true) }) },
      { weight: 2, arbitrary: fc.record({ car, toggle: fc.nat() }) },
    );
    await check(
      fc.asyncProperty(fc.array(step, { maxLength: 80, size: 'max' }), async (steps) => {
        const { drive, get, command } = open();
        const cars = { 1: { laps: [], stops: 0 }, 2: { laps: [], stops: 0 } };
        for (const { car, ms, pit, toggle } of steps) {
          const { laps } = cars[car];
          if (pit) cars[car].stops += 1 + drive(car, 'pit').length;
          else if (ms) laps.push({ ms: drive(car, ms / 1000)[0].lapTimeMs, stint: cars[car].stops, struck: false });
          else if (laps.length > 0) {
            const lap = laps[toggle % laps.length];
            lap.struck = !lap.struck;
            await command(lap.struck ? 'strike' : 'unstrike', `${car} ${laps.indexOf(lap) + 1}`);
          }
        }
        for (const [transponder, { laps }] of Object.entries(cars).filter(([, { laps }]) => laps.length > 0)) {
          const driver = await get('driver', { transponder });
          const stints = [...new Set(laps.map((lap) => lap.stint))];
          assertFigures(driver, laps);
          assert.equal(driver.personalBestMs, driver.bestMs);
          assert.equal(driver.stints.length, stints.length);
          stints.forEach((stint, i) =>
            assertFigures(
              driver.stints[i],
              laps.filter((lap) => lap.stint === stint),
            ),
          );
        }
        await cleanUp();
      }),
      40,
    );
  });

  it('mark the highest record that a lap beat, across sessions and restarts', async () => {
    const first = open();
    assert.deepEqual(marks([...first.drive('1', 25, 24, 24), ...first.drive('2', 28, 27, 29)]), [
      null,
      'track',
      null,
      null,
      'personal',
      null,
    ]);
    await first.command('session', 'Evening');
    const { drive } = await first.restart();
    assert.deepEqual(marks([...drive('2', 30, 29, 26), ...drive('1', 25, 23.999)]), [
      null,
      'session',
      'personal',
      'session',
      'track',
    ]);
  });

  it('start the records again after a reset, for good', async () => {
    const first = open();
    first.drive('1', 20);
    await first.command('resetrecords');
    assert.deepEqual(await records(first.get), []);
    const { drive, restart } = await first.restart();
    assert.deepEqual(marks(drive('1', 31, 30)), [null, 'track']);
    assert.deepEqual(await records((await restart()).get), ['1: 30000']);
  });

  it('put the records right when a lap of an earlier session is struck and put back', async () => {
    const first = open();
    first.drive('1', 24);
    await first.command('session', 'Club night');
    first.drive('1', 20.5, 26);
    first.drive('2', 23);
    await first.command('session', 'Next');
    assert.equal(await first.command('strike', '1 1 Club night'), 'lap 1 of 1 (20.500) is struck out');
    assert.deepEqual(await records(first.get), ['2: 23000', '1: 24000']);

    const { get, command, drive } = await first.restart();
    assert.deepEqual([await records(get), marks(drive('2', 22))], [['2: 23000', '1: 24000'], ['track']]);
    await command('unstrike', '1 1 Club night');
    assert.deepEqual(await records(get), ['1: 20500', '2: 22000']);
    await assert.rejects(command('strike', '1 9'), /1 has no such lap in the session Next/);
  });

  it('put the records right in a session that was reopened', async () => {
    const { drive, command, get } = open();
    drive('1', 24, 20);
    await command('session', 'Other');
    await command('session');
    await command('strike', '1');
    assert.deepEqual(await records(get), ['1: 24000']);
  });
});
