import type { JournalWriter } from '../storage/writer';
import { Slot } from './slots';

/** Where a node stores its data, so that a backup can find it. */
export interface StoredFiles {
  /** A folder, or one file. */
  path: string;
  /** Where the files are restored to if `path` lies outside Node-RED's user folder. */
  usualPath: string;
  writer?: JournalWriter;
}

export const STORED_FILES = new Slot<StoredFiles>();
