import { join } from 'node:path';
import * as v from 'valibot';
import { Problem, text } from '../base/texts';
import { SnapshotFile } from '../storage/snapshot-file';
import type { JournalWriter } from '../storage/writer';
import type { CommandHandlers } from './commands/handlers';

const OLD_AFTER_MS = 30 * 86_400_000;

/** Remembers the date on which a backup was last saved. */
export class LastBackup {
  date: string | null = null;
  /** The date of a backup that a browser has been sent whole, but may have held back. */
  private sent: string | null = null;
  private readonly file: SnapshotFile<{ date: string }>;

  constructor(folder: string, writer: JournalWriter) {
    this.file = new SnapshotFile(writer, join(folder, 'backup.jsonl'), 'backup', v.object({ date: v.string() }));
    try {
      this.date = this.file.read()?.date ?? null;
    } catch {
      // If the file cannot be read, the desk asks for a backup sooner than it has to.
    }
  }

  get isUnconfirmed(): boolean {
    return this.sent !== null;
  }

  get commands(): CommandHandlers {
    return {
      backupsaved: () => {
        if (this.sent === null) throw new Problem('backup.noneSent');
        this.note(this.sent);
        return { reply: text('did.backup'), changed: ['backup'] };
      },
    };
  }

  noteSent(date: string): void {
    this.sent = date;
  }

  note(date: string): void {
    this.sent = null;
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
