import { asProblem, Problem } from '../../base/texts';
import { aplayArguments, withAdvice } from './aplay';
import { Backlog } from './backlog';
import { type Clip, toBytes } from './clip';
import { Mixer } from './mixer';
import { PATIENCE_MS } from './player';
import { Program } from './program';

/** The player is fed this far ahead. A beep waits that long, and a longer stall of Node-RED makes a gap. */
const AHEAD_MS = 70;
const TICK_MS = 10;
const QUIET_MS = 60_000;
/** A player with this much unread gets no more, so that a device that is slow to open leaves no lasting delay. */
const UNREAD_MS = 100;
/** When it goes on, about this much is still to be played, from its pipe and its buffer. */
const UNPLAYED_MS = 200;
/** A player that has taken this much sound works. */
const PROOF_MS = 1000;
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
  /** Since when the player has taken nothing. */
  private stalledAtMs: number | undefined;
  private onSpoken: (() => void) | undefined;
  private onFailure: ((problem: Problem) => void) | undefined;

  /** `onWorking` is called once, when the player has shown that it takes sound. */
  constructor(
    device: string,
    rate: number,
    private onWorking: (() => void) | undefined,
  ) {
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
    if (!this.isTakingSound()) {
      this.stalledAtMs ??= now;
      if (now - this.stalledAtMs > PATIENCE_MS) this.program.kill(new Problem('program.hung', { program: 'aplay' }));
      return;
    }

    const fedMs = (mixer.position / mixer.rate) * 1000;
    if (this.stalledAtMs !== undefined) this.zeroMs = Math.max(this.zeroMs, now - Math.max(0, fedMs - UNPLAYED_MS));
    this.stalledAtMs = undefined;
    if (fedMs >= PROOF_MS) {
      this.onWorking?.();
      this.onWorking = undefined;
    }
    this.zeroMs = Math.max(this.zeroMs, now - fedMs);
    const count = mixer.samplesIn(now - this.zeroMs + AHEAD_MS) - mixer.position;
    if (count > 0) {
      this.program.child.stdin?.write(toBytes(mixer.take(count)));
      this.backlog.noteWritten(2 * count);
    }
    if (mixer.isSpeaking) return;
    this.onSpoken?.();
    this.onSpoken = undefined;
  }

  private isTakingSound(): boolean {
    const { backlog, mixer, program } = this;
    const mostBytes = 2 * mixer.samplesIn(UNREAD_MS);
    if (backlog.unreadBytes > mostBytes) backlog.look();
    return Math.max(backlog.unreadBytes, program.child.stdin?.writableLength ?? 0) <= mostBytes;
  }
}
