import type { Problem } from '../shared/texts';
import { asProblem } from '../shared/texts';
import { join } from './clip';
import { timeWords } from './phrase';
import type { Player } from './player';
import type { Voice } from './voice';
import type { Volume } from './volume';

const MAX_WAITING = 10;

/** Plays one call at a time. */
export class Announcer {
  private waiting = 0;
  private last: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(
    public voice: Voice,
    private readonly player: Player,
    private readonly volume: Volume,
    private readonly onPlayed: (problem: Problem | null) => void,
  ) {}

  /** Resolves to null once spoken, or to what went wrong. */
  say(timeMs: number): Promise<Problem | null> | undefined {
    if (this.waiting >= MAX_WAITING) return undefined;
    this.waiting++;
    const call = this.last
      .then(async () => {
        const sound = join(
          timeWords(timeMs, 'hundredths').map((word) => this.voice.word(word)),
          this.volume.gain,
        );
        await this.player.play(sound, this.closing.signal);
        return null;
      })
      .catch(asProblem)
      .then((problem) => {
        this.waiting--;
        if (!this.closing.signal.aborted) this.onPlayed(problem);
        return problem;
      });
    this.last = call;
    return call;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([this.last, this.volume.close()]);
  }
}
