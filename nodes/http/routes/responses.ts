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

/** One that returns nothing has answered by itself. */
export type Handler = (exchange: Exchange) => Response | void | Promise<Response | void>;

export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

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

/** `name` must be safe in a header. */
export function csvFile(payload: Buffer, name: string): Response {
  const response = respond(payload, 'text/csv');
  response.headers['Content-Disposition'] = `attachment; filename="${name}.csv"`;
  return response;
}

/** The answer on every route of a node that could not start. */
export function unavailable(cause: string): Response {
  return json({ ok: false, error: cause, store: { ok: false, cause } }, 503);
}

export function parameter({ parameters }: Query, name: string, maxLength = 80): string {
  const value = parameters[name] ?? '';
  if (typeof value !== 'string' || value.length > maxLength)
    throw new Refusal(400, `${name} must be given once, as a short text`);
  return value;
}

/** Whether a CSV is to have semicolons and a decimal comma. */
export function wantsGerman(query: Query): boolean {
  const locale = parameter(query, 'locale');
  if (!['', 'en', 'de', 'ja'].includes(locale)) throw new Refusal(400, 'locale must be en, de or ja');
  return locale === 'de';
}
