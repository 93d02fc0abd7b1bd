import type { Socket } from 'node:net';
import { isFromThisMachine } from '../../base/access';
import { Problem } from '../../base/texts';
import { Client, type ClientListener } from './client';
import { Interpreter, type InterpreterHost } from './interpreter';
import { ListeningPort, MAX_CLIENTS } from './listening';
import type { ServerSettings } from './settings';

export interface ServerListener extends InterpreterHost {
  /** The server is listening, with this many clients. */
  serving(clients: number): void;
  cannotListen(problem: Problem): void;
  dropped(problem: Problem): void;
}

/** Accepts clients, and sends laps to those that listen. */
export class CommandServer {
  readonly interpreter: Interpreter;
  private readonly port: ListeningPort;
  private readonly clients = new Set<Client>();
  /** These clients have been turned away, and are about to be closed. */
  private readonly refused = new Set<Client>();
  private readonly clientListener: ClientListener;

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
    this.port = new ListeningPort(settings, {
      accept: (socket) => this.accept(socket),
      listening: () => listener.serving(0),
      cannotListen: (problem) => listener.cannotListen(problem),
    });
  }

  broadcast(lap: object): void {
    // All listeners get the same buffer, so that many stalled ones hold only one copy.
    let line: Buffer | undefined;
    for (const client of this.clients) {
      if (!client.listening) continue;
      line ??= Buffer.from(`${JSON.stringify(lap)}\n`);
      client.writeBytes(line);
    }
  }

  async close(): Promise<void> {
    const closed = this.port.close();
    this.interpreter.flow.close();
    for (const client of [...this.clients, ...this.refused]) client.destroy();
    await closed;
  }

  private accept(socket: Socket): void {
    const byAddress = this.isLocal(socket) ? 'local' : 'none';
    const access = this.settings.trustNetwork ? 'granted' : byAddress;
    const client = new Client(socket, access, this.clientListener);
    const admitted = this.makeRoom();
    (admitted ? this.clients : this.refused).add(client);
    socket.on('close', () => {
      this.refused.delete(client);
      if (this.clients.delete(client) && !this.port.isClosed) this.listener.serving(this.clients.size);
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
