import type { Live, Patch } from '../../nodes/contract/live';
import { applyPatch } from './patch';

/** The timer sends something every 2 s. */
const SILENT_MS = 5000;
const RETRY_MS = 1000;
/** One attempt is given this long, for a slow network, while newer ones look for a network that has come back. */
const PATIENCE_MS = 15_000;
const ASK_WHY_MS = 5000;
const TOO_MANY_REQUESTS = 429;

export interface Connection {
  live: Live | null;
  state: 'starting' | 'live' | 'lost' | 'full';
  /** Counts the streams. Laps may have been missed between two of them. */
  streams: number;
}

/** Follows the timer's event stream, for ever. Each new stream begins with the whole state. */
export class Follower {
  private connection: Connection = { live: null, state: 'starting', streams: 0 };
  private source: EventSource | undefined;
  private attempts: { source: EventSource; atMs: number }[] = [];
  private heardAtMs = -Infinity;
  private askedAtMs = -Infinity;
  private troubledAtMs = performance.now();

  /** `isNeededUnseen`: it stays connected while the page is hidden. */
  constructor(
    private readonly show: (connection: Connection) => void,
    private readonly isNeededUnseen: () => boolean,
  ) {
    // A phone that was locked holds a stream that looks open.
    const wake = (): void => {
      this.heardAtMs = -Infinity;
      this.troubledAtMs = performance.now();
      this.check();
    };
    document.addEventListener('visibilitychange', wake);
    window.addEventListener('online', wake);
    setInterval(() => this.check(), RETRY_MS);
    this.check();
  }

  private check(): void {
    const now = performance.now();
    if (document.hidden && !this.isNeededUnseen()) {
      // A browser has six connections to a host for all its tabs.
      this.source?.close();
      return this.endAttempts(() => true);
    }
    if (now - this.heardAtMs < SILENT_MS) return;
    if (this.connection.state !== 'full' && now - this.troubledAtMs > 1.5 * RETRY_MS) this.update({ state: 'lost' });
    this.endAttempts(({ atMs }, index) => index > 0 || now - atMs > PATIENCE_MS);
    this.attempt();
  }

  private attempt(): void {
    const source = new EventSource('events');
    this.attempts.push({ source, atMs: performance.now() });
    source.onmessage = ({ data }: MessageEvent<string>) => this.receive(source, JSON.parse(data) as Patch);
    source.onerror = () => {
      const wasRefused = source.readyState === EventSource.CLOSED;
      source.close();
      this.endAttempts((attempt) => attempt.source === source);
      if (source === this.source) {
        this.heardAtMs = -Infinity;
        this.troubledAtMs = performance.now();
      }
      if (wasRefused) this.askWhy();
    };
  }

  private receive(source: EventSource, patch: Patch): void {
    const isNew = source !== this.source;
    if (isNew) this.source?.close();
    this.source = source;
    this.heardAtMs = performance.now();
    this.attempts = this.attempts.filter((attempt) => attempt.source !== source);
    this.endAttempts(() => true);
    const { live, state, streams } = this.connection;
    if (!patch.set && state === 'live') return;
    this.update({ live: applyPatch(isNew ? null : live, patch), state: 'live', streams: streams + Number(isNew) });
  }

  /** An EventSource does not tell why it was refused. */
  private askWhy(): void {
    if (performance.now() - this.askedAtMs < ASK_WHY_MS) return;
    this.askedAtMs = performance.now();
    const show = (isFull: boolean): void => {
      if (performance.now() - this.heardAtMs > SILENT_MS) this.update({ state: isFull ? 'full' : 'lost' });
    };
    fetch('events', { method: 'HEAD', credentials: 'same-origin' }).then(
      ({ status }) => show(status === TOO_MANY_REQUESTS),
      () => show(false),
    );
  }

  private endAttempts(isOver: (attempt: Follower['attempts'][number], index: number) => boolean): void {
    const over = this.attempts.filter(isOver);
    for (const { source } of over) source.close();
    this.attempts = this.attempts.filter((attempt) => !over.includes(attempt));
  }

  private update(changes: Partial<Connection>): void {
    this.connection = { ...this.connection, ...changes };
    this.show(this.connection);
  }
}
