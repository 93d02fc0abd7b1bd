import { type Clip, join, startTone } from './clip';
import type { LapCall } from './lap-call';
import type { NameClips } from './name-clips';
import { timeWords } from './phrase';
import type { TalkSettings } from './settings';
import type { Voice } from './voice';

/** Sets the name, and digits above all, apart from the time. */
const PAUSE_MS = 80;
const NAME_DIGITS = 3;
const MIN_ON_TRACK_MS = 60_000;

export type Named = Pick<LapCall, 'transponder' | 'driver' | 'spoken'>;

export interface Call {
  sound: Clip;
  /** The clips' names, and the driver's. */
  words: string[];
}

/** Puts the sound of a call together. */
export class Composer {
  /** The last car to cross, and the last other one: enough to tell whether a driver is alone. */
  private lastTwo: LapCall[] = [];

  constructor(
    public voice: Voice,
    private readonly settings: TalkSettings,
    private readonly names: Pick<NameClips, 'find' | 'prepare'> & Partial<Pick<NameClips, 'idle'>>,
  ) {}

  /** Tell the composer of every live lap, whether or not it is called. */
  notice(lap: LapCall): void {
    this.lastTwo = [lap, ...this.lastTwo.filter((other) => other.transponder !== lap.transponder).slice(0, 1)];
  }

  /** Has the name made now, so that it is there when a second car comes out. */
  prepare(lap: Named): void {
    if (lap.spoken && this.settings.names !== 'never' && !this.recording(lap))
      this.names.prepare(lap.spoken, this.voice.language);
  }

  /** Whether a name can be said, once the engine has had its try. */
  async learn(spoken: string): Promise<boolean> {
    const { language } = this.voice;
    if (this.voice.name(spoken)) return true;
    this.names.prepare(spoken, language);
    await this.names.idle?.();
    return this.names.find(spoken, language) !== undefined;
  }

  /** Joins clips and names, one after another. */
  phrase(parts: (string | Named)[], gain: number): Call {
    const said = parts.map((part) =>
      typeof part === 'string' ? { words: [part], clips: this.clips([part]) } : this.name(part),
    );
    const sounds = said.flatMap(({ clips }, index) =>
      typeof parts[index] === 'string' ? clips : [PAUSE_MS, ...clips, PAUSE_MS],
    );
    return { words: said.flatMap(({ words }) => words), sound: join([this.settings.leadIn * 1000, ...sounds], gain) };
  }

  tone(gain: number): Call {
    return { words: ['tone'], sound: join([this.settings.leadIn * 1000, startTone()], gain) };
  }

  time(timeMs: number, gain: number): Call {
    const words = timeWords(timeMs, this.settings.precision);
    return { words, sound: join([this.settings.leadIn * 1000, ...this.clips(words)], gain) };
  }

  lap(lap: LapCall, underPressure: boolean, gain: number): Call {
    const name = this.needsName(lap) ? this.name(lap) : { words: [], clips: [] };
    const time = timeWords(lap.lapTimeMs, underPressure ? 'tenths' : this.settings.precision);
    const mark = lap.best ? [lap.best] : [];
    const parts = [
      this.settings.leadIn * 1000,
      ...name.clips,
      name.clips.length > 0 ? PAUSE_MS : 0,
      ...this.clips(time),
    ];
    if (mark.length > 0) parts.push(PAUSE_MS, ...this.clips(mark));
    return { words: [...name.words, ...time, ...mark], sound: join(parts, gain) };
  }

  private clips(words: string[]): Clip[] {
    return words.map((word) => this.voice.word(word));
  }

  private needsName({ transponder }: LapCall): boolean {
    if (this.settings.names !== 'auto') return this.settings.names === 'always';
    const other = this.lastTwo.find((lap) => lap.transponder !== transponder);
    return (
      other !== undefined && performance.now() - other.crossedAtMs < Math.max(MIN_ON_TRACK_MS, 2 * other.lapTimeMs)
    );
  }

  private recording({ transponder, driver, spoken }: Named): Clip | undefined {
    return this.voice.name(transponder) ?? this.voice.name(driver) ?? this.voice.name(spoken);
  }

  private name(lap: Named): { words: string[]; clips: Clip[] } {
    const clip =
      this.recording(lap) ?? (lap.spoken === null ? undefined : this.names.find(lap.spoken, this.voice.language));
    if (clip) return { words: [lap.spoken ?? lap.transponder ?? ''], clips: [clip] };
    const digits = [...(lap.transponder ?? '').replace(/\D/g, '').slice(-NAME_DIGITS)];
    return { words: digits, clips: this.clips(digits) };
  }
}
