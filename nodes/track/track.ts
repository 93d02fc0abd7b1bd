import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Problem } from '../base/texts';
import { JournalWriter } from '../storage/writer';
import { ChangeList } from './change-list';
import { ClubLook } from './club-look';
import { Dispatcher } from './commands/dispatcher';
import { KeptSettings } from './kept-settings';
import { LastBackup } from './last-backup';
import { NAME_KEEPERS } from './name-keepers';
import { Slot, Slots } from './slots';
import { STORED_FILES } from './stored-files';

/** The date and time at the track, which amb-session knows better than the host does. */
export const CLUB_TIME = new Slot<() => number>();

/** The file of the running session. */
export const RUNNING_SESSION = new Slot<() => string>();
export const IS_RACE_ON = new Slot<() => boolean>();

export function trackFolder(userDir: string, trackId: string): string {
  return join(userDir, 'amb-timing', `track-${encodeURIComponent(trackId)}`);
}

const newRevision = (): string => randomUUID().slice(0, 8);

/** Joins the nodes that name it: they ask each other through its slots, and share its dispatcher. Laps travel on wires. */
export class Track {
  readonly slots = new Slots();
  readonly dispatcher: Dispatcher;
  readonly writer: JournalWriter;
  readonly settings: KeptSettings;
  readonly changes: ChangeList;
  readonly club: ClubLook;
  readonly lastBackup: LastBackup;
  /** It changes whenever a command has changed something, which tells the pages to fetch their data again. */
  revision = newRevision();
  /** By a node's type, how many passings or laps it has put out. */
  readonly timed = new Map<string, number>();
  /** Whether its only cars are simulated, as the last deploy has left it. */
  isSimulated = false;
  private readonly watchers = new Set<() => void>();

  constructor(
    readonly folder: string,
    warn: (problem: Problem) => void,
  ) {
    this.writer = new JournalWriter((problem) => problem && warn(problem));
    this.settings = new KeptSettings(folder, this.writer, warn);
    this.changes = new ChangeList(folder, this.writer, warn);
    this.club = new ClubLook(folder, this.writer, warn);
    this.lastBackup = new LastBackup(folder, this.writer);
    this.slots.fill(STORED_FILES, { path: folder, usualPath: '', writer: this.writer });
    this.slots.fill(NAME_KEEPERS, (traces) => this.changes.forget(traces));
    this.dispatcher = new Dispatcher({
      changed: (command, [reply]) => {
        const atMs = this.slots.get(CLUB_TIME)?.() ?? Date.now();
        if (reply) this.changes.add(atMs, command, reply);
        this.revise();
      },
      failed: () => this.revise(),
    });
    this.dispatcher.add({ ...this.club.commands, ...this.lastBackup.commands });
  }

  /** Returns a function that stops the watching. A watcher is called often, and must put its work off. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  /** Tells the watchers that a node has something new to show. */
  changed(): void {
    for (const watcher of this.watchers) watcher();
  }

  close(): Promise<void> {
    return this.writer.close();
  }

  private revise(): void {
    this.revision = newRevision();
    this.changed();
  }
}
