import type { IncomingMessage, ServerResponse } from 'node:http';

const MAX_FILE_NAME = 70;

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

/** The header that names a download. The name may be a user's text, of which only letters and digits are kept. */
export function downloadHeader(name: string, extension: string): string {
  const wordsOf = (pattern: RegExp): string =>
    [...(name.match(pattern) ?? []).join('-')].slice(0, MAX_FILE_NAME).join('');
  const plain = `${wordsOf(/[\w.]+/g)}.${extension}`;
  const full = `${wordsOf(/[\p{L}\p{M}\p{N}_.]+/gu)}.${extension}`;
  const inUnicode = full === plain ? '' : `; filename*=UTF-8''${encodeURIComponent(full)}`;
  return `attachment; filename="${plain}"${inUnicode}`;
}

export function asDownload(response: Response, name: string, extension: string): Response {
  response.headers['Content-Disposition'] = downloadHeader(name, extension);
  return response;
}

export function json(value: unknown, statusCode?: number): Response {
  return respond(Buffer.from(JSON.stringify(value)), 'application/json', statusCode);
}
