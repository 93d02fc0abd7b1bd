import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { statusFrame } from '../../../cli/simulator/frames';
import { DIALECTS, passingLine, statusLine, textLine } from '../../../cli/simulator/lines';
import { replayServer } from '../../../cli/simulator/replay';
import { Decoder } from '../../../nodes/timing/decoder/decoder';
import { announcedId } from '../../../nodes/timing/decoder/discovery';
import { readDecoderSettings } from '../../../nodes/timing/decoder/settings';
import { onCleanup, scratchFolder } from '../../support/cleanup';
import { eventually } from '../../support/collector';
import { check, frame, pick } from '../../support/track';

function read(...chunks) {
  const seen = { passings: [], noises: [], gaps: [], troubles: [] };
  const settings = readDecoderSettings({ source: 'input' });
  const listener = {
    ...Object.fromEntries(['connected', 'disconnected', 'record', 'bytes', 'warn'].map((name) => [name, () => {}])),
    passing: (passing, { gaps }) => (
      seen.passings.push(pick(passing, ['transponder', 'decoderTimeUs', 'hits', 'strength'])),
      seen.gaps.push(gaps)
    ),
    status: ({ noise }) => seen.noises.push(noise),
    troubled: (trouble) => seen.troubles.push(trouble?.message ?? null),
  };
  const decoder = new Decoder(settings, listener, '/nowhere/decoder.jsonl');
  decoder.attach(settings, listener);
  for (const chunk of chunks) decoder.push(Buffer.from(chunk, 'latin1'));
  return { ...seen, decoder };
}

const passing = (sequence, seconds = 10) => textLine(['@', 1, sequence, 7, seconds, 1, 1, 2]);

describe('the text dialects', () => {
  const short = Array.from({ length: 9000 }, (_, hits) => textLine(['@', 20, 5, 3456789, '688.41', hits, 112, 2], 1));
  const withDigits = (digits) => short.findIndex((line) => new RegExp(`x\\w{${digits}}\r`).test(line));
  const cases = {
    ...Object.fromEntries(
      [2, 3, 4].map((digits) => [
        `a CRC of ${digits} digits`,
        [short[withDigits(digits)], ['3456789', 688_410_000, withDigits(digits), 112]],
      ]),
    ),
    'whole seconds': [textLine(['@', 20, 5, 3456789, '688', 88, 112, 2]), ['3456789', 688_000_000, 88, 112]],
    'whole seconds with a point': [
      textLine(['@', 20, 5, 3456789, '688.', 88, 112, 2]),
      ['3456789', 688_000_000, 88, 112],
    ],
    "a TranX's passing": [textLine(['$', 20, 5, '34BF15', '000A811A', '58', '70']), ['3456789', 688_410_000, 88, 112]],
    "a TranX's passing with its battery": [
      textLine(['$', 20, 5, '34bf15', 'a811a', '58', '70', '1E']),
      ['3456789', 688_410_000, 88, 112],
    ],
  };
  for (const [name, [line, expected]] of Object.entries(cases)) {
    it(`reads ${name}, cut at every byte`, () => {
      const bytes = Buffer.concat([line, textLine(['#', 20, 6, 17, 0], 1)]);
      for (let at = 0; at <= bytes.length; at++) {
        const { passings, noises, troubles } = read(bytes.subarray(0, at), bytes.subarray(at));
        assert.deepEqual([passings.map(Object.values), noises, troubles], [[expected], [17], []]);
      }
    });
  }

  it('marks a jump in the sequence, and no damage, wrap or status line that has cost nothing', () => {
    const marks = (...lines) => new Set(read(...lines).gaps).size - 1;
    assert.deepEqual(
      [
        marks(passing(1), textLine(['#', 1, 2, 17]), passing(3)),
        marks(passing(1), '\x01noise\r\n', passing(2)),
        marks(passing(65535), '\x01noise\r\n', passing(0)),
        marks(passing(0), passing(0)),
        marks(passing(1), passing(3)),
        marks(passing(1), textLine(['#', 1, 3, 17]), passing(4)),
        marks(passing(700), passing(5)),
        marks(passing(0), '\x01noise\r\n', passing(0)),
      ],
      [0, 0, 0, 0, 1, 1, 1, 1],
    );
  });

  it('says what is arriving when it cannot be read, and that it can again', () => {
    const trouble = (...chunks) => read(...chunks, passing(9)).troubles;
    const status = textLine(['#', 1, 1, 17]);
    for (const [chunks, cause] of [
      [['@0123450102030405\r\n'.repeat(20)], /text that is no known dialect.*@0123450102030405/],
      [['\xf8\x80\x00'.repeat(100)], /f88000.*speed/],
      [Array(8).fill(frame(1, 1).fill(0, 4, 6)), /CRC of zero/],
      [[status, '\x01@\t1\t2\t7\t1.5\r\n', status, '\x01@\t1\t4\t7\t9.5\r\n'], /passings cannot be read/],
      [[textLine(['!', 1, 1]), textLine(['!', 1, 2])], /unknown kind \("!"\)/],
    ]) {
      const [first, ...rest] = trouble(...chunks);
      assert.match(first, cause);
      assert.deepEqual(rest, [null]);
    }
    assert.equal(read(textLine(['!', 1, 1])).decoder.counters.unknown, 1);
  });

  it('keeps a bounded recording that the simulator plays, even of bytes that it cannot read', async () => {
    const { decoder } = read(...Array(3000).fill('old '.repeat(250)), 'strange\r\n');
    const path = join(scratchFolder(), 'recording.txt');
    writeFileSync(path, decoder.recorder.toText());
    const server = replayServer(path, 1000);
    onCleanup(() => server.close());
    let played = '';
    connect(await server.listen(), '127.0.0.1')
      .on('data', (chunk) => (played += chunk))
      .on('error', () => {});
    await eventually(() => played.endsWith('old strange\r\n'));
    assert.ok(played.length > 800_000 && played.length <= 1_000_000);
  });

  it('fuzz: reads every dialect after any other and any junk, however it is cut', () => {
    const sent = fc.record({
      dialect: fc.constantFrom(...DIALECTS.slice(1)),
      transponder: fc.nat(0xffffff),
      ms: fc.nat(2 ** 31 - 1),
      hits: fc.nat(255),
      strength: fc.nat(255),
      junk: fc.uint8Array({ maxLength: 12 }),
    });
    check(
      fc.property(fc.array(sent), fc.integer({ min: 1, max: 90 }), (all, size) => {
        const bytes = Buffer.concat(
          all.flatMap(({ dialect, ms, junk, ...rest }, i) => [
            junk,
            statusLine(dialect, 2 * i, 9),
            passingLine(dialect, 2 * i + 1, { ...rest, decoderTimeUs: ms * 1000 }),
          ]),
        );
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
          bytes.subarray(i * size, (i + 1) * size),
        );
        assert.deepEqual(
          read(statusFrame(1, '000001'), ...chunks).passings,
          all.map(({ transponder, ms, hits, strength }) => ({
            transponder: String(transponder),
            decoderTimeUs: ms * 1000,
            hits,
            strength,
          })),
        );
      }),
    );
  });

  it('fuzz: takes no id from a datagram that is damaged or no status', () => {
    const whole = statusFrame(20, '040A0B');
    assert.deepEqual([whole, frame(1, 1), Buffer.concat([whole, Buffer.alloc(600)])].map(announcedId), [
      '040A0B',
      null,
      null,
    ]);
    check(
      fc.property(
        fc.nat(whole.length - 1),
        fc.integer({ min: 1, max: 255 }),
        fc.uint8Array({ maxLength: 80 }),
        (at, flip, junk) => {
          const damaged = Buffer.from(whole);
          damaged[at] ^= flip;
          assert.deepEqual([announcedId(damaged), announcedId(Buffer.from(junk))], [null, null]);
        },
      ),
    );
  });
});
