import { asProblem, Problem } from '../../base/texts';
import { aplayArguments, withAdvice } from './aplay';
import { Backlog } from './backlog';
import { type Clip, toBytes } from './clip';
import { Mixer } from './mixer';
import { Program } from './program';

/** The player is fed this far ahead. A beep waits that long, and a longer stall of Node-RED makes a gap. */
const AHEAD_MS = 70;
const TICK_MS = 10;
const CHECK_MS = 250;
const QUIET_MS = 60_000;
/** A player that is this far behind is replaced: in a silent moment for a little, as clocks drift, and at once for more. */
const BEHIND_MS = { whenSilent: 200, always: 1000 };
const CLOSE_MS = 2000;
/** aplay starts as soon as it has the first 40 ms, and keeps no more than 150. */
const BUFFER_OPTIONS = ['--period-time=10000', '--buffer-time=150000', '--start-delay=40000'];

/** One aplay that is fed a mixer's sound in real time. It ends after a quiet minute, or when it fails. */
export class AplayStream {
  readonly mixer: Mixer;
  /** It resolves to why the player failed, or to null once it has let the device go. */
  readonly ended: Promise<Problem | null>;
  isOpen = true;
  private readonly program: Program;
  private readonly backlog: Backlog;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  /** When the stream's first sample was due. It moves on after a stall, so that no stale sound is caught up on. */
  private zeroMs = performance.now();
  private soundAtMs = performance.now();
  private checkedAtMs = performance.now();
  private onSpoken: (() => void) | undefined;
  private onFailure: ((problem: Problem) => void) | undefined;

  constructor(device: string, rate: number) {
    this.mixer = new Mixer(rate);
    this.program = new Program('aplay', [...aplayArguments(device, rate), ...BUFFER_OPTIONS]);
    this.backlog = new Backlog(this.program.child.pid);
    const end = (problem: Problem | null): Problem | null => {
      const wasOpen = this.isOpen;
      this.stopFeeding();
      const failure = wasOpen
        ? (problem ?? new Problem('program.failed', { program: 'aplay', detail: 'exit 0' }))
        : null;
      this.onFailure?.(failure ?? new Problem('program.stopped'));
      return failure;
    };
    this.ended = this.program.ended.then(
      () => end(null),
      (error: unknown) => end(withAdvice(asProblem(error), device || 'default')),
    );
  }

  /** Resolves when the sound has been played. */
  say(sound: Clip, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const stop = (): void => {
        this.mixer.stopSpeech();
        this.onSpoken = undefined;
        reject(new Problem('program.stopped'));
      };
      if (signal.aborted) return stop();
      signal.addEventListener('abort', stop);
      this.onFailure = reject;
      this.onSpoken = () => setTimeout(resolve, AHEAD_MS);
      this.mixer.say(sound);
    });
  }

  /** Lets what has been fed play out. Resolves when the device is free. */
  async close(): Promise<void> {
    this.stopFeeding();
    this.program.child.stdin?.end();
    const timer = setTimeout(() => this.program.kill(), CLOSE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private stopFeeding(): void {
    this.isOpen = false;
    clearInterval(this.timer);
  }

  private tick(): void {
    const { mixer } = this;
    const now = performance.now();
    if (!mixer.isSilent) this.soundAtMs = now;
    if (now - this.soundAtMs > QUIET_MS) return void this.close();
    if (now - this.checkedAtMs > CHECK_MS) this.check(now);
    if (!this.isOpen) return;

    const fedMs = (mixer.position / mixer.rate) * 1000;
    this.zeroMs = Math.max(this.zeroMs, now - fedMs);
    const count = mixer.samplesIn(now - this.zeroMs + AHEAD_MS) - mixer.position;
    if (count > 0) this.program.child.stdin?.write(toBytes(mixer.take(count)));
    if (mixer.isSpeaking) return;
    this.onSpoken?.();
    this.onSpoken = undefined;
  }

  private check(now: number): void {
    const { mixer, program } = this;
    this.checkedAtMs = now;
    const unsent = program.child.stdin?.writableLength ?? 0;
    const behindMs = (Math.max(unsent, this.backlog.bytesBehind(2 * mixer.position)) / 2 / mixer.rate) * 1000;
    if (behindMs > BEHIND_MS.always) return program.kill(new Problem('program.hung', { program: 'aplay' }));
    if (behindMs <= BEHIND_MS.whenSilent || now - this.soundAtMs < behindMs + AHEAD_MS) return;
    this.stopFeeding();
    program.kill();
  }
}
