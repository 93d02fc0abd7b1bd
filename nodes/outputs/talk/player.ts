import { type Clip, durationMs } from './clip';

export interface Player {
  /** Resolves when the sound has been played. */
  play(sound: Clip, signal: AbortSignal): Promise<void>;
  close?(): Promise<void>;
}

/** PulseAudio may take two seconds to begin. */
export const PATIENCE_MS = 3000;

/** After this long a player counts as hung. */
export function playTimeoutMs(sound: Clip): number {
  return durationMs(sound) + PATIENCE_MS;
}
