import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { DECODER_HEALTH, NO_DECODER } from '../../../nodes/track/health';
import { Slots } from '../../../nodes/track/slots';
import { eventually } from '../../support/collector';
import { openMeeting } from '../../support/meeting';
import { gapIn, openRace } from '../../support/race';
import { laps, rowsOf } from '../../support/races';

/** A track whose decoder is `live`, `unheard` or `replaying`, and whose host's clocks move only when told to. */
function trackside() {
  const now = { monotonicMs: 1e6, dateMs: Date.UTC(2026, 5, 6, 12), uptime: 1000 };
  sinon.stub(performance, 'now').callsFake(() => now.monotonicMs);
  sinon.stub(Date, 'now').callsFake(() => now.dateMs);
  sinon.stub(os, 'uptime').callsFake(() => now.uptime);
  const slots = new Slots();
  const track = {
    slots,
    decoder: 'live',
    wait(seconds) {
      now.monotonicMs += seconds * 1000;
      now.dateMs += seconds * 1000;
      now.uptime += seconds;
    },
    /** A Pi's date stands still while it is off. */
    switchHostOffAndOn: () => (now.uptime = 30),
    /** Lets cars cross as time goes by, from the given second on. */
    drive(race, from, cars) {
      const crossings = Object.entries(cars).flatMap(([car, times]) => times.map((time) => [car, time]));
      for (const [car, time] of crossings.sort((a, b) => a[1] - b[1])) {
        track.wait(time - from);
        from = time;
        race.cross(car, time);
      }
    },
    replay(race, cars) {
      const crossings = Object.entries(cars).flatMap(([car, times]) => times.map((time) => [car, time]));
      for (const [car, time] of crossings.sort((a, b) => a[1] - b[1])) race.cross(car, time, { recovered: true });
    },
  };
  slots.fill(DECODER_HEALTH, () => ({
    ...NO_DECODER,
    heardAtMs: track.decoder === 'unheard' ? -Infinity : performance.now(),
    isFetching: track.decoder === 'replaying',
  }));
  return track;
}

const verdictOf = ({ state, provisional, notes }) => [state, provisional ? 'provisional' : 'final', ...notes].join(' ');
const answer = async (race, action) => {
  const [question] = (await race.report()).questions;
  await race.give({ command: 'race', ...question.answers.find((each) => each.action === action) });
  return race.report();
};

describe('a race with a hole', () => {
  let track;
  beforeEach(() => (track = trackside()));

  /** Car 1 has five laps when the decoder falls silent, and the two cars just behind it have four. */
  async function unheardAtHalfTime(options = 'laps=10') {
    const race = openRace({ slots: track.slots });
    await race.command(`start ${options} start=gate first=lap`);
    track.drive(race, 0, { 9992: [0], 1: laps(20, 20, 4), 2: laps(20.1, 20.1, 3), 3: laps(21, 21, 3) });
    track.decoder = 'unheard';
    await race.report();
    track.wait(200);
    return race;
  }

  async function offAtHalfTime(options?) {
    const race = await unheardAtHalfTime(options);
    track.decoder = 'live';
    await race.command('stop');
    return race;
  }

  it('asks once, with the cause and the time, if the decoder was off until the cars had left', async () => {
    const report = await (await offAtHalfTime()).report();
    const [{ kind, cause, timeMs, answers }, ...others] = report.questions;
    assert.deepEqual(
      [verdictOf(report), rowsOf(report)],
      ['finished provisional silent stopped', ['1. 1: 5/100', '2. 2: 4/80.4', '3. 3: 4/84']],
    );
    assert.deepEqual(
      [kind, cause, timeMs, answers.map(({ action }) => action), others],
      ['hole', 'silent', 100_000, ['countback', 'abandon', 'leave'], []],
    );
  });

  it('asks about a race by time too, which has ended by itself', async () => {
    const race = await unheardAtHalfTime('time=180');
    track.decoder = 'live';
    assert.equal(verdictOf(await race.report()), 'finished provisional silent');
  });

  it('can stand, and keeps its note over a restart', async () => {
    const race = await offAtHalfTime();
    await answer(race, 'leave');
    assert.equal(verdictOf(await (await race.restart()).report()), 'finished final silent stopped');
  });

  it('can be counted back, which leaves cars that were on one lap on one lap, and that can be undone', async () => {
    const race = await offAtHalfTime();
    const report = await answer(race, 'countback');
    assert.deepEqual(
      [verdictOf(report), rowsOf(report)],
      ['finished final silent stopped', ['1. 1: 4/80', '2. 2: 4/80.4', '3. 3: 4/84']],
    );
    await race.command('undo');
    assert.equal(verdictOf(await race.report()), 'finished provisional silent stopped');
  });

  it('can be run again', async () => {
    assert.equal((await answer(await offAtHalfTime(), 'abandon')).state, 'abandoned');
  });

  it('has none if only the link was cut, even if it was stopped meanwhile', async () => {
    const race = await unheardAtHalfTime();
    await race.command('stop');
    assert.equal(verdictOf(await race.report()), 'finished provisional blind stopped');
    track.replay(race, { 1: laps(120, 20, 4), 2: laps(100.5, 20.1, 5), 3: laps(105, 21, 5) });
    track.decoder = 'live';
    const report = await race.report();
    assert.deepEqual(
      [verdictOf(report), rowsOf(report)],
      ['finished final stopped', ['1. 1: 10/200', '2. 2: 10/201', '3. 3: 10/210']],
    );
  });

  it('does not end by the clock while the decoder is still sending its laps', async () => {
    const race = await unheardAtHalfTime('time=120');
    track.decoder = 'replaying';
    assert.equal(verdictOf(await race.report()), 'running final');
  });

  it('asks about lost passings once, and not about each lap that they have joined', async () => {
    const race = openRace();
    await race.command('start laps=8 start=gate first=lap');
    race.drive({ 9992: [0], 1: laps(20, 20, 3), 2: laps(21, 21, 3) });
    race.cross(1, 120, { lastGap: gapIn(84, 120) });
    race.drive({ 1: laps(140, 20, 2), 2: laps(126, 21, 3) });
    const report = await race.report();
    assert.deepEqual(
      [verdictOf(report), report.questions.map(({ cause, timeMs }) => [cause, timeMs])],
      ['finished provisional gap', [['gap', 84_000]]],
    );
  });

  it('that cost laps in mid-race asks once, and makes up no finish for cars that drove their distance', async () => {
    const race = openRace();
    await race.command('start laps=4 start=gate first=line');
    race.drive({ 9992: [0], 1: [1, 21], 2: [2, 22] });
    race.cross(1, 81, { lastGap: gapIn(22, 81) });
    race.drive({ 2: [82], 9991: [400] });
    await race.command('stop');
    assert.deepEqual(
      (await race.report()).questions.map(({ kind }) => kind),
      ['hole'],
    );
  });

  it('is not one whose link was cut over the start, while some cars stayed on the grid and the others were timed', async () => {
    const race = openRace({ slots: track.slots });
    await race.command('start time=300 start=gate first=line');
    track.drive(race, 0, { 9992: [0] });
    track.decoder = 'unheard';
    await race.report();
    track.wait(70);
    track.replay(race, { 1: laps(1, 20, 3), 2: laps(8, 20, 3), 3: laps(15, 20, 2), 4: [50], 5: [52] });
    track.decoder = 'live';
    assert.deepEqual((await race.report()).notes, []);
  });

  it('in its first lap offers no counting back', async () => {
    const race = openRace();
    await race.command('start laps=4 start=gate first=line');
    race.drive({ 9992: [0], 1: [1], 2: [2] });
    race.cross(1, 41, { lastGap: gapIn(2, 41) });
    const [{ answers }] = (await race.report()).questions;
    assert.deepEqual(
      answers.map(({ action }) => action),
      ['abandon', 'leave'],
    );
  });

  it('that was started and stopped while the decoder was unheard gets its laps when that is back', async () => {
    track.decoder = 'unheard';
    const race = openRace({ slots: track.slots });
    await race.command('start time=60 start=staggered');
    track.wait(100);
    await race.command('stop');
    assert.equal(verdictOf(await race.report()), 'finished provisional blind stopped');
    track.wait(20);
    track.replay(race, { 1: [-30, 5, 25, 45, 66] });
    track.decoder = 'live';
    race.cross(2, 120);
    const report = await race.report();
    assert.deepEqual([rowsOf(report), verdictOf(report)], [['1. 1: 3/61'], 'finished final stopped']);
  });

  it('has nothing to count back to without one', async () => {
    const race = openRace();
    await race.command('start start=gate');
    await assert.rejects(race.command('countback'), /no hole/);
  });

  describe('in its file', () => {
    async function afterDamage(change) {
      const race = openRace();
      await race.command('start laps=2 start=gate first=lap');
      race.drive({ 9992: [0], 1: [20, 40], 2: [21, 42] });
      await race.command('penalty 1 seconds=5');
      await race.office.close();
      change(join(race.folder, 'race-000001.jsonl'));
      return race.restart();
    }

    for (const [what, spoil] of [
      ['garbled', (line) => `#${line.slice(1)}`],
      ['zeroed', (line) => '\0'.repeat(line.length)],
    ]) {
      it(`is provisional if a line is ${what}, until a marshal lets it stand`, async () => {
        const race = await afterDamage((path) =>
          writeFileSync(path, readFileSync(path, 'utf8').replace(/^.*"amend".*$/m, spoil)),
        );
        assert.equal(verdictOf(await race.report()), 'finished provisional damaged');
        await answer(race, 'leave');
        assert.equal(verdictOf(await (await race.restart()).report()), 'finished final damaged');
      });
    }

    it('stays final if release 3 wrote on below a line that a power cut had torn', async () => {
      const race = await afterDamage((path) => {
        const asRelease3 = readFileSync(path, 'utf8').replace(/,"tone":\{.*"wasLive":\w+\}/, '');
        writeFileSync(path, asRelease3.replace(/^.*"amend"/m, '{"t":"1","us":17\n$&'));
      });
      assert.equal(verdictOf(await race.report()), 'finished final');
    });

    it('stays final if a power cut has only torn its last line', async () => {
      const race = await afterDamage((path) => appendFileSync(path, '{"t":"1","us":17\0\0\0'));
      assert.equal(verdictOf(await race.report()), 'finished final');
      await race.command('penalty 2 seconds=1');
      assert.equal(verdictOf(await (await race.restart()).report()), 'finished final');
    });
  });
});

describe('a race after a restart of the timer', () => {
  let track;
  beforeEach(() => (track = trackside()));

  for (const [start, result] of [
    ['grid', '1. 1: 2/51'],
    ['gate', '1. 1: 2/50'],
    ['staggered', '1. 1: 2/50'],
  ]) {
    it(`from a ${start} start counts nothing that is replayed from before it, and tells the marshal`, async () => {
      const round = { 9992: [0], 1: [1, 21, 41] };
      const first = openRace({ slots: track.slots });
      await first.command('start laps=2 start=gate');
      track.drive(first, 0, round);
      await first.report();
      track.decoder = 'unheard';
      track.wait(159);
      const race = await first.restart();
      assert.match(
        await race.command(`start laps=2 first=line start=${start}`),
        /started, but the decoder is not heard/,
      );
      track.wait(10);
      track.replay(race, { ...round, 2: [100, 120, 140] });
      track.replay(race, { 9992: [201], 1: [201] });
      track.decoder = 'live';
      assert.deepEqual(await race.result(), []);
      track.drive(race, 210, { 1: [226, 251] });
      assert.deepEqual([await race.result(), verdictOf(await race.report())], [[result], 'finished final']);
    });
  }

  async function cutBeforeTheFirstCrossing(whileOff) {
    const first = openRace({ slots: track.slots });
    await first.command('start time=120 first=line');
    track.wait(70);
    whileOff();
    const race = await first.restart();
    track.replay(race, { 1: laps(1, 20, 3) });
    track.drive(race, 70, { 1: laps(81, 20, 2) });
    const report = await race.report();
    return [rowsOf(report), verdictOf(report)];
  }

  it('that came before the very first crossing has all its laps', async () => {
    assert.deepEqual(await cutBeforeTheFirstCrossing(() => {}), [['1. 1: 6/121'], 'finished final']);
  });

  it('that has lost the moment of the tone counts from the first crossing, and asks', async () => {
    assert.deepEqual(await cutBeforeTheFirstCrossing(track.switchHostOffAndOn), [
      ['1. 1: 6/120'],
      'finished provisional start',
    ]);
  });

  it('shows the right clock although the cars stand still, and says so if the host cannot be sure of it', async () => {
    let race = openRace({ slots: track.slots });
    await race.command('start time=600 start=gate');
    track.drive(race, 0, { 9992: [0], 1: [1, 21] });
    const clockAfterRestart = async () => {
      race = await race.restart();
      const { seconds, isClockRough = false } = await race.report();
      return [seconds, isClockRough];
    };
    track.wait(80);
    assert.deepEqual(await clockAfterRestart(), [101, false]);
    track.switchHostOffAndOn();
    assert.deepEqual(await clockAfterRestart(), [101, true]);
  });
});

describe('a meeting and its decoder', () => {
  for (const state of ['unheard', 'replaying']) {
    it(`starts no race by itself while the decoder is ${state}, and goes on when it is back`, async () => {
      const decoder = { ...NO_DECODER, heardAtMs: state === 'unheard' ? -Infinity : Infinity, isFetching: true };
      const slots = new Slots();
      slots.fill(DECODER_HEALTH, () => decoder);
      const meeting = openMeeting({ slots });
      await meeting.plan('A', [1, 2]);
      await meeting.command('auto 1');
      assert.equal(meeting.director.gapTimer.secondsLeft, null);
      Object.assign(decoder, { heardAtMs: Infinity, isFetching: false });
      await eventually(() => meeting.control.isRaceOn);
    });
  }

  it('is provisional after damage to its file, until a marshal accepts it', async () => {
    const first = openMeeting();
    await first.plan('A', [1, 2]);
    await first.runNext();
    await first.close();
    const path = join(first.folder, 'meeting-000001.jsonl');
    writeFileSync(path, readFileSync(path, 'utf8').replace('"started",', '"started"#'));
    const stateOf = async (meeting) => {
      const { damage, classes } = await meeting.report();
      return [damage, classes[0].provisional];
    };
    const meeting = await first.restart();
    assert.deepEqual(await stateOf(meeting), ['open', true]);
    await meeting.command('accept');
    assert.deepEqual(await stateOf(await meeting.restart()), ['accepted', false]);
  });
});
