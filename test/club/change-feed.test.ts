import assert from 'node:assert/strict';
import { laps } from '../support/races';
import { openClub } from '../support/whole-club';

describe("a session's messages", () => {
  async function afterPractice() {
    const club = openClub();
    await club.say('/name 1 Ann', '/name 2 Anne');
    await club.drive({ 1: [0, 22, 43, 66], 2: laps(5, 25, 1) });
    return club;
  }
  const told = (club) =>
    club.changes
      .splice(0)
      .map(({ topic, payload }) =>
        topic === 'lap-changed' ? [payload.driver, payload.lapNumber, payload.struck] : payload,
      );

  it("mark the fastest driver's personal best, though it is a track record too, and name a lap's race", async () => {
    const club = await afterPractice();
    await club.run('/race start laps=1', { 1: [1, 21] });
    const own = club.lapsPutOut.filter(({ transponder }) => transponder === '1');
    assert.deepEqual(
      own.map(({ best, personalBest, previousBestMs, race }) => [best, personalBest, previousBestMs, race]),
      [
        [null, false, null, null],
        ['track', true, 22_000, null],
        [null, false, 21_000, null],
        ['track', true, 21_000, 1],
      ],
    );
  });

  it('tell of a doubted lap that is borne out on another day', async () => {
    const club = await afterPractice();
    await club.drive({ 1: [16] });
    await club.restart({ offHours: 24 });
    club.wait(86_400);
    await club.drive({ 1: [0, 25] });
    await club.restart();
    await club.drive({ 1: [100, 116.5] });
    const changed = club.changes.filter(({ topic }) => topic === 'lap-changed');
    assert.deepEqual(
      changed.map(({ payload }) => [payload.lapTimeMs, payload.doubt]),
      [[16_000, null]],
    );
  });

  it('tell of a strike, a new name, a merger, a forgotten driver and a new session', async () => {
    const club = await afterPractice();
    const [ann, anne] = ['Ann', 'Anne'].map((name) => club.nodes.club.drivers.idCalled(name));
    assert.deepEqual(told(club), []);
    await club.say('/strike 1 2');
    assert.deepEqual(told(club), [['Ann', 2, true]]);
    await club.say('/rename Anne -> Annie');
    assert.deepEqual(told(club), [{ driverId: anne, driver: 'Annie' }, ['Annie', 1, false]]);
    await club.say('/rename Annie -> Ann');
    assert.deepEqual(told(club), [{ driverId: anne, driver: 'Ann', mergedInto: ann }, ['Ann', 1, false]]);
    await club.say('/session Evening');
    assert.deepEqual(told(club), [{ session: 'Evening', previous: '2026-06-06' }]);
    await club.say('/forget Ann');
    const messages = told(club);
    assert.deepEqual(
      messages.filter(({ driverId }) => [ann, anne].includes(driverId)),
      [ann, anne].map((driverId) => ({ driverId, driver: null, forgotten: true })),
    );
    assert.deepEqual(messages.filter(Array.isArray), [
      [null, 1, false],
      [null, 1, false],
      [null, 2, true],
      [null, 3, false],
    ]);
  });
});
