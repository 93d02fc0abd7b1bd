import { Socket } from 'node:net';
import { Problem, errorCode } from '../../base/texts';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 5000;
const CONNECT_TIMEOUT_MS = 5000;
const MAX_UNSENT_BYTES = 64 * 1024;

export interface Address {
  host: string;
  port: number;
}

export interface LinkSettings extends Address {
  /** Seconds without a status record after which the link counts as dead; 0 for never. */
  watchdog: number;
}

export interface LinkListener {
  /** Where the address is not fixed, this gives the one to try next, or says why there is none yet. */
  aim?(): Address | Problem;
  opened(): void;
  data(chunk: Buffer): void;
  /** This is called for every attempt that fails, and for every connection that ends. */
  closed(cause: Problem): void;
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

function describeError(code: string, address: string): Problem {
  if (code === 'ECONNREFUSED') return new Problem('link.refused', { address });
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return new Problem('link.unknownHost', { address });
  return new Problem('link.failed', { address, code });
}

/** A TCP connection to the decoder that is made again for ever. */
export class Link {
  private socket: Socket | undefined;
  /** The connect time-out, the watchdog or the wait for the next attempt: only one applies at a time. */
  private timer: NodeJS.Timeout | undefined;
  private restTimer: NodeJS.Timeout | undefined;
  private retryMs = FIRST_RETRY_MS;
  /** The address of the last attempt. */
  address: string;

  constructor(
    private settings: LinkSettings,
    private readonly listener: LinkListener,
    private readonly createSocket: () => Socket = () => new Socket(),
  ) {
    this.address = formatAddress(settings);
  }

  connect(): void {
    const target = this.listener.aim?.() ?? this.settings;
    if (target instanceof Problem) {
      this.retryMs = FIRST_RETRY_MS;
      return this.drop(target);
    }
    const address = formatAddress(target);
    const socket = this.createSocket();
    this.address = address;
    this.socket = socket;
    const drop = (cause: Problem): void => {
      if (this.socket === socket) this.drop(cause);
    };
    this.after(CONNECT_TIMEOUT_MS, () => drop(new Problem('link.noAnswer', { address })));
    socket.on('error', (error) => drop(describeError(errorCode(error), address)));
    socket.on('close', () => drop(new Problem('link.closed', { address })));
    socket.on('data', (chunk) => this.listener.data(chunk));
    socket.connect({ host: target.host, port: target.port }, () => {
      socket.setNoDelay(true).setKeepAlive(true, 10_000);
      this.armWatchdog();
      this.listener.opened();
    });
  }

  /** Returns false if these settings need another connection. */
  adopt(settings: LinkSettings): boolean {
    if (formatAddress(settings) !== formatAddress(this.settings)) return false;
    const hasChanged = settings.watchdog !== this.settings.watchdog;
    this.settings = settings;
    if (hasChanged && this.socket && !this.socket.connecting) this.armWatchdog();
    return true;
  }

  /** Call this for each status record. */
  heardStatus(): void {
    if (!this.socket) return;
    this.retryMs = FIRST_RETRY_MS;
    this.armWatchdog();
  }

  /** Call this for each passing. It shows that the link works, so a later cut is retried at once. */
  heardPassing(): void {
    this.retryMs = FIRST_RETRY_MS;
  }

  /** Stops reading for a while, so that what comes meanwhile waits in the network. Under a millisecond is no rest. */
  rest(durationMs: number): void {
    const { socket } = this;
    if (!socket || durationMs < 1) return;
    socket.pause();
    this.restTimer = setTimeout(() => socket.resume(), durationMs);
  }

  write(bytes: Buffer): void {
    if (this.socket && this.socket.writableLength < MAX_UNSENT_BYTES) this.socket.write(bytes);
  }

  close(): void {
    clearTimeout(this.timer);
    clearTimeout(this.restTimer);
    const { socket } = this;
    this.socket = undefined;
    socket?.destroy();
  }

  private armWatchdog(): void {
    const seconds = this.settings.watchdog;
    if (seconds === 0) clearTimeout(this.timer);
    else this.after(seconds * 1000, () => this.drop(new Problem('link.silent', { address: this.address, seconds })));
  }

  /** Ends this connection, and tries again. */
  drop(cause: Problem): void {
    this.close();
    this.after(this.retryMs, () => this.connect());
    this.retryMs = Math.min(this.retryMs * 2, LAST_RETRY_MS);
    this.listener.closed(cause);
  }

  private after(delayMs: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, delayMs);
  }
}
