import type { JournalWriter } from './writer';

/** Where a node stores, for a backup: a folder, or one file. */
export class StoredFiles {
  /** `usualPath` is where they are restored to if they lie outside the user folder. */
  constructor(
    readonly path: string,
    readonly usualPath: string,
    readonly writer?: JournalWriter,
  ) {}
}
