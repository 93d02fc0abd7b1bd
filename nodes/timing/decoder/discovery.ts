import { type Socket, createSocket } from 'node:dgram';
import { RecentMap } from '../../base/recent-map';
import { Problem, errorCode } from '../../base/texts';
import { P3Reader } from './p3-reader';
import { discoveryAddress } from './ports';

const MAX_DECODERS = 50;
const MAX_DATAGRAM_BYTES = 512;
/** A decoder announces itself about every 5 s. */
const GONE_MS = 20_000;
const RETRY_MS = 5000;

export interface Announcement {
  decoderId: string;
  host: string;
  /** This time is on the monotonic clock. */
  firstMs: number;
  lastMs: number;
}

/** The id in a datagram that is an intact status frame. */
export function announcedId(datagram: Buffer): string | null {
  let id: string | null = null;
  if (datagram.length > MAX_DATAGRAM_BYTES) return id;
  new P3Reader({
    record: (record) => {
      if (record.type === 'status') id = record.decoderId;
    },
    damaged: () => undefined,
  }).push(datagram);
  return id;
}

/** Listens for decoders for as long as somebody is interested. It never sends. */
export class Discovery {
  /** Why it cannot listen. */
  problem: Problem | null = null;
  private readonly table = new RecentMap<string, Announcement>(MAX_DECODERS);
  private readonly watchers = new Set<(heard: Announcement) => void>();
  private socket: Socket | undefined;
  private retryTimer: NodeJS.Timeout | undefined;

  get heard(): Announcement[] {
    const present = [...this.table.values()].filter(({ lastMs }) => performance.now() - lastMs < GONE_MS);
    return present.sort((a, b) => a.firstMs - b.firstMs);
  }

  /** Returns a function that stops the watching. */
  watch(watcher: (heard: Announcement) => void): () => void {
    if (this.watchers.size === 0) this.listen();
    this.watchers.add(watcher);
    return () => {
      if (this.watchers.delete(watcher) && this.watchers.size === 0) this.stop();
    };
  }

  private listen(): void {
    // Other timing software on this host may listen too.
    const socket = createSocket({ type: 'udp4', reuseAddr: true }).unref();
    this.socket = socket;
    const where = discoveryAddress();
    socket.on('message', (datagram, { address }) => this.hear(announcedId(datagram), address));
    socket.on('error', (error) => {
      if (this.socket !== socket) return;
      this.stop();
      this.problem = new Problem('discovery.cannotListen', { port: where.port, code: errorCode(error) });
      this.retryTimer = setTimeout(() => this.listen(), RETRY_MS).unref();
    });
    socket.bind(where, () => (this.problem = null));
  }

  private hear(decoderId: string | null, host: string): void {
    if (decoderId === null) return;
    const key = `${decoderId} ${host}`;
    const lastMs = performance.now();
    const before = this.table.get(key);
    const heard = {
      decoderId,
      host,
      lastMs,
      firstMs: before && lastMs - before.lastMs < GONE_MS ? before.firstMs : lastMs,
    };
    this.table.set(key, heard);
    for (const watcher of this.watchers) watcher(heard);
  }

  private stop(): void {
    clearTimeout(this.retryTimer);
    this.socket?.close();
    this.socket = undefined;
  }
}

/** One socket serves every node and dialog. */
export const discovery = new Discovery();
