import { join } from 'node:path';
import * as v from 'valibot';
import { SnapshotFile } from '../storage/snapshot-file';
import type { JournalWriter } from '../storage/writer';

const OLD_AFTER_MS = 30 * 86_400_000;

/** Remembers the date on which a backup was last downloaded whole. */
export class LastBackup {
  date: string | null = null;
  private readonly file: SnapshotFile<{ date: string }>;

  constructor(folder: string, writer: JournalWriter) {
    this.file = new SnapshotFile(writer, join(folder, 'backup.jsonl'), 'backup', v.object({ date: v.string() }));
    try {
      this.date = this.file.read()?.date ?? null;
    } catch {
      // If the file cannot be read, the desk asks for a backup sooner than it has to.
    }
  }

  note(date: string): void {
    this.date = date;
    this.file.saveIfPossible({ date });
  }

  /** Whether there are laps that it lacks, and a month has passed since it was made, or else since the first lap. */
  isOld(sessionDates: string[], today: string): boolean {
    const [firstUnsaved] = sessionDates.filter((date) => date > (this.date ?? '')).sort();
    if (firstUnsaved === undefined) return false;
    return Date.parse(today) - Date.parse(this.date ?? firstUnsaved) >= OLD_AFTER_MS;
  }
}
