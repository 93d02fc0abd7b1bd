/** Speech and a beep that reach these levels at once still fit into a sample. */
export const SPEECH_PEAK = 26_000;
export const BEEP_PEAK = 6700;

/** Mono sound. */
export interface Clip {
  rate: number;
  samples: Int16Array;
}

export function durationMs({ rate, samples }: Clip): number {
  return (samples.length / rate) * 1000;
}

/** The samples as S16_LE. Every host that runs Node-RED is little-endian. */
export function toBytes({ samples }: Clip): Buffer {
  return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
}

export function resample(clip: Clip, rate: number): Clip {
  if (clip.rate === rate) return clip;
  const source = clip.samples;
  const step = clip.rate / rate;
  const at = (index: number): number => source[Math.min(index, source.length - 1)] ?? 0;
  const interpolate = (position: number): number => {
    const index = Math.floor(position);
    return at(index) + (at(index + 1) - at(index)) * (position - index);
  };
  // Going down, each new sample is the mean of those it replaces, which keeps hiss from folding into the speech.
  const taps = Math.ceil(step);
  const samples = new Int16Array(Math.round(source.length / step));
  for (let i = 0; i < samples.length; i++) {
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) sum += interpolate((i + tap / taps) * step);
    samples[i] = Math.round(sum / taps);
  }
  return { rate, samples };
}

/** Joins clips, and pauses given in milliseconds, at the highest rate among them. */
export function join(parts: (Clip | number)[], gain = 1): Clip {
  const rate = Math.max(8000, ...parts.map((part) => (typeof part === 'number' ? 0 : part.rate)));
  const pieces = parts.map((part) =>
    typeof part === 'number' ? new Int16Array(Math.round((part * rate) / 1000)) : resample(part, rate).samples,
  );
  const samples = new Int16Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    samples.set(piece, offset);
    offset += piece.length;
  }
  if (gain !== 1) for (let i = 0; i < samples.length; i++) samples[i] = Math.round((samples[i] as number) * gain);
  return { rate, samples };
}

/** Cuts the silence that speech engines put around a word, and brings it to the level of the bundled clips. */
export function tidy({ rate, samples }: Clip): Clip {
  const peak = peakOf({ rate, samples });
  const audible = (sample: number): boolean => Math.abs(sample) > peak / 50;
  const margin = Math.round(rate * 0.015);
  const word = samples.subarray(
    Math.max(0, samples.findIndex(audible) - margin),
    samples.findLastIndex(audible) + margin,
  );
  return { rate, samples: word.map((sample) => Math.round((sample * SPEECH_PEAK) / peak)) };
}

/** A sine that is eased in and out over 5 ms, so that it does not click. */
export function sine(hertz: number, lengthMs: number, peak: number): Clip {
  const rate = 16_000;
  const length = (rate * lengthMs) / 1000;
  const ease = 80;
  const level = (index: number): number => peak * Math.min(1, index / ease, (length - index) / ease);
  return {
    rate,
    samples: Int16Array.from({ length }, (_, index) => level(index) * Math.sin((2 * Math.PI * hertz * index) / rate)),
  };
}

export const startTone = (): Clip => sine(1000, 800, 24_000);

export const peakOf = ({ samples }: Clip): number =>
  samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1);

/** Makes a clip quieter if it is louder than this. */
export function limited(clip: Clip, peak: number): Clip {
  const gain = peak / peakOf(clip);
  return gain >= 1 ? clip : { rate: clip.rate, samples: clip.samples.map((sample) => Math.trunc(sample * gain)) };
}
