import { readFileSync } from 'node:fs';

function procFile(path: string): string | undefined {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return undefined;
  }
}

/** The bytes that a process and its children have read, since a script may stand around the real player. */
function bytesReadBy(pid: string): number | undefined {
  const own = /rchar: (\d+)/.exec(procFile(`${pid}/io`) ?? '')?.[1];
  if (own === undefined) return undefined;
  const children = procFile(`${pid}/task/${pid}/children`)?.match(/\d+/g) ?? [];
  return children.reduce((sum, child) => sum + (bytesReadBy(child) ?? 0), Number(own));
}

/** Tells how much a player has still to read. Its pipe hides seconds of sound, so Linux is asked what it has read. */
export class Backlog {
  /** It is too low by what the player has read elsewhere, such as its settings. */
  unreadBytes = 0;
  private readBytes = 0;

  constructor(private readonly pid: number | undefined) {}

  noteWritten(bytes: number): void {
    this.unreadBytes += bytes;
  }

  /** Where there is no telling, all counts as read. */
  look(): void {
    const readBytes = bytesReadBy(String(this.pid));
    const sinceLastLook = readBytes === undefined ? Infinity : Math.max(0, readBytes - this.readBytes);
    this.unreadBytes = Math.max(0, this.unreadBytes - sinceLastLook);
    this.readBytes = readBytes ?? this.readBytes;
  }
}
