import { Problem } from '../../base/texts';
import { readSmallFile } from '../../base/user-file';
import { type Clip, resample, toBytes } from './clip';

const MAX_FILE_BYTES = 20_000_000;
const MAX_SECONDS = 10;
const MAX_RATE = 48_000;
const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
/** A recorder that writes to a pipe cannot go back to fill in the size, and leaves 0 or one as large as this. */
const PLACEHOLDER_SIZE = 0x7fff0000;

/** Each reads one sample on the 16-bit scale. */
const SAMPLE_READERS: Record<string, ((data: Buffer, at: number) => number) | undefined> = {
  [`${PCM}/8`]: (data, at) => (data.readUInt8(at) - 128) * 256,
  [`${PCM}/16`]: (data, at) => data.readInt16LE(at),
  [`${PCM}/24`]: (data, at) => data.readIntLE(at, 3) / 256,
  [`${PCM}/32`]: (data, at) => data.readInt32LE(at) / 65_536,
  [`${FLOAT}/32`]: (data, at) => data.readFloatLE(at) * 32_768,
  [`${FLOAT}/64`]: (data, at) => data.readDoubleLE(at) * 32_768,
};

function findChunks(file: Buffer): { format: Buffer; data: Buffer } {
  if (file.toString('latin1', 0, 4) !== 'RIFF' || file.toString('latin1', 8, 12) !== 'WAVE')
    throw new Problem('wav.notWav');
  let format: Buffer | undefined;
  let data: Buffer | undefined;
  for (let at = 12; at + 8 <= file.length && !(format && data);) {
    const id = file.toString('latin1', at, at + 4);
    let size = file.readUInt32LE(at + 4);
    at += 8;
    const unfinished = size >= PLACEHOLDER_SIZE || (size === 0 && file.readUInt32LE(4) + 8 !== file.length);
    if (id === 'data' && unfinished) size = file.length - at;
    // Half of "twenty-three" is another number.
    if (at + size > file.length) throw new Problem('wav.cutShort');
    if (id === 'fmt ') format = file.subarray(at, at + size);
    if (id === 'data') data = file.subarray(at, at + size);
    at += size + (size % 2);
  }
  if (!format || format.length < 16 || !data) throw new Problem('wav.cutShort');
  return { format, data };
}

export function decodeWav(file: Buffer): Clip {
  const { format, data } = findChunks(file);
  const tag = format.readUInt16LE(0);
  const encoding = tag === EXTENSIBLE && format.length >= 26 ? format.readUInt16LE(24) : tag;
  const channels = format.readUInt16LE(2);
  const rate = format.readUInt32LE(4);
  const bits = format.readUInt16LE(14);
  const read = SAMPLE_READERS[`${encoding}/${bits}`];
  const frameBytes = (channels * bits) / 8;
  if (!read || channels === 0 || rate < 1000 || rate > 768_000 || format.readUInt16LE(12) !== frameBytes) {
    throw new Problem('wav.encoding');
  }
  const frames = Math.floor(data.length / frameBytes);
  if (frames === 0 || frames > MAX_SECONDS * rate) throw new Problem('wav.length', { seconds: MAX_SECONDS });

  const samples = new Int16Array(frames);
  for (let frame = 0; frame < frames; frame++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) sum += read(data, frame * frameBytes + (channel * bits) / 8);
    samples[frame] = Math.max(-32_768, Math.min(32_767, Math.round(sum / channels)));
  }
  return resample({ rate, samples }, Math.min(rate, MAX_RATE));
}

export function readWav(path: string): Clip {
  return decodeWav(readSmallFile(path, MAX_FILE_BYTES));
}

export function encodeWav(clip: Clip): Buffer {
  const data = toBytes(clip);
  const header = Buffer.from('RIFF....WAVEfmt ....................data....', 'latin1');
  header.writeUInt32LE(header.length - 8 + data.length, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(PCM, 20);
  header.writeUInt16LE(1, 22);
  header.writeUInt32LE(clip.rate, 24);
  header.writeUInt32LE(clip.rate * 2, 28);
  header.writeUInt16LE(2, 32);
  header.writeUInt16LE(16, 34);
  header.writeUInt32LE(data.length, 40);
  return Buffer.concat([header, data]);
}
