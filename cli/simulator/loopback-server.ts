import { once } from 'node:events';
import { type AddressInfo, type Socket, createServer } from 'node:net';

const MAX_UNSENT_BYTES = 16_000_000;
/** A real decoder is reported to take this many clients. */
const MAX_CLIENTS = 4;

export type Loopback = `127.${string}`;

/** The simulator's socket. It listens on loopback only, so that made-up passings reach no other machine. */
export class LoopbackServer {
  readonly clients = new Set<Socket>();
  private readonly server = createServer({ noDelay: true });

  constructor(onClient: (socket: Socket) => void) {
    this.server.maxConnections = MAX_CLIENTS;
    this.server.on('connection', (socket) => {
      this.clients.add(socket);
      socket.on('error', () => socket.destroy()).on('close', () => this.clients.delete(socket));
      onClient(socket.resume());
    });
  }

  /** Port 0 takes a free one. Resolves to the port. */
  async listen(port = 0, host: Loopback = '127.0.0.1'): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  write(socket: Socket, bytes: Buffer): void {
    if (socket.writableLength > MAX_UNSENT_BYTES) socket.destroy();
    else if (socket.writable) socket.write(bytes);
  }

  cutLinks(): void {
    for (const socket of this.clients) socket.destroy();
  }

  async close(): Promise<void> {
    this.cutLinks();
    await new Promise((resolve) => this.server.close(resolve));
  }
}
