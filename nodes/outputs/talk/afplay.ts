import { writeFile } from 'node:fs/promises';
import type { Clip } from './clip';
import { type Player, playTimeoutMs } from './player';
import { runProgram } from './program';
import { withScratchWav } from './scratch-file';
import { encodeWav } from './wav';

/** macOS's player, which reads files only. */
export class Afplay implements Player {
  play(sound: Clip, signal: AbortSignal): Promise<void> {
    return withScratchWav(async (path) => {
      await writeFile(path, encodeWav(sound));
      await runProgram('afplay', [path], { timeoutMs: playTimeoutMs(sound), signal });
    });
  }
}
