import type { ServerResponse } from 'node:http';
import { finished } from 'node:stream/promises';
import type { Query } from '../http/exchange';

interface HttpIn {
  req?: { path?: string; query?: Record<string, unknown> };
  res?: { _res?: ServerResponse };
}

/** What a message from the stock http in node asks for; null for any other message. */
export function httpQuery(msg: object): Query | null {
  const { req, res } = msg as HttpIn;
  if (typeof req?.path !== 'string' || !res?._res) return null;
  const route = req.path.toLowerCase().split('/').findLast(Boolean) ?? '';
  return { route, parameters: req.query ?? {}, finished: finished(res._res).catch(() => undefined) };
}
