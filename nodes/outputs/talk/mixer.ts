import { BEEP_PEAK, type Clip, limited, resample, SPEECH_PEAK } from './clip';

/** Beeps follow each other with this much silence between, and are given up when they would be this late. */
const BEEP_GAP_MS = 40;
const LATEST_BEEP_MS = 1000;

interface Track {
  samples: Int16Array;
  /** The number of the stream's sample at which it begins. */
  from: number;
}

/** Lays beeps over speech, a stretch at a time. Speech begins at once, and no beep moves it. */
export class Mixer {
  /** How many samples have been taken. */
  position = 0;
  private speech: Track | undefined;
  private beeps: Track[] = [];
  private nextBeepAt = 0;

  constructor(readonly rate: number) {}

  get isSilent(): boolean {
    return !this.speech && this.beeps.length === 0;
  }

  say(sound: Clip): void {
    this.speech = { samples: limited(resample(sound, this.rate), SPEECH_PEAK).samples, from: this.position };
  }

  stopSpeech(): void {
    this.speech = undefined;
  }

  /** Cars that cross together are heard one after another. */
  beep(sound: Clip): void {
    const from = Math.max(this.position, this.nextBeepAt);
    if (from - this.position > this.samplesIn(LATEST_BEEP_MS)) return;
    const { samples } = limited(resample(sound, this.rate), BEEP_PEAK);
    this.beeps.push({ samples, from });
    this.nextBeepAt = from + samples.length + this.samplesIn(BEEP_GAP_MS);
  }

  dropWaitingBeeps(): void {
    this.beeps = this.beeps.filter(({ from }) => from < this.position);
  }

  take(count: number): Clip {
    const mixed = new Int16Array(count);
    const until = this.position + count;
    for (const { samples, from } of this.speech ? [this.speech, ...this.beeps] : this.beeps) {
      for (let at = Math.max(from, this.position); at < Math.min(until, from + samples.length); at++)
        mixed[at - this.position] = (mixed[at - this.position] ?? 0) + (samples[at - from] ?? 0);
    }
    const goesOn = ({ samples, from }: Track): boolean => from + samples.length > until;
    if (this.speech && !goesOn(this.speech)) this.speech = undefined;
    this.beeps = this.beeps.filter(goesOn);
    this.position = until;
    return { rate: this.rate, samples: mixed };
  }

  get isSpeaking(): boolean {
    return this.speech !== undefined;
  }

  samplesIn(ms: number): number {
    return Math.round((this.rate * ms) / 1000);
  }
}
