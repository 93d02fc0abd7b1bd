import { createHash } from 'node:crypto';
import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Language } from '../../base/language';
import { RecentMap } from '../../base/recent-map';
import { SerialQueue } from '../../base/serial-queue';
import { listFolder } from '../../base/user-file';
import { type Clip, durationMs, resample, tidy } from './clip';
import { enginesFor, plainWords } from './engines';
import { runProgram } from './program';
import { withScratchWav } from './scratch-file';
import { encodeWav, readWav } from './wav';

const MAX_IN_MEMORY = 200;
const MAX_ON_DISK = 1000;
const MAX_WAITING = 50;
const ENGINE_TIMEOUT_MS = 30_000;
/** An engine that does not know the script writes a moment of silence. */
const MIN_NAME_MS = 120;
const JAPANESE = /[\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Han}]/u;

/** Names as a speech engine says them. Each is made once, in the background, and kept on disk. */
export class NameClips {
  /** A clip is null while it is being made, and for a name that no engine can say. */
  private readonly clips = new RecentMap<string, Clip | null>(MAX_IN_MEMORY);
  private readonly closing = new AbortController();
  private readonly work = new SerialQueue();

  constructor(
    private readonly folder: string,
    private readonly platform = process.platform,
  ) {}

  /** This never waits, so a name whose clip is not there yet is not said. */
  find(name: string, language: Language): Clip | undefined {
    const key = `${language} ${name}`;
    if (this.clips.has(key)) return this.clips.get(key) ?? undefined;
    try {
      const clip = readWav(this.path(key));
      this.clips.set(key, clip);
      return clip;
    } catch {
      return undefined;
    }
  }

  prepare(name: string, language: Language): void {
    const key = `${language} ${name}`;
    if (this.clips.has(key) || this.work.length >= MAX_WAITING || this.find(name, language)) return;
    this.clips.set(key, null);
    // A name that cannot be made is read as digits, and one that cannot be saved is made again after a restart.
    this.work.run(() => this.make(key, plainWords(name), language)).catch(() => undefined);
  }

  /** Resolves when every name asked for so far has been tried. */
  idle(): Promise<void> {
    return this.work.idle();
  }

  /** Removes every clip, since a file's name does not tell whose it is. The others' are made again. */
  clear(): Promise<void> {
    return this.work.run(() => {
      this.clips.clear();
      return rm(this.folder, { recursive: true, force: true });
    });
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.work.idle();
  }

  private path(key: string): string {
    return join(this.folder, `${createHash('sha256').update(key).digest('hex').slice(0, 24)}.wav`);
  }

  private async make(key: string, words: string, callLanguage: Language): Promise<void> {
    // The script decides: a Japanese engine spells out Latin letters, and the others know no kana.
    const latinLanguage = callLanguage === 'ja' ? 'en' : callLanguage;
    const language = JAPANESE.test(words) ? 'ja' : latinLanguage;
    const { signal } = this.closing;
    for (const engine of words === '' ? [] : enginesFor(this.platform)) {
      if (signal.aborted) return;
      const clip = await withScratchWav(async (file) => {
        const run = engine(words, language, file);
        if (!run) return null;
        await runProgram(run.program, run.args, { input: run.input, timeoutMs: ENGINE_TIMEOUT_MS, signal });
        return tidy(resample(readWav(file), 16_000));
      }).catch(() => null);
      if (!clip || durationMs(clip) < MIN_NAME_MS) continue;
      this.clips.set(key, clip);
      return this.save(key, clip);
    }
  }

  private async save(key: string, clip: Clip): Promise<void> {
    const path = this.path(key);
    await mkdir(this.folder, { recursive: true });
    await writeFile(`${path}.new`, encodeWav(clip), { flush: true });
    await rename(`${path}.new`, path);
    const paths = listFolder(this.folder).map((name) => join(this.folder, name));
    if (paths.length <= MAX_ON_DISK) return;
    const files = await Promise.all(paths.map(async (file) => ({ file, madeMs: (await stat(file)).mtimeMs })));
    await rm(files.reduce((oldest, other) => (other.madeMs < oldest.madeMs ? other : oldest)).file);
  }
}
