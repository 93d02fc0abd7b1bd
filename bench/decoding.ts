import { field } from '../cli/simulator/field';
import { passingFrame } from '../cli/simulator/frames';
import { StreamReader } from '../dist/nodes/decoder/stream-reader';
import { median, reportRatio } from './rig';

const PASSINGS = 200_000;

// The baseline has its own CRC, so that a slower one in the package cannot flatter the ratio.
const TABLE = Uint16Array.from({ length: 256 }, (_, byte) =>
  Array.from({ length: 8 }).reduce<number>((entry) => (entry & 0x8000 ? (entry << 1) ^ 0x1021 : entry << 1), byte << 8),
);

function bareCrc(bytes: Uint8Array, start: number): number {
  let register = start;
  for (let i = 0; i < bytes.length; i++) register = (TABLE[register >> 8] ^ (register << 8) ^ bytes[i]) & 0xffff;
  return register;
}

function nanosecondsEach(work: () => void): number {
  const startMs = performance.now();
  work();
  return ((performance.now() - startMs) * 1e6) / PASSINGS;
}

export function decoding(): void {
  const cars = field({ cars: 12, seed: 1, lapSeconds: 23 });
  const bytes = Buffer.concat(
    Array.from({ length: PASSINGS }, (_, passingNumber) => {
      const crossing = cars.next().value;
      return passingFrame(
        { ...crossing, passingNumber, decoderTimeUs: 1_750_000_000_000_000 + crossing.atMs * 1000 },
        '040A0B',
      );
    }),
  );
  const reads = Array.from({ length: Math.ceil(bytes.length / 1460) }, (_, i) =>
    bytes.subarray(i * 1460, (i + 1) * 1460),
  );
  const seen = { register: 0xffff, count: 0, last: null };
  const reader = new StreamReader({ record: (record) => void ((seen.last = record), seen.count++), damaged() {} });
  const rounds = Array.from({ length: 25 }, () => [
    nanosecondsEach(() => reads.forEach((read) => reader.push(read))),
    nanosecondsEach(() => reads.forEach((read) => (seen.register = bareCrc(read, seen.register)))),
  ]);
  if (seen.count !== rounds.length * PASSINGS) throw new Error('Passings were lost');
  reportRatio(
    'Decoding, against a bare CRC pass',
    median(rounds.map(([ours]) => ours)),
    median(rounds.map(([, bare]) => bare)),
    'ns a passing',
  );
}
