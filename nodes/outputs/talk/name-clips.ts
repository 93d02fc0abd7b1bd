import { createHash } from 'node:crypto';
import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Language } from '../../base/language';
import { RecentMap } from '../../base/recent-map';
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
  /** Null while it is being made, and for one that no engine can say. */
  private readonly clips = new RecentMap<string, Clip | null>(MAX_IN_MEMORY);
  private readonly closing = new AbortController();
  private work: Promise<void> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly folder: string,
    private readonly platform = process.platform,
  ) {}

  /** Never waits: a name that is not there yet is not said. */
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
    if (this.clips.has(key) || this.waiting >= MAX_WAITING || this.find(name, language)) return;
    this.clips.set(key, null);
    this.waiting++;
    // A name that cannot be made is read as digits, and one that cannot be saved is made again after a restart.
    this.work = this.work
      .then(() => this.make(key, plainWords(name), language))
      .catch(() => undefined)
      .then(() => void this.waiting--);
  }

  /** Resolves when every name asked for so far has been tried. */
  idle(): Promise<void> {
    return this.work;
  }

  /** Removes every clip, since a file's name does not tell whose it is. The others' are made again. */
  clear(): Promise<void> {
    const cleared = this.work.then(() => {
      this.clips.clear();
      return rm(this.folder, { recursive: true, force: true });
    });
    this.work = cleared.catch(() => undefined);
    return cleared;
  }

  close(): Promise<void> {
    this.closing.abort();
    return this.work;
  }

  private path(key: string): string {
    return join(this.folder, `${createHash('sha256').update(key).digest('hex').slice(0, 24)}.wav`);
  }

  private async make(key: string, words: string, callLanguage: Language): Promise<void> {
    // The script decides: a Japanese engine spells out Latin letters, and the others know no kana.
    const language = JAPANESE.test(words) ? 'ja' : callLanguage === 'ja' ? 'en' : callLanguage;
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
