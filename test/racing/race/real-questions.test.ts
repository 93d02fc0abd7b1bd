import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Counter } from '../../../nodes/racing/race/counting/counter';
import { COUNTING } from '../../../nodes/racing/race/recording/older-races';
import { Race } from '../../../nodes/racing/race/recording/race';
import { standingOn } from '../../../nodes/racing/race/results/report';
import { captures, needs } from '../../support/needs';
import { BASE_US } from '../../support/race';
import { realRaces } from '../../support/races';

const RELEASE_3 = 2;
const clubNight = () => JSON.parse(readFileSync(join(captures, 'club-night.json'), 'utf8'));

/** Each car's crossings in milliseconds from the start. LiveRC's qualifiers are staggered, and all else starts together. */
function asDriven({ source, kind, seconds, cars }) {
  const isStaggered = source === 'liverc' && kind === 'qualifier';
  const crossings = cars.map(({ lapsMs }, car) => {
    let atMs = isStaggered ? 1000 + 1000 * car : 0;
    return [...(isStaggered ? [atMs] : []), ...lapsMs.map((lapMs) => (atMs += lapMs))];
  });
  return { seconds, crossings, start: isStaggered ? 'staggered' : 'gate' };
}

function judged({ seconds, start, crossings }, counting = COUNTING) {
  const drivers = crossings.map((_, car) => String(car + 1));
  const rules = {
    time: seconds,
    laps: null,
    start,
    finish: 'own',
    first: 'lap',
    countdown: 0,
    grace: 90,
    class: '',
    drivers,
  };
  const race = new Race(1, { rules, shortest: 8, gate: '9992', local: '', counting });
  race.apply({ clock: { decoderId: 'A', epoch: 1, gaps: 0, toneUs: BASE_US } });
  race.apply({ pulseUs: BASE_US });
  race.apply({ stage: 'go' });
  for (const [car, own] of crossings.entries()) {
    race.apply({ car: drivers[car], from: 1 });
    for (const atMs of own) race.apply({ t: drivers[car], us: BASE_US + 1000 * atMs });
  }
  race.apply({ stage: 'over' });
  const { board, questions, remarks } = standingOn(race, new Counter(race).scoreboard());
  return { questions, remarks, order: board.scores.map(({ transponder }) => transponder).join() };
}

describe('the questions of real races', function () {
  this.timeout(60_000);
  needs('captures');
  const clean = () => [...realRaces(), ...clubNight().races].map(asDriven);

  it('are fewer than release 3 asked, and one for each car at most', () => {
    const count = (counting) => {
      const asked = clean().map((race) => judged(race, counting).questions);
      return [asked.flat().length, asked.filter(({ length }) => length > 0).length];
    };
    assert.deepEqual([clean().length, count(RELEASE_3), count(COUNTING)], [31, [32, 12], [10, 8]]);
    for (const race of clean()) {
      const { questions, remarks } = judged(race);
      const cars = [...questions, ...remarks].map(({ transponder }) => transponder);
      assert.deepEqual(cars, [...new Set(cars)]);
    }
  });

  it('include every car that the officials gave laps to, and those with dead transponders are remarks', () => {
    const given = clubNight().corrected.flatMap((race) => {
      const { questions, remarks } = judged(asDriven(race));
      const find = (list, car) => list.find(({ transponder }) => transponder === String(car + 1))?.kind;
      return race.cars.flatMap(({ laps, lapsMs }, car) =>
        laps > lapsMs.length ? (find(questions, car) ?? `remark: ${find(remarks, car)}`) : [],
      );
    });
    assert.deepEqual(given, [
      'long-lap',
      'remark: stopped',
      'remark: unheard',
      'late-first',
      'late-first',
      'late-first',
    ]);
  });

  it('are raised by at least 99.5 % of the missed crossings that change a place', () => {
    let changing = 0;
    const unasked = [];
    for (const [index, race] of clean().entries()) {
      const { order } = judged(race);
      for (const [car, own] of race.crossings.entries())
        for (let at = 1; at < own.length - 1; at++) {
          const without = judged({ ...race, crossings: race.crossings.with(car, own.toSpliced(at, 1)) });
          if (without.order === order) continue;
          changing++;
          if (!without.questions.some(({ transponder }) => transponder === String(car + 1)))
            unasked.push([index, car, at]);
        }
    }
    assert.equal(changing, 2104);
    assert.ok(unasked.length <= 0.005 * changing, JSON.stringify(unasked));
  });
});
