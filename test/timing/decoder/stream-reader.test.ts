import assert from 'node:assert/strict';
import fc from 'fast-check';
import { passingFrame, statusFrame } from '../../../cli/simulator/frames';
import { crc } from '../../../nodes/timing/decoder/crc';
import { encodeFrame, encodeResend, field } from '../../../nodes/timing/decoder/p3-writer';
import { toPassing } from '../../../nodes/timing/decoder/records';
import { StreamReader } from '../../../nodes/timing/decoder/stream-reader';
import cases from '../../fixtures/frames.json';
import { check, frame, pick } from '../../support/track';

function read(chunks, acceptZeroCrc = false) {
  const result = { records: [], damaged: 0 };
  const reader = new StreamReader(
    { record: (record) => result.records.push(record), damaged: () => result.damaged++ },
    acceptZeroCrc,
  );
  for (const chunk of chunks) reader.push(chunk);
  return result;
}

const p98Line = Buffer.from(cases.at(-1).hex, 'hex').subarray(0, 43);
const markerBytes = fc.array(fc.oneof(fc.constantFrom(0x8d, 0x8e, 0x8f, 0x01, 0x09, 0x0a), fc.nat(255)), {
  maxLength: 300,
  size: 'max',
});

describe('reading a decoder stream', () => {
  for (const { name, hex, records } of cases) {
    it(`decodes ${name}, cut at every byte`, () => {
      const bytes = Buffer.from(hex, 'hex');
      const cuts = [...bytes.keys()].map((at) => [bytes.subarray(0, at), bytes.subarray(at)]);
      for (const chunks of [...cuts, [...bytes].map((byte) => Buffer.of(byte))]) {
        const found = read(chunks).records.map((record, i) => pick(record, Object.keys(records[i] ?? { type: 0 })));
        assert.deepEqual(found, records);
      }
    });
  }

  it('has the check value of the protocol', () => assert.equal(crc(Buffer.from('123456789')), 0xa69d));

  it('writes the published resend request', () => {
    assert.equal(
      encodeResend(100, 104, '040A0B').toString('hex'),
      '8e021d0055050000040001046400000002046800000081040b0a04008f',
    );
  });

  it('decodes the optional fields', () => {
    const fields = [
      field(4, 8, 5),
      [0x0a, 8, ...Buffer.from('AB-1 \0\0\0')],
      field(0x10, 8, 1_750_000_000_123_456),
      field(0x30, 1, 74),
      field(0x31, 1, 131),
      field(8, 2, 5),
    ];
    const [passing, status] = read([
      encodeFrame(1, '1000000A', fields),
      encodeFrame(2, null, [field(6, 1, 1), field(0x0a, 1, 9)]),
    ]).records;
    assert.deepEqual(toPassing(passing, 0, false), {
      transponder: 'AB-1',
      transponderNumber: null,
      passingNumber: null,
      decoderId: '1000000A',
      decoderTimeUs: 5,
      time: '2025-06-15T15:06:40.123Z',
      strength: null,
      hits: null,
      flags: 5,
      voltage: 7.4,
      temperature: 31,
      recovered: false,
    });
    assert.deepEqual(status, {
      type: 'status',
      noise: null,
      temperature: null,
      inputVoltage: null,
      gps: true,
      satellites: 9,
      decoderId: null,
    });
  });

  it('gives no time rather than a rounded one', () => {
    assert.equal(read([encodeFrame(1, null, [field(4, 8, -1)])]).records[0].decoderTimeUs, null);
  });

  it('counts a frame whose field runs past its end as damaged', () => {
    assert.deepEqual(read([encodeFrame(1, null, [[0x01, 9, 1, 2]])]), { records: [], damaged: 1 });
  });

  it('accepts a CRC of zero only when asked to', () => {
    const bytes = Buffer.from(cases[0].hex, 'hex').fill(0, 4, 6);
    assert.deepEqual(read([bytes]), { records: [], damaged: 1 });
    assert.equal(read([bytes], true).records[0].passingNumber, 9);
  });

  it('takes a frame of 4 KiB, and not a byte more', () => {
    const sized = (size) => encodeFrame(0x77, null, [Array(size - 11).fill(7)]);
    assert.deepEqual([read([sized(4096)]).damaged, read([sized(4097)]).damaged], [0, 1]);
  });

  it('counts an endless frame or line once, and goes on', () => {
    const endless = Array(100).fill(Buffer.alloc(65_536, 0x41));
    const p3 = read([Buffer.of(0x8e), ...endless, frame(1, 1)]);
    const p98 = read([p98Line, Buffer.of(0x01), ...endless, p98Line]);
    assert.deepEqual([p3.damaged, p3.records.length, p98.damaged, p98.records.length], [1, 1, 1, 2]);
  });

  it('refuses a P98 line with a changed digit', () => {
    const { records, damaged } = read([p98Line, Buffer.from(p98Line.toString().replace('1207', '1208'))]);
    assert.deepEqual([records.length, damaged], [1, 1]);
  });

  it("does not count one protocol's bytes as the other's damage", () => {
    assert.equal(
      read([...Buffer.concat([statusFrame(1, '000001'), frame(1, 1), frame(2, 2)])].map((byte) => Buffer.of(byte)))
        .damaged,
      0,
    );
  });

  it('fuzz: decodes what was encoded, however it is cut', () => {
    const [u16, u32] = [fc.nat(0xffff), fc.integer({ min: 0, max: 0xffffffff })];
    const passings = fc.array(
      fc.record({ passingNumber: u32, transponder: u32, decoderTimeUs: fc.maxSafeNat(), strength: u16, hits: u16 }),
    );
    check(
      fc.property(passings, fc.integer({ min: 1, max: 80 }), (sent, size) => {
        const bytes = Buffer.concat(sent.map((passing) => passingFrame(passing, '8D8E8F')));
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
          bytes.subarray(i * size, (i + 1) * size),
        );
        const keys = ['passingNumber', 'transponder', 'decoderTimeUs', 'strength', 'hits'];
        assert.deepEqual(
          read(chunks).records.map((record) => pick(record, keys)),
          sent.map((passing) => ({ ...passing, transponder: String(passing.transponder) })),
        );
      }),
    );
  });

  it('fuzz: never loses the next good frame or line to random bytes', () => {
    check(
      fc.property(markerBytes, (junk) => {
        assert.equal(read([Buffer.from(junk), frame(77, 1)], true).records.at(-1).passingNumber, 77);
        assert.equal(read([Buffer.from(junk), p98Line], true).records.at(-1).transponder, '3456789');
      }),
      1000,
    );
  });

  it('fuzz: makes plain JSON of any fields behind a good CRC', () => {
    const anyField = fc.tuple(fc.constantFrom(1, 3, 4, 5, 7, 0x0a, 0x10, 0x30, 0x81), fc.uint8Array({ maxLength: 9 }));
    const word = fc.oneof(fc.stringMatching(/^[ -~]{0,9}$/), fc.nat().map(String), fc.constant('12.345'));
    check(
      fc.property(
        fc.constantFrom(1, 2, 4),
        fc.array(anyField),
        fc.array(word, { maxLength: 9 }),
        (type, fields, words) => {
          const body = Buffer.from(['@', ...words, ''].join('\t'));
          const line = Buffer.from(`\x01${body}x${crc(body).toString(16).padStart(4, '0')}\r\n`);
          const { records } = read([
            encodeFrame(
              type,
              null,
              fields.map(([tag, value]) => [tag, value.length, ...value]),
            ),
            line,
          ]);
          assert.ok(records.length >= 1);
          for (const record of records) {
            const payload = record.type === 'passing' ? toPassing(record, 0, false) : record;
            assert.deepEqual(JSON.parse(JSON.stringify(payload)), payload);
          }
        },
      ),
      1000,
    );
  });
});
