import fc from 'fast-check';
import { passingFrame } from '../../cli/simulator/frames';

/** Property tests are seeded and quick. `npm run fuzz` sets both variables. */
export function check(property, numRuns = 200) {
  return fc.assert(property, {
    seed: Number(process.env.AMB_FUZZ_SEED ?? 20261221),
    numRuns: numRuns * Number(process.env.AMB_FUZZ_FACTOR ?? 1),
  });
}

export function frame(passingNumber, seconds, transponder = 1234567, decoderId = '040A0B') {
  return passingFrame(
    { passingNumber, transponder, decoderTimeUs: Math.round(seconds * 1e6), strength: 120, hits: 40 },
    decoderId,
  );
}

export function passing(seconds, fields = {}) {
  return {
    transponder: '1234567',
    decoderId: '040A0B',
    passingNumber: null,
    decoderTimeUs: Math.round(seconds * 1e6),
    ...fields,
  };
}

export function pick(object, keys) {
  return Object.fromEntries(keys.map((key) => [key, object[key]]));
}
