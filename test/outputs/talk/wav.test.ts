import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import { Problem } from '../../../nodes/base/texts';
import { durationMs, join } from '../../../nodes/outputs/talk/clip';
import { decodeWav, encodeWav, readWav } from '../../../nodes/outputs/talk/wav';
import { scratchFolder } from '../../support/cleanup';
import { needs } from '../../support/needs';
import { check } from '../../support/track';

const plain = () => encodeWav({ rate: 16_000, samples: Int16Array.of(1, -2, 3, -4) });

/** The samples must be a quarter of a second of 200 Hz at half of full scale. */
function assertTone(clip) {
  assert.ok(Math.abs(durationMs(clip) - 250) < 1, `${durationMs(clip)} ms`);
  const errors = [...clip.samples].map((sample, i) =>
    Math.abs(sample - 16_384 * Math.sin((2 * Math.PI * 200 * i) / clip.rate)),
  );
  assert.ok(Math.max(...errors.slice(20, -20)) < 500);
}

describe('WAV files as sox writes them', () => {
  needs('sox');
  const tone = (format) => {
    const path = joinPath(scratchFolder(), 'tone.wav');
    execFileSync('sox', ['-V1', '-D', '-n', ...format.split(' '), path, 'synth', '0.25', 'sine', '200', 'vol', '0.5']);
    return path;
  };

  for (const format of [
    '-b 8 -e unsigned -r 8000',
    '-b 16 -r 11025',
    '-b 16 -r 44100 -c 2',
    '-b 24 -r 48000 -c 2',
    '-b 24 -r 96000',
    '-b 32 -e signed -r 22050',
    '-b 32 -e float -r 44100 -c 2',
    '-b 64 -e float -r 16000',
    '-b 16 -r 192000 -c 6',
  ]) {
    it(`reads ${format}`, () => assertTone(readWav(tone(format))));
  }

  it('keeps the pitch and length of clips of different rates in one call', () => {
    const { rate, samples } = join([readWav(tone('-b 8 -r 8000')), readWav(tone('-b 24 -r 48000'))]);
    assertTone({ rate, samples: samples.subarray(0, 12_000) });
    assertTone({ rate, samples: samples.subarray(12_000) });
  });

  it('refuses compressed sound', () => assert.throws(() => readWav(tone('-e ima-adpcm -r 8000')), /compressed/));
});

describe('WAV files', () => {
  it('skips extra chunks, padded or not', () => {
    const extra = Buffer.from('LIST\x03\0\0\0abc\0', 'latin1');
    assert.deepEqual(
      [...decodeWav(Buffer.concat([plain().subarray(0, 36), extra, plain().subarray(36), extra])).samples],
      [1, -2, 3, -4],
    );
  });

  it('reads only what is there when the header claims 4 GB', () => {
    assert.deepEqual([...decodeWav(plain().fill(0xff, 40, 44)).samples], [1, -2, 3, -4]);
  });

  it('refuses an MP3, a file cut short, and a clip over 10 s', () => {
    assert.throws(() => decodeWav(Buffer.from('ID3\x04\0\0\0\0\0\0\0\0\0')), /not a WAV/);
    assert.throws(() => decodeWav(plain().subarray(0, -2)), /incomplete/);
    assert.throws(() => decodeWav(encodeWav({ rate: 8000, samples: new Int16Array(80_001) })), /longer than 10 s/);
  });

  it('fuzz: gives a small clip or a clear refusal for any damage', () => {
    check(
      fc.property(fc.array(fc.tuple(fc.nat(51), fc.nat(255)), { maxLength: 5 }), fc.nat(80), (changes, length) => {
        const file = plain();
        for (const [at, byte] of changes) file[at] = byte;
        try {
          return decodeWav(file.subarray(0, length)).samples.length <= 8;
        } catch (error) {
          return error instanceof Problem;
        }
      }),
      2000,
    );
  });
});
