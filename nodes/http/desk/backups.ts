import type { ServerResponse } from 'node:http';
import { resolve } from 'node:path';
import { type Text, text } from '../../base/texts';
import { LOGBOOK } from '../../club/logbook';
import { RACES } from '../../racing/races';
import { STORED_FILES } from '../../track/stored-files';
import type { Track } from '../../track/track';
import { Backup } from '../backup/backup';
import { prepareRestore } from '../backup/restoring';
import { fromArchive } from '../backup/sources';
import { streamBackup } from '../backup/write';
import { Refusal } from '../refusal';
import { LOGINS_FILE } from './access';

/** A larger backup is restored with `amb-timing restore`. */
export const MAX_UPLOAD_BYTES = 50_000_000;
/** Some phones ask for a download again while their first request is still open. */
const MAX_DOWNLOADS = 2;

/** What the desk needs of the program that runs the timer. */
export interface BackupHost {
  userDir: string;
  /** Stops the flows and starts them afresh. Only `npm start` can do that. */
  restart?: () => void;
}

/** A backup may be restored only where it takes the place of no lap and no race. Simulated ones are not what it would replace. */
export function isEmpty({ slots, isSimulated }: Track): boolean {
  if (isSimulated) return true;
  return slots.get(LOGBOOK)?.sessions().length === 0 && slots.get(RACES)?.lastId() === undefined;
}

/** Gives out a track's backups, and takes one in. */
export class Backups {
  private downloads = 0;

  constructor(
    private readonly track: Track,
    private readonly host: BackupHost,
  ) {}

  refuseIfBusy(): void {
    if (this.downloads > 0) throw new Refusal(429, text('backup.running'));
  }

  /** Over plain http Chrome holds a ZIP back until its user keeps it, so what a browser was sent is not yet saved. */
  async download(response: ServerResponse, isForBrowser: boolean): Promise<void> {
    if (this.downloads >= MAX_DOWNLOADS) throw new Refusal(429, text('backup.running'));
    const { slots, lastBackup } = this.track;
    const now = slots.get(LOGBOOK)?.clock.local() ?? new Date().toISOString();
    const options = { userDir: this.host.userDir, date: now.slice(0, 10), leftOut: [LOGINS_FILE, 'digests'] };
    this.downloads++;
    try {
      await streamBackup([...slots.all(STORED_FILES)], options, response);
      if (isForBrowser) lastBackup.noteSent(options.date);
      else lastBackup.note(options.date);
    } finally {
      this.downloads--;
    }
  }

  /** The backup takes effect when the flows next start. */
  restore(archive: Buffer, answered: Promise<unknown>): Text {
    if (this.track.isSimulated) throw new Refusal(409, text('restore.simulated'));
    if (!isEmpty(this.track)) throw new Refusal(409, text('restore.notEmpty'));
    const backup = new Backup(fromArchive(archive));
    const { roots, date } = backup.manifest;
    // A backup holds the timer's own folders. No upload may put anything else into Node-RED's folder.
    const { userDir, restart } = this.host;
    const ownPaths = [...this.track.slots.all(STORED_FILES)].map(({ path }) => path);
    const foreign = roots.find((root) => !root.startsWith('amb-timing/') && !ownPaths.includes(resolve(userDir, root)));
    if (foreign) throw new Refusal(400, text('restore.otherFolder', { folder: foreign }));
    prepareRestore(userDir, backup, this.track.folder);
    void answered.then(restart);
    return text(restart ? 'restore.done' : 'restore.prepared', { date });
  }
}
