import { uptime } from 'node:os';
import { join } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;

/** `host`: the system's date, which nothing vouches for. `decoder`: that date, moved on by the decoder's clock. */
const SOURCES = ['host', 'decoder', 'set', 'synchronised'] as const;
export type DateSource = (typeof SOURCES)[number];

const savedSchema = v.object({
  offsetMs: v.number(),
  hostMs: v.number(),
  zoneMinutes: v.nullable(v.number()),
  source: v.picklist(SOURCES),
});

const ISO = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?:Z|([+-])(\d\d):?(\d\d)?)$/i;

/** Reads ISO 8601 with an offset. */
export function parseDate(typed: string): { atMs: number; zoneMinutes: number } {
  const [, date = '', time = '', sign, hours = 0, minutes = 0] = ISO.exec(typed) ?? [];
  const zoneMinutes = (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  const localMs = Date.parse(`${date}T${time.replace(',', '.')}Z`);
  const isReal = !Number.isNaN(localMs) && new Date(localMs).toISOString().startsWith(date);
  if (!isReal || date < '2000' || date > '2200' || Math.abs(zoneMinutes) > 14 * 60) throw new Problem('date.invalid');
  return { atMs: localMs - zoneMinutes * MINUTE_MS, zoneMinutes };
}

/** The date and time at the track, as well as they are known. It leaves the system's clock alone. */
export class ClubClock {
  source: DateSource = 'host';
  /** The date is vouched for. One that was set before the last start is not: the host may have been off since. */
  isSure = false;
  offsetMs = 0;
  private zoneMinutes: number | null = null;
  /** The host's date less the monotonic clock, which changes only when that date is set. */
  private skewMs = Date.now() - performance.now();
  /** The host's time since power-on less the monotonic clock, which grows while the host is asleep. */
  private asleepMs = uptime() * 1000 - performance.now();
  private savedAtMs = performance.now();
  private readonly file: SnapshotFile<v.InferOutput<typeof savedSchema>>;

  constructor(folder: string, writer: JournalWriter) {
    this.file = new SnapshotFile(writer, join(folder, 'clock.jsonl'), 'clock', savedSchema);
  }

  load(onDamage: (report: Problem) => void): void {
    const saved = this.file.read(onDamage);
    if (!saved) return;
    this.offsetMs = saved.offsetMs;
    this.zoneMinutes = saved.zoneMinutes;
    this.source = saved.source === 'synchronised' ? 'host' : saved.source;
    // The note is at most an hour old when the host goes off, and the host's date then stands still.
    if (Math.abs(Date.now() - saved.hostMs) > 2 * HOUR_MS) this.hostJumped(Date.now() - saved.hostMs);
  }

  now(): number {
    return Date.now() + this.offsetMs;
  }

  /** Gives a time in the track's zone, such as `2026-06-06 12:30:01`. */
  local(atMs = this.now()): string {
    return new Date(atMs + this.zoneMs(atMs)).toISOString().slice(0, 19).replace('T', ' ');
  }

  /** How far the track's zone is ahead of UTC. */
  zoneMs(atMs: number): number {
    return (this.zoneMinutes ?? -new Date(atMs).getTimezoneOffset()) * MINUTE_MS;
  }

  get hasJumped(): boolean {
    return Math.abs(Date.now() - performance.now() - this.skewMs) > MINUTE_MS;
  }

  date(atMs = this.now()): string {
    return this.local(atMs).slice(0, 10);
  }

  /** Call this now and then, and before a lap is dated. It returns by how much the host's date has jumped. */
  check(): number {
    const sleptMs = this.hasJumped ? this.noteSleep() : 0;
    const jumpMs = Date.now() - performance.now() - this.skewMs - sleptMs;
    this.skewMs += jumpMs + sleptMs;
    const hasJumped = Math.abs(jumpMs) > MINUTE_MS;
    if (hasJumped && this.source === 'set' && this.isSure) this.offsetMs -= jumpMs;
    else if (hasJumped) this.hostJumped(jumpMs);
    if (this.offsetMs !== 0 && (hasJumped || performance.now() - this.savedAtMs > HOUR_MS)) this.save();
    return hasJumped ? jumpMs : 0;
  }

  set({ atMs, zoneMinutes }: ReturnType<typeof parseDate>): void {
    // The system's own zone knows about summer time.
    this.zoneMinutes = zoneMinutes === -new Date(atMs).getTimezoneOffset() ? null : zoneMinutes;
    this.adopt('set', atMs - Date.now());
  }

  /** Returns a function that puts the clock back to how it runs now. */
  bookmark(): () => void {
    const { offsetMs, zoneMinutes, source, isSure } = this;
    return () => {
      Object.assign(this, { offsetMs, zoneMinutes, source, isSure });
      this.save();
    };
  }

  /** `offsetMs` is for a decoder's GPS time, and 0 for a host that follows a time server. */
  synchronise(offsetMs: number): void {
    if (this.source !== 'synchronised' || Math.abs(offsetMs - this.offsetMs) > MINUTE_MS)
      this.adopt('synchronised', offsetMs);
  }

  /** The decoder's clock shows that it is at least this late. */
  catchUp(atMs: number): void {
    if (!this.isSure && atMs > this.now()) this.adopt('decoder', atMs - Date.now());
  }

  /** Returns how long the host has slept since this was last asked. That time has really passed, and is no jump. */
  private noteSleep(): number {
    const before = this.asleepMs;
    this.asleepMs = uptime() * 1000 - performance.now();
    return Math.max(0, this.asleepMs - before);
  }

  private adopt(source: DateSource, offsetMs: number): void {
    const isWorthSaving = source === 'set' || Math.abs(offsetMs - this.offsetMs) > MINUTE_MS;
    this.source = source;
    this.offsetMs = Math.round(offsetMs);
    this.isSure = source !== 'decoder';
    if (isWorthSaving) this.save();
  }

  /** Somebody has corrected the host, so that much less is left to correct here. */
  private hostJumped(jumpMs: number): void {
    if (Math.sign(jumpMs) !== Math.sign(this.offsetMs)) return;
    this.offsetMs = Math.abs(jumpMs) < Math.abs(this.offsetMs) ? Math.round(this.offsetMs - jumpMs) : 0;
    if (this.offsetMs === 0) this.source = 'host';
  }

  private save(): void {
    const { offsetMs, zoneMinutes, source } = this;
    this.savedAtMs = performance.now();
    this.file.saveIfPossible({ offsetMs, hostMs: Date.now(), zoneMinutes, source });
  }
}
