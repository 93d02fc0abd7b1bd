import assert from 'node:assert/strict';
import sinon from 'sinon';
import { openMeeting, ranksOf } from '../../support/meeting';
import { laps } from '../../support/races';

describe('a meeting', () => {
  it('makes even heats, runs them round by round, and its finals from the lowest up', async () => {
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2, 3, 4, 5], 'rounds=2 heat=3 legs=2 reverse=yes');
    assert.deepEqual(await meeting.toCome(), [
      'Buggy Round 1 Heat 1: 1,2,3',
      'Buggy Round 1 Heat 2: 4,5',
      'Buggy Round 2 Heat 1: 1,2,3',
      'Buggy Round 2 Heat 2: 4,5',
      'Buggy B Final Leg 1: 4,5',
      'Buggy A Final Leg 1: 1,2,3',
      'Buggy B Final Leg 2: 5,4',
      'Buggy A Final Leg 2: 3,2,1',
    ]);
    for (let race = 0; race < 2; race++) await meeting.runNext((car) => 21 - car / 10);
    assert.deepEqual((await meeting.toCome()).slice(0, 4), [
      'Buggy Round 2 Heat 1: 3,2,1',
      'Buggy Round 2 Heat 2: 5,4',
      'Buggy B Final Leg 1: 2,1',
      'Buggy A Final Leg 1: 5,4,3',
    ]);
    for (let race = 0; race < 2; race++) await meeting.runNext((car) => 21 - car / 10);
    for (let race = 0; race < 4; race++) await meeting.runNext();
    const { next, classes } = await meeting.report();
    assert.deepEqual(
      [next, ranksOf(classes[0].overall)],
      [null, ['1. 3: 2', '2. 4: 4', '3. 5: 6', '4. 1: 2', '5. 2: 4']],
    );
    await assert.rejects(meeting.command('next'), /no race left/);
  });

  it('keeps a driver of two classes out of consecutive races, and has each race marshalled by the one before', async () => {
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2, 3, 4], 'rounds=1 heat=2');
    await meeting.plan('Truck', [4, 5, 6, 7], 'rounds=1 heat=2');
    assert.deepEqual((await meeting.toCome()).slice(0, 4), [
      'Buggy Round 1 Heat 1: 1,2',
      'Buggy Round 1 Heat 2: 3,4',
      'Truck Round 1 Heat 2: 6,7',
      'Truck Round 1 Heat 1: 4,5',
    ]);
    await meeting.runNext();
    const { name, drivers, marshals } = meeting.events.findLast(({ event }) => event === 'next-race');
    const first = meeting.events.find(({ event }) => event === 'next-race');
    const cars = (list) => list.map(({ transponder }) => transponder).join();
    assert.deepEqual(
      [name, cars(drivers), cars(marshals), cars(first.marshals)],
      ['Buggy Round 1 Heat 2', '3,4', '1,2', '4,5'],
    );
  });

  it('takes a late entry, a withdrawal and moves, and undoes each with the others left in place', async () => {
    const meeting = openMeeting();
    const undoable = async (line) => {
      await meeting.command(line);
      const { lastUndo } = meeting.give;
      return () => meeting.give(lastUndo);
    };
    const rounds = async () =>
      (await meeting.toCome()).filter((race) => race.includes('Round')).map((race) => race.slice('Buggy '.length));
    await meeting.plan('Buggy', [1, 2, 3, 4, 5], 'rounds=2 heat=3');
    await meeting.runNext();
    const before = await meeting.toCome();
    const undos = [];
    for (const line of ['enter 6', 'withdraw 2', 'move 4 heat=1', 'move 5 slot=3', 'rounds 3'])
      undos.push(await undoable(line));
    assert.deepEqual(await rounds(), [
      'Round 1 Heat 2: 4,6,5',
      'Round 2 Heat 1: 1,3,4',
      'Round 2 Heat 2: 5,6',
      'Round 3 Heat 1: 1,3,4',
      'Round 3 Heat 2: 5,6',
    ]);
    for (const undo of undos) await undo();
    assert.deepEqual(await meeting.toCome(), before);

    const undoEntry = await undoable('enter 7');
    await meeting.runNext();
    await assert.rejects(undoEntry(), /a race has been started that rests on it/);
    await meeting.command('enter 8');
    assert.deepEqual(await rounds(), ['Round 2 Heat 1: 1,2,3', 'Round 2 Heat 2: 4,5', 'Round 2 Heat 3: 7,8']);
  });

  it('reorders, skips and reruns races, and runs an abandoned one again', async () => {
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2, 3], 'rounds=1 heat=1');
    const [one, two, three, final] = await Promise.all(
      ['Round 1 Heat 1', 'Round 1 Heat 2', 'Round 1 Heat 3', 'A Final'].map((name) => meeting.keyOf(`Buggy ${name}`)),
    );
    await assert.rejects(meeting.command(`order ${final} before=${one}`), /its finals last/);
    await meeting.command(`order ${three} before=${one}`);
    await meeting.command(`skip ${two}`);
    await meeting.command('next');
    await meeting.give('/race abandon');
    assert.deepEqual((await meeting.toCome()).slice(0, 3), [
      'Buggy Round 1 Heat 3: 3',
      'Buggy Round 1 Heat 1: 1',
      'Buggy C Final: 3',
    ]);
    await meeting.runNext();
    await meeting.runNext();
    const ranks = async () => ranksOf((await meeting.report()).classes[0].qualifying);
    assert.deepEqual(await ranks(), ['1. 1', '2. 3', '3. 2']);
    await meeting.command(`rerun ${two}`);
    await meeting.runNext(() => 21);
    assert.deepEqual(await ranks(), ['1. 1: 0', '2. 3: 2', '3. 2: 3']);
    await meeting.command(`rerun ${one}`);
    await meeting.runNext(() => 25);
    assert.deepEqual(await ranks(), ['1. 3: 0', '2. 2: 2', '3. 1: 3']);
  });

  it('carries a correction through, and says so if it would change a final that was run', async () => {
    let meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2, 3, 4], 'rounds=3 heat=4');
    await meeting.runNext();
    await assert.rejects(meeting.command('finals sizes=2,3'), /add up to 5, and the class has 4/);
    await meeting.command('finals sizes=2,2');
    await meeting.give('/race penalty 2 seconds=10 race=1');
    assert.deepEqual(await meeting.toCome(), ['Buggy B Final: 4,2', 'Buggy A Final: 1,3']);
    await meeting.runNext();
    meeting = await meeting.restart();
    await meeting.give('/race disqualify 1 race=1');
    const [{ qualifying, overall, outdatedFinals }] = (await meeting.report()).classes;
    assert.deepEqual(
      [ranksOf(qualifying), ranksOf(overall), outdatedFinals, await meeting.toCome()],
      [['1. 3: 0', '2. 4: 2', '3. 2: 3', '4. 1: 4'], ['3. 2: 1', '4. 4: 2'], [2], ['Buggy A Final: 3,1']],
    );
    await assert.rejects(meeting.command('finals sizes=4'), /final that has been run/);
  });

  it('starts one race for two marshals who tap at once', async () => {
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2]);
    const order = { command: 'meeting', action: 'next', race: await meeting.keyOf('Buggy Round 1') };
    assert.deepEqual(await Promise.all([meeting.give(order), meeting.give(order)]), [
      'Buggy Round 1 is started',
      'Buggy Round 1 has been started already',
    ]);
    await assert.rejects(meeting.command('next'), /race is running/);
  });

  it('runs by itself, with a gap that can be held and lengthened, and waits for answers before the finals', async () => {
    const clock = sinon.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'performance'],
      shouldAdvanceTime: true,
    });
    const meeting = openMeeting();
    const after = async (seconds) => {
      await clock.tickAsync(seconds * 1000);
      await meeting.director.turns.run(() => {});
      return meeting.control.race?.id;
    };
    await meeting.plan('Buggy', [1, 2], 'rounds=2');
    await meeting.command('auto 100');
    await meeting.command('wait 60');
    assert.deepEqual([await after(150), await after(15)], [undefined, 1]);
    assert.equal(await after(200), 1);
    meeting.drive(() => laps(1, 20, 3));
    await meeting.command('hold');
    assert.equal(await after(300), 1);
    await meeting.command('go');
    assert.equal(await after(101), 2);
    meeting.drive((car) => (car === 1 ? [1, 21, 61] : laps(1, 20, 3)));
    assert.deepEqual([await after(300), meeting.office.meetings.shown().awaitsAnswers], [2, true]);
    await meeting.give('/race leave');
    assert.equal(await after(101), 3);
    await meeting.give('/race abandon');
    assert.deepEqual([await after(300), meeting.office.meetings.shown().isHeld], [3, true]);
  });

  it('goes on over midnight, is over after two days of rest, and refuses to pass its limits', async () => {
    const clock = sinon.useFakeTimers({ now: new Date(2026, 5, 6, 23, 50), toFake: ['Date'] });
    const meeting = openMeeting();
    await meeting.plan('Buggy', [1, 2], 'rounds=2 countdown=30');
    const { races, endsAt } = await meeting.report();
    assert.deepEqual([races.map(({ at }) => at), endsAt], [['23:50', '23:54', '23:58'], '00:00']);
    clock.tick(3600_000);
    await meeting.runNext();
    const entries = (count) => Array.from({ length: count }, (_, car) => String(1000 + car));
    await assert.rejects(
      meeting.give({ command: 'meeting', action: 'plan', class: 'Big', options: {}, entries: entries(499) }),
      /at most 500 entries/,
    );
    await assert.rejects(
      meeting.give({ command: 'meeting', action: 'plan', class: 'Big', options: { heat: 1 }, entries: entries(80) }),
      /400 races/,
    );
    assert.equal((await meeting.report()).classes.length, 1);
    clock.tick(48 * 3600_000);
    await meeting.plan('Buggy', [3]);
    assert.deepEqual([(await meeting.report()).id, (await meeting.report(1)).state], [2, 'ended']);
  });
});
