import assert from 'node:assert/strict';
import pairNode from '../../../nodes/amb-lap-pair';
import { LapPairer } from '../../../nodes/timing/laps/pairer';
import { readPairSettings } from '../../../nodes/timing/laps/settings';
import { loadNode } from '../../support/runtime';
import { passing } from '../../support/track';

function pair(passings, config = {}) {
  const pairer = new LapPairer();
  pairer.configure(readPairSettings(config));
  return passings.map((item) => pairer.add(typeof item === 'number' ? passing(item) : item));
}
const outcomes = (passings, config) => pair(passings, config).map((result) => result.lap?.lapTimeMs ?? result.reason);

describe('pairing', () => {
  it('includes both bounds, to the microsecond', () => {
    assert.deepEqual(outcomes([0, 19.999999, 20, 110, 200.000001]), ['first', 'too-short', 20_000, 90_000, 'too-long']);
  });

  it('truncates to milliseconds', () => assert.deepEqual(outcomes([0, 23.059999]), ['first', 23_059]));

  it('keeps the start of the lap when a kart is read twice', () => {
    assert.deepEqual(outcomes([0, 2.767, 39.014]), ['first', 'too-short', 39_014]);
  });

  it('restarts the lap at a double read when asked to', () => {
    assert.deepEqual(outcomes([0, 2.767, 39.014], { restartOnShort: true }), ['first', 'too-short', 36_247]);
  });

  it('starts again when the clock is reset', () =>
    assert.deepEqual(outcomes([500, 3, 33]), ['first', 'clock-reset', 30_000]));

  it('makes no lap from a passing that turns up late', () => {
    assert.deepEqual(outcomes([60, passing(30, { recovered: true }), 90]), ['first', 'late', 30_000]);
  });

  it('counts the laps of one loop where two time a car, and goes on with the other if the first misses it', () => {
    const other = (seconds) => passing(seconds + 5000, { decoderId: '000001' });
    assert.deepEqual(outcomes([0, other(10), 30, other(41), other(72), 90, other(103)]), [
      ...['first', 'first', 30_000, 'overlap'],
      ...[31_000, 'overlap', 31_000],
    ]);
  });

  it('counts no lap that a second loop sends again, and every lap of a decoder that replaces the first', () => {
    const at = (seconds, more) => passing(seconds, { time: new Date(1.75e12 + seconds * 1000).toISOString(), ...more });
    const resent = [10, 40, 70].map((seconds) => at(seconds, { decoderId: '000001', recovered: true }));
    const replacing = [100, 125].map((seconds) => at(seconds, { decoderId: '000002', recovered: true }));
    assert.deepEqual(outcomes([at(0), at(30), at(60), ...resent, ...replacing]).slice(3), [
      'first',
      'overlap',
      'overlap',
      'first',
      25_000,
    ]);
  });

  it('keeps decoders and transponders apart', () => {
    const others = [passing(25, { decoderId: '000001' }), passing(26, { transponder: '7' })];
    assert.deepEqual(outcomes([0, ...others, 50]), ['first', 'first', 'first', 50_000]);
  });

  it('ignores gate pulses, by a list that can be cleared', () => {
    const pulses = [0, 30].map((seconds) => passing(seconds, { transponder: '9992' }));
    assert.deepEqual(outcomes(pulses), ['ignored', 'ignored']);
    assert.deepEqual(outcomes(pulses, { ignore: '' }), ['first', 30_000]);
  });

  it('marks the laps during which a passing went missing', () => {
    const passings = [1, 2, 4, 5].map((passingNumber) => passing(passingNumber * 30, { passingNumber }));
    assert.deepEqual(
      pair(passings)
        .slice(1)
        .map(({ lap }) => lap.afterGap),
      [false, true, false],
    );
  });

  it('makes the id from the closing passing alone', () => {
    const closing = passing(50, { passingNumber: 7, transponder: 'A/B 1' });
    const ids = [0, 20].map((start) => pair([passing(start, { transponder: 'A/B 1' }), closing])[1].lap.id);
    assert.deepEqual(ids, Array(2).fill('040A0B-7-A%2FB%201-50000000'));
  });

  it('forgets the transponder seen longest ago once there are 10,000', () => {
    const crowd = (size) => Array.from({ length: size }, (_, i) => passing(1, { transponder: `T${i}` }));
    assert.equal(outcomes([0, ...crowd(9999), 30]).at(-1), 30_000);
    assert.equal(outcomes([0, ...crowd(10_000), 30]).at(-1), 'first');
  });
});

describe('amb-lap-pair', () => {
  const load = (config) => loadNode(pairNode, { type: 'amb-lap-pair', ...config });

  it('sends laps first and the rest second, with its reason', async () => {
    const { node, outputs } = await load({ minLapTime: '8,5' });
    for (const seconds of [0, 8.5]) node.receive({ topic: 'passing', payload: passing(seconds, { hits: 40 }) });
    const [lap, rest] = [await outputs[0].next(), await outputs[1].next()];
    assert.deepEqual([lap.topic, lap.payload.lapTimeMs, lap.payload.hits], ['lap', 8500, 40]);
    assert.deepEqual([rest.topic, rest.reason, rest.payload.decoderTimeUs], ['no-lap', 'first', 0]);
  });

  it('names the field of a bad message', async () => {
    const { node, errors } = await load({});
    node.receive({ payload: { transponder: '1', decoderTimeUs: 'soon' } });
    assert.equal(
      await errors.next(),
      'Error: This message is not a passing: msg.payload.decoderTimeUs is missing or wrong.',
    );
  });

  it('names a minimum above the maximum', async () => {
    const { errors } = await load({ minLapTime: 91 });
    assert.deepEqual(errors.items, ['The shortest lap (minLapTime, 91 s) is above the longest (maxLapTime, 90 s).']);
  });
});
