import { readFileSync } from 'node:fs';

/** Tells how far a player has fallen behind what it is fed. Its pipe hides seconds of sound, so Linux is asked what it has read. */
export class Backlog {
  private leastUnread = Infinity;
  private lastRead = 0;
  /** How often the player has been seen to read. A script around the real one never does. */
  private advances = 0;

  constructor(private readonly pid: number | undefined) {}

  /** How many more bytes wait than at the player's best. It is 0 where there is no telling. */
  bytesBehind(written: number): number {
    const read = this.bytesRead();
    if (read > this.lastRead) this.advances++;
    this.lastRead = read;
    // A program reads its libraries and settings too, so only a change in the difference means anything.
    this.leastUnread = Math.min(this.leastUnread, written - read);
    return this.advances > 1 ? written - read - this.leastUnread : 0;
  }

  private bytesRead(): number {
    try {
      return Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${this.pid}/io`, 'latin1'))?.[1] ?? 0);
    } catch {
      return 0;
    }
  }
}
