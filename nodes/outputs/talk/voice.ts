import { join } from 'node:path';
import type { Language } from '../../base/language';
import { packageRoot } from '../../base/package-root';
import { Problem, asProblem } from '../../base/texts';
import { listFolder } from '../../base/user-file';
import { type Clip, join as joinClips } from './clip';
import { standInsFor } from './phrase';
import { readWav } from './wav';

const MAX_CACHE_BYTES = 16_000_000;
const FOLDER_NAMES: Record<Language, string[]> = { de: ['media_de'], en: ['media_en'], ja: ['media_jp', 'media_ja'] };

const fold = (name: string): string => name.normalize('NFC').toLowerCase();

function subfolders(folder: string, names: string[]): string[] {
  return listFolder(folder)
    .filter((name) => names.includes(fold(name)))
    .map((name) => join(folder, name));
}

/** The paths of the WAV files in some folders, by folded name. Looking a name up here keeps it out of any path. */
function indexClips(folders: string[]): Map<string, string> {
  const paths = new Map<string, string>();
  for (const folder of folders) {
    for (const file of listFolder(folder)) {
      const name = /^(.+)\.wav$/.exec(fold(file))?.[1];
      if (name) paths.set(name === 'komma' ? 'comma' : name, join(folder, file));
    }
  }
  return paths;
}

/** The clips of one language: the user's own where there is a good one, else the bundled. */
export class Voice {
  private readonly userWords: Map<string, string>;
  private readonly userNames: Map<string, string>;
  private readonly cache = new Map<string, Clip>();
  private cacheBytes = 0;

  constructor(
    readonly language: Language,
    mediaDir: string,
    private readonly onBadClip: (problem: Problem) => void,
  ) {
    const folders = subfolders(mediaDir, FOLDER_NAMES[language]);
    this.userWords = indexClips(folders);
    this.userNames = indexClips([mediaDir, ...folders].flatMap((folder) => subfolders(folder, ['names'])));
  }

  word(name: string): Clip {
    const own = this.userClip(this.userWords, name);
    const standIns = own ? undefined : standInsFor(name, this.language)?.map((each) => this.word(each));
    if (standIns) return joinClips(standIns, 1);
    return own ?? this.load(join(packageRoot, 'voices', this.language, `${name}.wav`));
  }

  /** The user's recording of a driver's name, filed under that name or the transponder. */
  name(name: string | null): Clip | undefined {
    return name === null ? undefined : this.userClip(this.userNames, fold(name));
  }

  private userClip(paths: Map<string, string>, name: string): Clip | undefined {
    const path = paths.get(name);
    try {
      return path === undefined ? undefined : this.load(path);
    } catch (error) {
      paths.delete(name);
      this.onBadClip(asProblem(error));
      return undefined;
    }
  }

  private load(path: string): Clip {
    let clip = this.cache.get(path);
    if (clip) return clip;
    try {
      clip = readWav(path);
    } catch (error) {
      throw new Problem('talk.badClip', { path, cause: asProblem(error) });
    }
    if (this.cacheBytes > MAX_CACHE_BYTES) {
      this.cache.clear();
      this.cacheBytes = 0;
    }
    this.cache.set(path, clip);
    this.cacheBytes += clip.samples.byteLength;
    return clip;
  }
}
