import assert from 'node:assert/strict';
import { fakeClock } from '../../support/cleanup';
import { startAnnouncer } from '../../support/commentary';

const who = (driver) => ({ transponder: '1', driver, spoken: driver });

describe('calling a race', () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));
  const spoken = (reports) => reports.flatMap(({ words }) => words?.join(' ') ?? []);

  for (const [language, left, place] of [
    ['de', 'left minutes-1', 'place 1 A'],
    ['en', 'minutes-1 left', 'place 1 A'],
    ['ja', 'left minutes-1', '1 place A'],
  ]) {
    it(`has every word in ${language}`, async () => {
      const { announcer, reports } = startAnnouncer({ language }, { named: true });
      const figures = { ...who('A'), place: 1, laps: 3, totalMs: 1 };
      for (const event of [
        { event: 'order', drivers: [who('A')] },
        { event: 'countdown', seconds: 10 },
        { event: 'countdown', seconds: 1 },
        { event: 'start', tone: true },
        { event: 'lead', ...who('A') },
        { event: 'time', seconds: 60 },
        { event: 'flag' },
        { event: 'finish', ...figures },
        { event: 'result', results: [figures] },
      ]) {
        announcer.addRaceEvent(event);
        await clock.tickAsync(4000);
      }
      assert.deepEqual(spoken(reports), [
        'order',
        'A',
        '10 seconds',
        '1',
        'tone',
        'A leads',
        left,
        'flag',
        'A finished',
        'result',
        place,
      ]);
    });
  }

  for (const leadIn of [0, 1.5]) {
    it(`sounds the tone on time, once, through any other call, with a lead-in of ${leadIn} s`, async () => {
      const { announcer, reports, calls, lap } = startAnnouncer({ leadIn });
      const dueMs = performance.now() + 8000;
      for (let seconds = 8; seconds > 0; seconds--) {
        announcer.addRaceEvent({ event: 'countdown', seconds });
        await clock.tickAsync(900);
        lap(String(seconds));
        void announcer.say(5_999_000);
        await clock.tickAsync(100);
      }
      announcer.addRaceEvent({ event: 'start', tone: true });
      await clock.tickAsync(1000);
      const tones = calls.filter(({ startMs, endMs }) => Math.round(endMs - startMs) === 800 + leadIn * 1000);
      assert.deepEqual(
        [tones.map(({ startMs }) => startMs + leadIn * 1000), spoken(reports).at(-1)],
        [[dueMs], 'tone'],
      );
    });
  }

  it('goes before lap times, and drops what is no longer true', async () => {
    const { announcer, reports, lap } = startAnnouncer({ names: 'never', maxDelay: 60 }, { named: true });
    lap('1');
    lap('2', { lapTimeMs: 24_000 });
    for (const event of [
      { event: 'lead', ...who('A') },
      { event: 'lead', ...who('B') },
    ])
      announcer.addRaceEvent(event);
    await clock.tickAsync(10_000);
    void announcer.say(5_999_990);
    announcer.addRaceEvent({ event: 'time', seconds: 10 });
    announcer.addRaceEvent({ event: 'lead', ...who('C') });
    announcer.addRaceEvent({ event: 'lead', ...who('D') }, true);
    await clock.tickAsync(10_000);
    assert.deepEqual(spoken(reports), ['23 comma 0 5', 'B leads', '24 comma 0', '99 minutes 59 comma 9 9']);
  });
});
