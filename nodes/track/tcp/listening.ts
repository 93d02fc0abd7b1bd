import { type Server, type Socket, createServer } from 'node:net';
import { Problem, errorCode } from '../../base/texts';

export const MAX_CLIENTS = 100;
export const MAX_UNSENT_BYTES = 1024 * 1024;
const RETRY_MS = 5000;

export interface PortListener {
  accept(socket: Socket): void;
  listening(): void;
  cannotListen(problem: Problem): void;
}

/** A TCP port that is tried again for ever while it cannot be had. */
export class ListeningPort {
  isClosed = false;
  private readonly server: Server;
  private retryTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly address: { host: string; port: number },
    private readonly listener: PortListener,
  ) {
    const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };
    this.server = createServer(options, (socket) => listener.accept(socket));
    this.server.on('listening', () => (this.isClosed ? this.server.close() : listener.listening()));
    this.server.on('error', (error) => this.failed(errorCode(error)));
    this.listen();
  }

  /** Resolves once its owner has closed the connections. */
  close(): Promise<unknown> {
    this.isClosed = true;
    clearTimeout(this.retryTimer);
    return new Promise((resolve) => this.server.close(resolve));
  }

  private listen(): void {
    this.server.listen({ port: this.address.port, host: this.address.host || undefined });
  }

  private failed(code: string): void {
    // An error on a listening server is one connection that could not be accepted.
    if (this.isClosed || this.server.listening) return;
    const { port } = this.address;
    this.retryTimer = setTimeout(() => this.listen(), RETRY_MS);
    this.listener.cannotListen(
      new Problem(code === 'EADDRINUSE' ? 'server.portInUse' : 'server.cannotListen', { port, code }),
    );
  }
}
