import { type Server, type Socket, createServer } from 'node:net';
import { isFromThisMachine } from '../shared/access';
import { Problem, errorCode } from '../shared/texts';
import { Client, type ClientListener } from './client';
import { Interpreter, type InterpreterListener } from './interpreter';
import type { ServerSettings } from './settings';

const MAX_CLIENTS = 100;
const RETRY_MS = 5000;

export interface ServerListener extends InterpreterListener {
  /** The server is listening, with this many clients. */
  serving(clients: number): void;
  cannotListen(problem: Problem): void;
  dropped(problem: Problem): void;
}

/** Accepts clients, and sends laps to those that listen. */
export class CommandServer {
  readonly interpreter: Interpreter;
  private readonly server: Server;
  private readonly clients = new Set<Client>();
  /** Turned away, and about to be closed. */
  private readonly refused = new Set<Client>();
  private readonly clientListener: ClientListener;
  private retryTimer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly settings: ServerSettings,
    private readonly listener: ServerListener,
    private readonly isLocal: (socket: Socket) => boolean = isFromThisMachine,
  ) {
    this.interpreter = new Interpreter(settings, listener);
    this.clientListener = {
      line: (client, text) => this.interpreter.run(client, text),
      stalled: ({ address }) => listener.dropped(new Problem('server.stalled', { address })),
    };
    const options = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };
    this.server = createServer(options, (socket) => this.accept(socket));
    this.server.on('listening', () => (this.closed ? this.server.close() : listener.serving(0)));
    this.server.on('error', (error) => this.failed(errorCode(error)));
    this.listen();
  }

  broadcast(lap: object): void {
    // One buffer for all, so that many stalled listeners hold one copy.
    let line: Buffer | undefined;
    for (const client of this.clients)
      if (client.listening) client.writeBytes((line ??= Buffer.from(`${JSON.stringify(lap)}\n`)));
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retryTimer);
    this.interpreter.close();
    for (const client of [...this.clients, ...this.refused]) client.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private listen(): void {
    this.server.listen({ port: this.settings.port, host: this.settings.host || undefined });
  }

  private failed(code: string): void {
    // An error on a listening server is one connection that could not be accepted.
    if (this.closed || this.server.listening) return;
    const { port } = this.settings;
    this.retryTimer = setTimeout(() => this.listen(), RETRY_MS);
    this.listener.cannotListen(
      new Problem(code === 'EADDRINUSE' ? 'server.portInUse' : 'server.cannotListen', { port, code }),
    );
  }

  private accept(socket: Socket): void {
    const access = this.settings.trustNetwork ? 'granted' : this.isLocal(socket) ? 'local' : 'none';
    const client = new Client(socket, access, this.clientListener);
    const admitted = this.makeRoom();
    (admitted ? this.clients : this.refused).add(client);
    socket.on('close', () => {
      this.refused.delete(client);
      if (this.clients.delete(client) && !this.closed) this.listener.serving(this.clients.size);
    });
    if (admitted) return this.listener.serving(this.clients.size);
    client.close(`ERR too many clients; the limit is ${MAX_CLIENTS}`);
    if (this.refused.size > MAX_CLIENTS) client.destroy();
  }

  // A listener that has gone looks half-closed until the next lap is sent, and must not keep a new one out.
  private makeRoom(): boolean {
    if (this.clients.size < MAX_CLIENTS) return true;
    const ended = [...this.clients].find((client) => client.hasEnded);
    ended?.destroy();
    return ended !== undefined && this.clients.delete(ended);
  }
}
