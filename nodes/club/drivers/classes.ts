import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { foldName } from '../../contract/names';

const MAX_SPELLINGS = 5000;

/** Each pair is a folded spelling, and the name of the class that it stands for. */
export const classesSchema = v.array(v.tuple([v.string(), v.string()]));
export type SavedClasses = v.InferOutput<typeof classesSchema>;

/** Gives each class one name, however it is typed, and whatever it was called when a lap was stored. */
export class Classes {
  private readonly names: Map<string, string>;

  constructor(saved: SavedClasses = []) {
    this.names = new Map(saved);
  }

  get saved(): SavedClasses {
    return [...this.names];
  }

  nameOf(spelling: string): string {
    return spelling === '' ? '' : (this.names.get(foldName(spelling)) ?? spelling);
  }

  isSame(a: string, b: string): boolean {
    return a === b || foldName(this.nameOf(a)) === foldName(this.nameOf(b));
  }

  /** The first spelling of a class is the one that stays. */
  add(spelling: string): void {
    const key = foldName(spelling);
    if (spelling !== '' && !this.names.has(key) && this.names.size < MAX_SPELLINGS) this.names.set(key, spelling);
  }

  /** Renames a class, or joins it to the class that has the new name. Returns a function that takes that back. */
  rename(from: string, to: string): () => void {
    if (this.names.size >= MAX_SPELLINGS) throw new Problem('drivers.tooMany', { max: MAX_SPELLINGS });
    const oldName = this.nameOf(from);
    const spellings = [...this.names].filter(([, name]) => name === oldName || foldName(name) === foldName(to));
    const keys = new Set([foldName(from), foldName(to), ...spellings.map(([key]) => key)]);
    const before = [...keys].map((key) => ({ key, name: this.names.get(key) }));
    for (const key of keys) this.names.set(key, to);
    return () => {
      for (const { key, name } of before) {
        if (name === undefined) this.names.delete(key);
        else this.names.set(key, name);
      }
    };
  }
}
