import assert from 'node:assert/strict';
import { LapPairer } from '../../../nodes/timing/laps/pairer';
import { readPairSettings } from '../../../nodes/timing/laps/settings';
import { passing } from '../../support/track';

/** Each of `reads` is a transponder, its time in seconds, and perhaps a slip. */
function outcomes(...reads) {
  const pairer = new LapPairer();
  pairer.configure(readPairSettings({ gate: '9992', minLapTime: 25, maxLapTime: 60 }));
  return reads.map(([transponder, seconds, slip = {}]) => {
    const result = pairer.add(passing(seconds, { transponder: String(transponder) }), slip);
    return result.reason ?? `${result.lap.lapTimeMs}${result.lap.doubt ?? ''}`;
  });
}

describe('runs from a gate', () => {
  it('go from the pulse to the first crossing within the bounds', () => {
    assert.deepEqual(
      outcomes([1, 1], [9992, 10], [9992, 10.3], [1, 12], [1, 45.678], [1, 46], [9991, 47], [2, 70.001]),
      ['no-gate', 'gate', 'gate', 'too-short', '35678', 'ride-back', 'ignored', 'too-long'],
    );
  });

  it('belong to the latest pulse that is old enough, unless the rider was still out then', () => {
    assert.deepEqual(
      outcomes([9992, 0], [9992, 20], [1, 35], [2, 54], [1, 56], [9992, 100], [1, 134]).filter(
        (each) => each !== 'gate',
      ),
      ['35000', '34000', 'ride-back', '34000'],
    );
  });

  it('are marked over a gap, and not made over a reset of the clock', () => {
    assert.deepEqual(outcomes([9992, 0], [1, 30, { gaps: 1 }], [2, 31, { epoch: 1 }]), ['gate', '30000gap', 'no-gate']);
  });
});
