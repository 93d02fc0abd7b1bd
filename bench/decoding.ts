import { field } from '../cli/simulator/field';
import { passingFrame } from '../cli/simulator/frames';
import { passingLine } from '../cli/simulator/lines';
import { StreamReader } from '../dist/nodes/timing/decoder/stream-reader';
import { encodeFrame, field as p3Field } from '../nodes/timing/decoder/p3-writer';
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

function codedFrame({ passingNumber, transponder, decoderTimeUs, strength, hits }): Buffer {
  const code = [0x0a, 8, ...Buffer.from(`AB-${String(transponder).slice(-5)}`)];
  const readings = [
    p3Field(0x04, 8, decoderTimeUs),
    p3Field(0x05, 2, strength),
    p3Field(0x06, 2, hits),
    p3Field(0x08, 2, 0),
  ];
  return encodeFrame(1, '040A0B', [p3Field(0x01, 4, passingNumber), code, ...readings]);
}

export function decoding(): void {
  measure('numbered chips', (passing) => passingFrame(passing, '040A0B'));
  measure('chips with printed codes', codedFrame);
  measure('text lines', (passing) =>
    passingLine('p98', passing.passingNumber, { ...passing, decoderTimeUs: passing.atMs * 1000 }),
  );
}

function measure(what: string, encode: (passing) => Buffer): void {
  const cars = field({ cars: 12, seed: 1, lapSeconds: 23 });
  const bytes = Buffer.concat(
    Array.from({ length: PASSINGS }, (_, passingNumber) => {
      const crossing = cars.next().value;
      return encode({ ...crossing, passingNumber, decoderTimeUs: 1_750_000_000_000_000 + crossing.atMs * 1000 });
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
    `Decoding ${what}, against a bare CRC pass`,
    median(rounds.map(([ours]) => ours)),
    median(rounds.map(([, bare]) => bare)),
    'ns a passing',
  );
}
