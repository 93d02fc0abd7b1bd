import assert from 'node:assert/strict';
import { fakeClock } from '../../support/cleanup';
import { commentateAnHour, startAnnouncer } from '../../support/commentary';

describe('the announcer', () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));

  async function outcomes(reports) {
    await clock.tickAsync(20_000);
    return reports.map(({ transponder, words, reason }) => `${transponder}: ${reason ?? words.join(' ')}`);
  }

  for (const [seed, [language, named]] of [
    ['de', true],
    ['de', false],
    ['en', true],
    ['en', false],
    ['ja', true],
    ['ja', false],
  ].entries()) {
    it(`keeps up with ten cars for an hour in ${language}, calling ${named ? 'names' : 'digits'}`, async () => {
      const { laps, reports, spoken, calls, longestUnheard } = await commentateAnHour(clock, {
        cars: 10,
        seed,
        language,
        named,
      });
      assert.equal(reports.length, laps.length);
      assert.ok(longestUnheard <= 3, `${longestUnheard} laps unheard`);
      calls.forEach(({ startMs }, i) => {
        assert.ok(i === 0 || startMs >= calls[i - 1].endMs - 1, 'calls overlap');
        assert.ok(startMs - laps[spoken[i].id].atMs <= 5000, 'a call starts late');
      });

      // Each silence must end before any lap that is not yet called has crossed, or begin after that lap's time is up.
      const calledAt = new Map(spoken.map(({ id }, i) => [id, calls[i].startMs]));
      const silences = calls
        .slice(1)
        .map(({ startMs }, i) => [calls[i].endMs, startMs])
        .filter(([from, until]) => until - from > 1);
      for (const { id, atMs } of laps) {
        const waitedUntil = calledAt.get(id) ?? atMs + 5000;
        assert.ok(
          !silences.some(([from, until]) => Math.min(until, waitedUntil) - Math.max(from, atMs) > 1),
          `idle while lap ${id} waits`,
        );
      }
    });
  }

  it('leaves nobody more than four laps unheard even when ten cars run nose to tail', async () => {
    for (const seed of [1, 2, 3, 4, 5]) {
      const { longestUnheard } = await commentateAnHour(clock, { cars: 10, spreadMs: 3000, seed });
      assert.ok(longestUnheard <= 4, `${longestUnheard} laps unheard`);
    }
  }).timeout(60_000);

  it('says no name for a car alone, and digits once there is another', async () => {
    const { lap, reports } = startAnnouncer();
    for (const [transponder, pauseMs] of [
      ['1234567', 10_000],
      ['AB-12345', 61_000],
      ['1234567', 0],
    ]) {
      lap(transponder);
      await clock.tickAsync(pauseMs);
    }
    assert.deepEqual(await outcomes(reports), [
      '1234567: 23 comma 0 5',
      'AB-12345: 3 4 5 23 comma 0 5',
      '1234567: 23 comma 0 5',
    ]);
  });

  it('calls records first and then the longest unheard, in tenths, and drops what is too late', async () => {
    const { lap, reports } = startAnnouncer({ names: 'never' });
    lap('heard');
    await clock.tickAsync(10_000);
    ['first', 'heard', 'unheard', 'unheard'].forEach((transponder) => lap(transponder));
    lap('record', { best: 'personal' });
    assert.deepEqual((await outcomes(reports)).slice(1), [
      'unheard: replaced',
      'first: 23 comma 0 5',
      'record: 23 comma 0 personal',
      'unheard: 23 comma 0',
      'heard: late',
    ]);
  });

  it('counts the time that the decoder held a passing back', async () => {
    const { lap, reports } = startAnnouncer();
    lap('1', {}, {}, 5001);
    lap('2', { recovered: true });
    assert.deepEqual(await outcomes(reports), ['1: late', '2: recovered']);
  });

  it('calls only what is chosen', async () => {
    const { lap, reports } = startAnnouncer({
      transponders: '1, ab-2',
      classes: 'junior',
      onlyBest: true,
      names: 'never',
      precision: 'tenths',
      maxDelay: 60,
    });
    lap('1');
    lap('3', { best: 'track' }, { driverClass: 'Senior' });
    lap('AB-2', { best: 'track' });
    lap('4', { best: 'session' }, { driverClass: 'Junior' });
    assert.deepEqual(await outcomes(reports), [
      '1: filtered',
      '3: filtered',
      'AB-2: 23 comma 0 track',
      '4: 23 comma 0 session',
    ]);
  });

  it('falls silent at once when read-out is switched off, and still says a time that is asked for', async () => {
    const { lap, reports, announcer } = startAnnouncer();
    ['1', '2'].forEach((transponder) => lap(transponder));
    announcer.enabled = false;
    await clock.tickAsync(0);
    lap('3');
    announcer.say(1000);
    assert.deepEqual(await outcomes(reports), ['2: stopped', '1: stopped', '3: off', 'null: 1 comma 0 0']);
  });

  it('begins with the lead-in', async () => {
    const [plain, led] = [startAnnouncer(), startAnnouncer({ leadIn: '1,5' })];
    [plain, led].forEach(({ lap }) => lap('1'));
    assert.deepEqual([...led.calls[0].sound.samples], [...Array(24_000).fill(0), ...plain.calls[0].sound.samples]);
  });
});
