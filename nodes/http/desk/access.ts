import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import { RecentMap } from '../../base/recent-map';
import { text } from '../../base/texts';
import { type Journal, readSnapshot } from '../../storage/journal';
import { Logins } from '../../track/tcp/logins';
import type { Track } from '../../track/track';
import { Denial } from './requests';

const MAX_TOKENS = 100;
const FAILURES_PER_ADDRESS = 5;
/** A stranger on the Wi-Fi can take one address after another. */
const FAILURES_PER_MINUTE = 30;
const TICKET_MS = 60_000;
/** Backups leave this file out. */
export const LOGINS_FILE = 'logins.jsonl';

const savedSchema = v.object({ salt: v.string(), check: v.string(), tokens: v.array(v.string()) });
const hash = (...parts: string[]): string => createHash('sha256').update(parts.join('\n')).digest('base64url');
const secret = (): string => randomBytes(24).toString('base64url');

/** Who may change things on a track. Only hashes are stored. */
export class Access {
  private static readonly known = new WeakMap<Track, Access>();
  private saved: v.InferOutput<typeof savedSchema>;
  private logins = new Logins('');
  private password: string | undefined;
  private failedAtMs: number[] = [];
  private readonly tickets = new RecentMap<string, number>(10);
  private readonly journal: Journal;

  /** All boards of a track share one, so that a second gives no more guesses. */
  static of(track: Track): Access {
    const access = Access.known.get(track) ?? new Access(track);
    Access.known.set(track, access);
    access.followPassword();
    return access;
  }

  private constructor(private readonly track: Track) {
    this.journal = { path: join(track.folder, LOGINS_FILE), header: { kind: 'logins' } };
    this.saved = { salt: secret(), check: '', tokens: [] };
    try {
      this.saved = readSnapshot(this.journal, savedSchema, undefined) ?? this.saved;
    } catch {
      // Everybody logs in again.
    }
  }

  /** Throws unless the token or the password is right. A token is never slowed down. */
  admit(address: string, { token, password }: { token?: string; password?: string }): void {
    if (this.password === '') throw new Denial(401, text('desk.shut'));
    if (token && this.saved.tokens.includes(hash(token))) return;
    if (!password) throw new Denial(401, text('desk.logIn'));
    this.failedAtMs = this.failedAtMs.filter((atMs) => performance.now() - atMs < 60_000);
    const outcome =
      this.failedAtMs.length < FAILURES_PER_MINUTE ? this.logins.attempt(address, password.trim()) : 'locked';
    if (outcome === 'accepted') return;
    if (outcome === 'locked') throw new Denial(429, text('desk.locked'));
    this.failedAtMs.push(performance.now());
    throw new Denial(401, text('desk.wrongPassword'));
  }

  async newToken(): Promise<string> {
    const token = secret();
    await this.save([...this.saved.tokens.slice(1 - MAX_TOKENS), hash(token)]);
    return token;
  }

  revoke(token: string): Promise<void> {
    return this.save(this.saved.tokens.filter((each) => each !== hash(token)));
  }

  /** A download cannot carry a header, so it gets a ticket that serves once. */
  newTicket(): string {
    const ticket = secret();
    this.tickets.set(ticket, performance.now());
    return ticket;
  }

  redeem(ticket: string): void {
    const ageMs = performance.now() - (this.tickets.get(ticket) ?? -Infinity);
    this.tickets.delete(ticket);
    if (ageMs > TICKET_MS) throw new Denial(401, text('desk.logIn'));
  }

  private followPassword(): void {
    const { password } = this.track;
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
    const { writer } = this.track.memory;
    this.saved = { ...this.saved, tokens };
    if (writer.hasRoom) writer.supersede(this.journal, this.saved);
    await writer.storedOrNot();
  }
}
