import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startClub } from '../support/club';
import { captures, needs } from '../support/needs';
import { raceDirector } from '../support/races';

/** A run's crossings, as even laps from the line. A car that finished has its last crossing but one before the time. */
function crossingsOf([, count, totalMs], seconds, zeroMs) {
  const lastButOneMs = Math.min((totalMs * (count - 1)) / count, seconds * 1000 - 500);
  const times = Array.from({ length: count }, (_, lap) =>
    lap === count - 1 ? totalMs : (lastButOneMs * (lap + 1)) / (count - 1),
  );
  return times.map((timeMs) => Math.round(zeroMs + timeMs) / 1000);
}

describe('published meetings through the example', function () {
  this.timeout(180_000);
  needs('captures');

  it('all six classes give their qualifying order and points, their finals, and their overall result', async () => {
    const classes = JSON.parse(readFileSync(join(captures, 'meetings.json'), 'utf8'));
    const club = await startClub({ cars: 1, settings: { MIN_LAP_TIME: 10 } });
    const { say, drive, moveOn, end } = raceDirector(club);
    const meeting = () => club.bridge.get('/amb/meeting');
    for (const [index, real] of classes.entries()) {
      const base = 1000 * (index + 1);
      const driverOf = (transponder) => Number(transponder) - base;
      const drivers = [...new Set(real.rounds.flat(2).map(([driver]) => driver))];
      await club.upload(
        drivers.map((driver) => ({
          transponder: base + driver,
          name: `Driver ${base + driver}`,
          class: `Class ${index}`,
        })),
      );
      moveOn();
      await drive(Object.fromEntries(drivers.map((driver) => [base + driver, [driver]])));

      const legs = real.finals[0].length;
      const heat = Math.max(...real.rounds[0].map(({ length }) => length));
      const plan = `rounds=${real.rounds.length} count=${real.count} heat=${heat} legs=${legs} legcount=${real.legCount}`;
      await say(
        `/meeting plan class="Class ${index}" ${plan} time=${real.seconds} finaltime=${real.finalSeconds} finalstart=gate first=lap countdown=0`,
      );
      const runNext = async (runs, isFinal) => {
        const { grid } = (await meeting()).next;
        await say('/meeting next');
        moveOn();
        const cars = grid.map((transponder, slot) => {
          const run = runs.find(([driver]) => driver === driverOf(transponder));
          if (!run) return [transponder, []];
          return [
            transponder,
            isFinal ? crossingsOf(run, real.finalSeconds, 0) : [slot, ...crossingsOf(run, real.seconds, slot * 1000)],
          ];
        });
        await drive({ 9992: [0], ...Object.fromEntries(cars) });
        await end();
        return grid.map(driverOf);
      };

      for (const [number, round] of real.rounds.entries()) {
        for (const driver of real.withdrawn)
          if (!round.flat().some(([each]) => each === driver)) await say(`/meeting withdraw ${base + driver}`);
        while ((await meeting()).next.name.includes(`Round ${number + 1}`)) await runNext(round.flat(), false);
      }
      const { qualifying } = (await meeting()).classes[0];
      const hasPoints = real.qualifying[0][1] !== null;
      assert.deepEqual(
        qualifying.map(({ transponder, points }) => [driverOf(transponder), hasPoints ? points : null]),
        real.qualifying,
        `class ${index}`,
      );

      await say(`/meeting finals class="Class ${index}" sizes=${real.finals.map(([leg]) => leg.length)}`);
      for (let leg = 0; leg < legs; leg++)
        for (const final of real.finals.toReversed()) {
          const grid = await runNext(final[leg], true);
          assert.deepEqual(grid.toSorted(), final[leg].map(([driver]) => driver).sort());
        }
      const {
        next,
        classes: [{ overall }],
      } = await meeting();
      const published =
        real.overall ?? real.finals.flatMap(([leg]) => leg.map(([driver], place) => [driver, place + 1]));
      assert.deepEqual(
        [next, overall.map(({ transponder, points }) => [driverOf(transponder), points])],
        [null, published],
        `class ${index}`,
      );
      await say('/meeting end');
    }
    assert.equal(classes.length, 6);
  });

  it('a whole club night gives the published members of each final, with the risers at the back', async () => {
    const { races } = JSON.parse(readFileSync(join(captures, 'club-night.json'), 'utf8'));
    const club = await startClub({ cars: 1, settings: { MIN_LAP_TIME: 10 } });
    const { say, drive, moveOn, end } = raceDirector(club);
    const meeting = () => club.bridge.get('/amb/meeting');
    const classes = ['Stock', 'Truck', 'Modified'];
    const carOf = (name, driver) => String(1000 * (classes.indexOf(name) + 1) + driver);
    const firstRound = races.filter(({ round }) => round === 1);
    const drivers = firstRound.flatMap(({ class: name, cars }) =>
      cars.map(({ driver }) => ({
        transponder: carOf(name, driver),
        name: `Driver ${driver}`,
        class: name,
      })),
    );
    await club.upload(drivers);
    moveOn();
    await drive(Object.fromEntries(drivers.map(({ transponder }, index) => [transponder, [index]])));
    for (const name of classes) {
      const plan = 'rounds=2 rank=run time=360 start=gate finalstart=gate first=lap bump=2';
      await say(`/meeting plan class=${name} ${plan}`);
      for (const [index, { cars }] of firstRound.filter((race) => race.class === name).entries())
        for (const { driver } of cars)
          await say(`/meeting move ${carOf(name, driver)} class=${name} heat=${index + 1}`);
    }

    for (const real of races) {
      const cars = real.cars.map((car) => ({ ...car, transponder: carOf(real.class, car.driver) }));
      const { races: planned, classes: reports } = await meeting();
      const { entry } = reports
        .flatMap(({ entries }) => entries)
        .find((each) => each.transponder === cars[0].transponder);
      const toCome = planned.filter(({ state }) => state === 'waiting');
      const { key } = toCome.find(({ grid }) => grid.includes(entry));
      if (key !== toCome[0].key) await say(`/meeting order ${key} before=${toCome[0].key}`);
      const { name, grid } = (await meeting()).next;
      const published = cars.toSorted((a, b) => a.car - b.car).map(({ transponder }) => transponder);
      assert.deepEqual(grid.toSorted(), published.toSorted(), name);
      assert.equal(name.includes(real.final ? `${real.final} Final` : `Round ${real.round}`), true, name);
      if (name === 'Stock A Final') assert.deepEqual(grid.slice(8), published.slice(8));

      await say('/meeting next');
      moveOn();
      const crossings = ({ lapsMs }, atMs = 0) => lapsMs.map((lapMs) => (atMs += lapMs) / 1000);
      await drive({ 9992: [0], ...Object.fromEntries(cars.map((car) => [car.transponder, crossings(car)])) });
      const { results } = await end();
      assert.deepEqual(
        results.map(({ transponder, laps }) => [transponder, laps]),
        cars.map(({ transponder, laps }) => [transponder, laps]),
        name,
      );
    }
    const { next, classes: reports } = await meeting();
    assert.deepEqual(
      [next, reports[0].overall.map(({ transponder }) => transponder - 1000)],
      [null, [6, 25, 18, 21, 23, 27, 8, 5, 17, 28, 19, 20, 24, 11, 2, 1]],
    );
  });
});
