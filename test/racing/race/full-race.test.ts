import assert from 'node:assert/strict';
import sinon from 'sinon';
import { Counter } from '../../../nodes/racing/race/counting/counter';
import { openRace } from '../../support/race';

describe('a race that is full', () => {
  it('does not work out its standings for each further transponder', async () => {
    const race = openRace();
    await race.command('start time=86400 start=gate');
    const cars = (first, count, seconds) =>
      Object.fromEntries(Array.from({ length: count }, (_, car) => [first + car, [seconds]]));
    race.drive({ 9992: [0], ...cars(100_000, 400, 25) });
    const scoreboard = sinon.spy(Counter.prototype, 'scoreboard');
    race.drive(cars(200_000, 300, 500));
    assert.ok(scoreboard.callCount < 10, `${scoreboard.callCount} times`);
    assert.deepEqual((await race.report()).notes, ['full']);
  });
});
