import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Lends the path of a WAV file that nobody else can reach, for a program that cannot use a pipe. */
export async function withScratchWav<T>(use: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'amb-talk-'));
  try {
    return await use(join(folder, 'sound.wav'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
