// What the guard needs of @flowfuse/node-red-dashboard and its Socket.IO server. None of it is a public interface.

export interface Widget {
  type: string;
  props: { className?: unknown };
}

export interface Page {
  id: string;
  name?: string;
  path?: string;
}

export interface Connection {
  transport: { writable: boolean };
  on(event: 'packetCreate', listener: (packet: { data?: string | Buffer }) => void): void;
  on(event: 'flush' | 'close', listener: () => void): void;
  close(discard?: boolean): void;
}

export interface Socket {
  conn: Connection;
  connected: boolean;
  use(middleware: (packet: unknown[]) => void): void;
  listeners(event: string): ((...values: unknown[]) => unknown)[];
}

export interface Server {
  engine: { clientsCount: number; on(event: 'connection', listener: (connection: Connection) => void): void };
  sockets: { sockets: Map<string, Socket> };
  use(middleware: (socket: Socket, next: () => void) => void): void;
}

/** A running ui-base node. */
export interface Site {
  uiShared: { ioServer: Server };
  ui: { widgets: Map<string, Widget>; pages: Map<string, Page> };
  stores: { data: { get(id: string): unknown; clear(id: string): void } };
}

type Loose<T> = { [K in keyof T]?: Loose<T[K]> } | null | undefined;

export function isSite(node: unknown): node is Site {
  const { uiShared, ui, stores } = (node as Loose<Site>) ?? {};
  const server = uiShared?.ioServer;
  const tables = [server?.sockets?.sockets, ui?.widgets, ui?.pages];
  const functions = [server?.use, server?.engine?.on, stores?.data?.get, stores?.data?.clear];
  return tables.every((table) => table instanceof Map) && functions.every((each) => typeof each === 'function');
}
