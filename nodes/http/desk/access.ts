import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import { RecentMap } from '../../base/recent-map';
import { text } from '../../base/texts';
import { SnapshotFile } from '../../storage/snapshot-file';
import type { JournalWriter } from '../../storage/writer';
import { Slot } from '../../track/slots';
import { Logins } from '../../track/tcp/logins';
import { Refusal } from '../refusal';

const MAX_TOKENS = 100;
const FAILURES_PER_ADDRESS = 5;
/** A stranger on the Wi-Fi can take one address after another. */
const FAILURES_PER_MINUTE = 30;
const TICKET_MS = 5 * 60_000;
/** Backups leave this file out. */
export const LOGINS_FILE = 'logins.jsonl';

const savedSchema = v.object({ salt: v.string(), check: v.string(), tokens: v.array(v.string()) });
const hash = (...parts: string[]): string => createHash('sha256').update(parts.join('\n')).digest('base64url');
const secret = (): string => randomBytes(24).toString('base64url');

type Saved = v.InferOutput<typeof savedSchema>;

/** amb-track fills this slot. All boards of a track share it, so that a second board gives no more guesses. */
export const ACCESS = new Slot<Access>();

/** Knows who may change things on a track. Only hashes are stored. */
export class Access {
  private saved: Saved = { salt: secret(), check: '', tokens: [] };
  private logins = new Logins('');
  private password: string | undefined;
  private failedAtMs: number[] = [];
  private readonly tickets = new RecentMap<string, number>(10);
  private readonly file: SnapshotFile<Saved>;

  constructor(
    folder: string,
    private readonly writer: JournalWriter,
  ) {
    this.file = new SnapshotFile(writer, join(folder, LOGINS_FILE), 'logins', savedSchema);
    try {
      this.saved = this.file.read() ?? this.saved;
    } catch {
      // If the file cannot be read, everybody logs in again.
    }
  }

  /** With no password the desk stays shut. */
  get hasPassword(): boolean {
    return Boolean(this.password);
  }

  /** Throws unless the token or the password is right. A token is never slowed down. */
  admit(address: string, { token, password }: { token?: string; password?: string }): void {
    if (!this.hasPassword) throw new Refusal(401, text('desk.shut'));
    if (token && this.saved.tokens.includes(hash(token))) return;
    if (!password) throw new Refusal(401, text('desk.logIn'));
    this.failedAtMs = this.failedAtMs.filter((atMs) => performance.now() - atMs < 60_000);
    const outcome =
      this.failedAtMs.length < FAILURES_PER_MINUTE ? this.logins.attempt(address, password.trim()) : 'locked';
    if (outcome === 'accepted') return;
    if (outcome === 'locked') throw new Refusal(429, text('desk.locked'));
    this.failedAtMs.push(performance.now());
    throw new Refusal(401, text('desk.wrongPassword'));
  }

  async newToken(): Promise<string> {
    const token = secret();
    await this.save([...this.saved.tokens.slice(1 - MAX_TOKENS), hash(token)]);
    return token;
  }

  revoke(token: string): Promise<void> {
    return this.save(this.saved.tokens.filter((each) => each !== hash(token)));
  }

  /** A download cannot carry a header, so it gets a ticket. That serves for a while, since some phones ask twice. */
  newTicket(): string {
    const ticket = secret();
    this.tickets.set(ticket, performance.now());
    return ticket;
  }

  checkTicket(ticket: string): void {
    const ageMs = performance.now() - (this.tickets.get(ticket) ?? -Infinity);
    if (ageMs > TICKET_MS) throw new Refusal(401, text('desk.logIn'));
  }

  /** A password that has changed ends every login. */
  usePassword(password: string): void {
    if (password === this.password) return;
    this.password = password;
    this.logins = new Logins(password, FAILURES_PER_ADDRESS);
    this.tickets.clear();
    const check = hash(this.saved.salt, password);
    if (check === this.saved.check) return;
    this.saved.check = check;
    if (this.saved.tokens.length > 0) void this.save([]);
  }

  /** A failing disk must not keep a marshal out, so this waits for it briefly, and never rejects. */
  private async save(tokens: string[]): Promise<void> {
    this.saved = { ...this.saved, tokens };
    this.file.saveIfPossible(this.saved);
    await this.writer.storedOrNot();
  }
}
