import assert from 'node:assert/strict';
import sinon from 'sinon';
import { drawDelayMs } from '../../../nodes/racing/race/rules';
import { Countdown } from '../../../nodes/racing/race/running/countdown';
import { gateRace, openRace } from '../../support/race';

describe("a race's messages", () => {
  it('give each lap once, with its place and its gap to the leader on that lap', async () => {
    const race = await gateRace('laps=2 first=line', { 1: [1, 21], 2: [2, 22.5], 3: [3] });
    await race.report();
    race.drive({ 1: [43], 2: [42], 3: [44] });
    await race.report();
    await race.command('add 3 1');
    assert.deepEqual(
      race.raceLaps.map(({ transponder, laps, lapTimeMs, place, gapMs }) => [
        transponder,
        laps,
        lapTimeMs,
        place,
        gapMs,
      ]),
      [
        ['1', 1, 20_000, 1, 0],
        ['2', 1, 20_500, 2, 1500],
        ['2', 2, 19_500, 1, 0],
        ['1', 2, 22_000, 2, 1000],
        ['3', 1, 41_000, 3, 23_000],
      ],
    );
    assert.deepEqual((await race.restart()).raceLaps, []);
  });

  it('say at the start and in the result which race it is', async () => {
    const race = openRace();
    await race.command('start start=gate laps=1 name="Dash" class=Buggy drivers=1');
    await race.report();
    race.cross(9992, 0);
    await race.report();
    race.cross(1, 20);
    await race.report();
    assert.deepEqual(
      race.events.filter(({ rules }) => rules).map((each) => [each.event, each.name, each.class, each.rules.laps]),
      [
        ['start', 'Dash', 'Buggy', 1],
        ['result', 'Dash', 'Buggy', 1],
      ],
    );
  });
});

describe('a delayed start', () => {
  it('takes a range of seconds, and refuses anything else', async () => {
    const race = openRace();
    await assert.rejects(race.command('start delay=5-2'), /the shorter first/);
    await assert.rejects(race.command('start delay=2-61'), /up to 60/);
    await assert.rejects(race.command('start delay=soon'), /usage/);
    await assert.rejects(race.command('start delay=2-5 start=gate'), /no tone to delay/);
    await race.command('start delay=2-5');
    assert.deepEqual([(await race.report()).state, (await race.report()).rules.delay], ['countdown', [2, 5]]);
    sinon.stub(Math, 'random').returns(0.25);
    assert.equal(drawDelayMs(race.control.race.rules), 2750);
  });

  it('holds back only the tone, and does not show for how long', () => {
    const clock = sinon.useFakeTimers();
    const ticks = [];
    const countdown = new Countdown((job) => job());
    countdown.start(2, 2750, (left) => ticks.push([left, performance.now()]));
    clock.tick(2500);
    assert.deepEqual([countdown.isRunning, countdown.secondsLeft], [true, 0]);
    clock.tick(5000);
    assert.deepEqual(ticks, [
      [2, 0],
      [1, 1000],
      [0, 4750],
    ]);
  });
});
