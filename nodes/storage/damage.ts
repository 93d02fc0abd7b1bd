import { basename } from 'node:path';
import { isCutOff, type Journal } from './journal';

const MAX_FILES = 200;

/** The damaged lines of one file. */
export interface Damage {
  /** The file's name, and the kind in its header. */
  file: string;
  kind: string;
  lines: number;
  /** It has cost nothing, or a marshal has dealt with what it cost. */
  isSettled: boolean;
}

/** The files in which a reading has met damaged lines. A file that nobody has read since the start is not judged. */
export class DamageList {
  private readonly files = new Map<string, Damage>();

  get all(): Damage[] {
    return [...this.files.values()];
  }

  linesIn({ path }: Journal): number {
    return this.files.get(path)?.lines ?? 0;
  }

  /** A last line that a power cut has torn was never confirmed, and so is taken to have cost nothing. */
  note({ path, header }: Journal, lines: number): void {
    const known = this.files.get(path);
    if (known?.lines === lines || (!known && this.files.size >= MAX_FILES)) return;
    this.files.set(path, { file: basename(path), kind: header.kind, lines, isSettled: lines === 1 && isCutOff(path) });
  }

  settle({ path }: Journal, isSettled = true): void {
    const damage = this.files.get(path);
    if (damage) damage.isSettled = isSettled;
  }
}
