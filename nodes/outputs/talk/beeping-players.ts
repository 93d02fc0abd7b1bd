import { Problem } from '../../base/texts';
import { AplayStream } from './aplay-stream';
import { BEEP_PEAK, type Clip, limited } from './clip';
import type { Player } from './player';

/** After a failure, beeps start no new player for this long. A call always tries. */
const RETRY_MS = 1000;

export interface BeepListener {
  /** The rate of the voice's clips. */
  rate(): number;
  /** The player has failed, or with null, works again. */
  troubled(problem: Problem | null): void;
}

/** A player that takes beeps while it plays calls. */
export interface BeepingPlayer extends Player {
  beep(sound: Clip): void;
  /** Drops the beeps that have not begun. */
  hush(): void;
  close(): Promise<void>;
}

/** Sends all sound through one aplay, since most devices take one client at a time. */
export class MixingAplay implements BeepingPlayer {
  private stream: AplayStream | undefined;
  private failedAtMs = -Infinity;

  constructor(
    private readonly device: string,
    private readonly listener: BeepListener,
  ) {}

  async play(sound: Clip, signal: AbortSignal): Promise<void> {
    if (this.stream?.isOpen === false) await this.stream.ended;
    return this.open().say(sound, signal);
  }

  beep(sound: Clip): void {
    const { stream } = this;
    if (stream?.isOpen) stream.mixer.beep(sound);
    else if (stream) void stream.ended.then(() => this.beep(sound));
    else if (performance.now() - this.failedAtMs > RETRY_MS) this.open().mixer.beep(sound);
  }

  hush(): void {
    this.stream?.mixer.dropWaitingBeeps();
  }

  async close(): Promise<void> {
    await this.stream?.close();
  }

  private open(): AplayStream {
    if (this.stream) return this.stream;
    const stream = new AplayStream(this.device, this.listener.rate(), () => this.listener.troubled(null));
    void stream.ended.then((problem) => {
      this.stream = undefined;
      if (!problem) return;
      this.failedAtMs = performance.now();
      this.listener.troubled(problem);
    });
    this.stream = stream;
    return stream;
  }
}

/** macOS and Windows mix two players by themselves. Each beep is started like a call, so it is later, and one of several. */
export class TwoPlayers implements BeepingPlayer {
  private readonly closing = new AbortController();
  private beeping: Promise<void> | undefined;

  constructor(
    private readonly calls: Player,
    private readonly beeps: Player,
  ) {}

  play(sound: Clip, signal: AbortSignal): Promise<void> {
    return this.calls.play(sound, signal);
  }

  beep(sound: Clip): void {
    // What fails for a beep fails for a call too, which reports it.
    const done = (): undefined => (this.beeping = undefined);
    this.beeping ??= this.beeps.play(limited(sound, BEEP_PEAK), this.closing.signal).then(done, done);
  }

  /** No beep ever waits here. */
  hush(): void {}

  async close(): Promise<void> {
    this.closing.abort();
    await this.beeping;
    await Promise.all([this.calls.close?.(), this.beeps.close?.()]);
  }
}
