import { EventFilter } from './events';
import type { Connection, Server, Site, Socket } from './insides';

const MAX_CONNECTIONS = 300;
/** A browser opens one. A script could open thousands, and each is sent the whole site. */
const MAX_SOCKETS_PER_CONNECTION = 5;
const MAX_UNSENT_BYTES = 48_000_000;
const CHECK_EVERY_BYTES = 1_000_000;

interface Traffic {
  sockets: number;
  queued: number;
  /** Handed to the network, which may not have taken it. */
  flushed: number;
}

/** Stands between browsers and the dashboard's listeners, which trust them. */
export class DashboardGuard {
  private readonly filter = new EventFilter(() => this.sites);
  private readonly servers = new WeakSet<Server>();
  private readonly traffic = new Map<Connection, Traffic>();
  private sites: Site[] = [];
  private uncheckedBytes = 0;

  /** Call this after each deploy. */
  protect(sites: Site[]): void {
    this.sites = sites;
    for (const server of sites.map(({ uiShared }) => uiShared.ioServer)) {
      if (this.servers.has(server)) continue;
      this.servers.add(server);
      server.engine.on('connection', (connection) => {
        if (server.engine.clientsCount > MAX_CONNECTIONS) connection.close(true);
        else this.meter(connection);
      });
      server.use((socket, next) => {
        const traffic = this.traffic.get(socket.conn);
        if (!traffic || ++traffic.sockets > MAX_SOCKETS_PER_CONNECTION) return socket.conn.close(true);
        this.intercept(socket);
        next();
      });
      for (const socket of server.sockets.sockets.values()) {
        this.meter(socket.conn);
        this.intercept(socket);
      }
    }
  }

  // The listeners are called from here, not by Socket.IO, where one that throws or rejects would end the process.
  private intercept(socket: Socket): void {
    const dispatch = async ([event, ...values]: unknown[]): Promise<void> => {
      if (typeof event !== 'string' || !socket.connected) return;
      const admitted = this.filter.admit(event, values);
      if (admitted) await Promise.all(socket.listeners(event).map(async (listener) => await listener(...admitted)));
    };
    socket.use((packet) => void dispatch(packet).catch(() => undefined));
  }

  private meter(connection: Connection): void {
    const traffic: Traffic = { sockets: 0, queued: 0, flushed: 0 };
    this.traffic.set(connection, traffic);
    connection.on('close', () => this.traffic.delete(connection));
    connection.on('flush', () => {
      traffic.flushed = traffic.queued;
      traffic.queued = 0;
    });
    connection.on('packetCreate', ({ data }) => {
      // An empty packet takes memory too.
      const bytes = (data?.length ?? 0) + 100;
      traffic.queued += bytes;
      this.uncheckedBytes += bytes;
      if (this.uncheckedBytes > CHECK_EVERY_BYTES) this.dropStalled();
    });
  }

  /** A browser can ask for a widget's last message again and again, and never read the answers. */
  private dropStalled(): void {
    this.uncheckedBytes = 0;
    const backlogs = [...this.traffic].map(([connection, { queued, flushed }]) => ({
      connection,
      bytes: queued + (connection.transport.writable ? 0 : flushed),
    }));
    let total = backlogs.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { connection, bytes } of backlogs.sort((a, b) => b.bytes - a.bytes)) {
      if (total <= MAX_UNSENT_BYTES) return;
      total -= bytes;
      connection.close(true);
    }
  }
}
