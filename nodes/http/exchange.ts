import type { IncomingMessage, ServerResponse } from 'node:http';

export interface Response {
  statusCode: number;
  headers: Record<string, string>;
  payload: Buffer;
}

export interface Query {
  /** The last part of the route's path. */
  route: string;
  parameters: Record<string, unknown>;
  /** Resolves when the response has been sent, or the client has gone. */
  finished: Promise<unknown>;
}

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  query: Query;
}

/** A handler that returns nothing has answered by itself. */
export type Handler = (exchange: Exchange) => Response | void | Promise<Response | void>;

export function respond(payload: Buffer, type: string, statusCode = 200): Response {
  const headers = {
    'Content-Type': `${type}; charset=utf-8`,
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  };
  return { statusCode, payload, headers };
}

export function json(value: unknown, statusCode?: number): Response {
  return respond(Buffer.from(JSON.stringify(value)), 'application/json', statusCode);
}
