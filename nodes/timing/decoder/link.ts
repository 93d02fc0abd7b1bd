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
  /** Seconds without a status or a passing after which the link counts as dead; 0 for never. */
  watchdog: number;
}

export interface LinkListener {
  /** Where the address is not fixed, this gives the one to try next, or says why there is none yet. */
  aim?(): Address | Problem;
  /** A decoder that sends no status is silent whenever the track is empty, so only a new connection can test its link. */
  isSilentByNature?(): boolean;
  /** `isRenewal` says that the connection before it was not known to have failed. */
  opened(isRenewal: boolean): void;
  data(chunk: Buffer): void;
  /** This is called for every attempt that fails, and for every connection that ends. */
  closed(cause: Problem): void;
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Whether a failure's key says that nothing at all answered at the address. */
export const isUnanswered = (key: string): boolean => key === 'link.noAnswer' || key === 'link.failed';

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
  host: string;

  constructor(
    private settings: LinkSettings,
    private readonly listener: LinkListener,
    private readonly createSocket: () => Socket = () => new Socket(),
  ) {
    this.address = formatAddress(settings);
    this.host = settings.host;
  }

  connect(isRenewal = false): void {
    const target = this.listener.aim?.() ?? this.settings;
    if (target instanceof Problem) {
      this.retryMs = FIRST_RETRY_MS;
      return this.drop(target);
    }
    const address = formatAddress(target);
    const socket = this.createSocket();
    this.address = address;
    this.host = target.host;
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
      this.listener.opened(isRenewal);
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

  /** Call this for each status and each passing. It shows that the link works, so a later cut is retried at once. */
  heard(): void {
    if (!this.socket) return;
    this.retryMs = FIRST_RETRY_MS;
    if (this.settings.watchdog > 0) this.timer?.refresh();
  }

  /** Makes a new connection at once. That is no outage, unless it fails. */
  renew(): void {
    this.close();
    this.connect(true);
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
    else this.after(seconds * 1000, () => this.fellSilent(seconds));
  }

  private fellSilent(seconds: number): void {
    if (this.listener.isSilentByNature?.()) this.renew();
    else this.drop(new Problem('link.silent', { address: this.address, seconds }));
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
