import { readLabel, slug } from '../session/labels';
import type { StoredLap } from '../session/session-files';
import type { Sessions } from '../session/sessions';
import { forEachSlowly } from '../shared/slowly';
import { asProblem, asStatus } from '../shared/texts';
import { Board } from './board';
import { LapsCsv } from './laps-csv';
import type { Reports, Translate } from './reports';

const MAX_WAITING_READS = 30;
const MAX_UNSENT_BYTES = 32_000_000;
const PIECE_CHARS = 64 * 1024;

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

class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

function respond(payload: Buffer, type: string, statusCode = 200): Response {
  return {
    statusCode,
    payload,
    headers: {
      'Content-Type': `${type}; charset=utf-8`,
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
    },
  };
}

const json = (value: unknown, statusCode?: number): Response =>
  respond(Buffer.from(JSON.stringify(value)), 'application/json', statusCode);

/** The answer on every route of a node that could not start. */
export function unavailable(cause: string): Response {
  return json({ ok: false, error: cause, store: { ok: false, cause } }, 503);
}

function parameter({ parameters }: Query, name: string): string {
  const value = parameters[name] ?? '';
  if (typeof value !== 'string' || value.length > 80)
    throw new Refusal(400, `${name} must be given once, as a short text`);
  return value;
}

/** Answers the read-only HTTP routes. Files are read one request at a time, and never hold up a live lap. */
export class Routes {
  private lastRead: Promise<unknown> = Promise.resolve();
  private waitingReads = 0;
  private unsentBytes = 0;

  constructor(
    private readonly sessions: Sessions,
    private readonly reports: Reports,
    private readonly translate: Translate,
  ) {}

  /** Never rejects. */
  async answer(query: Query): Promise<Response> {
    try {
      return await this.route(query);
    } catch (error) {
      if (error instanceof Refusal) return json({ error: error.message }, error.statusCode);
      return json({ error: this.translate(asStatus(asProblem(error))) }, 500);
    }
  }

  private async route(query: Query): Promise<Response> {
    const { store } = this.reports.health();
    if (query.route !== 'health' && this.sessions.isUnreadable) return unavailable(store.cause ?? '');
    switch (query.route) {
      case 'health': {
        const health = this.reports.health();
        return json(health, health.ok ? 200 : 503);
      }
      case 'sessions':
        return json([...new Set([this.sessions.current.label, ...this.sessions.history.sessions.toReversed()])]);
      case 'records':
        return json(this.reports.records());
      case 'board':
        return json(this.reports.board(await this.board(this.label(query))));
      case 'driver': {
        const runner = (await this.board(this.label(query))).runners.get(parameter(query, 'transponder'));
        if (!runner) throw new Refusal(404, 'that transponder has no lap in the session');
        return json(this.reports.driver(runner));
      }
      case 'laps':
        return respond(
          await this.laps(query, ['[', ']'], (lap, index) => (index > 0 ? ',' : '') + JSON.stringify(lap)),
          'application/json',
        );
      case 'laps.csv':
        return this.csv(query);
      default:
        throw new Refusal(404, 'no such route');
    }
  }

  private label(query: Query): string {
    const current = this.sessions.current.label;
    const label = readLabel(parameter(query, 'session')) || current;
    if (label !== current && !this.sessions.history.sessions.includes(label) && !this.sessions.files.exists(label))
      throw new Refusal(404, 'no such session');
    return label;
  }

  private async csv(query: Query): Promise<Response> {
    const locale = parameter(query, 'locale');
    if (!['', 'en', 'de', 'ja'].includes(locale)) throw new Refusal(400, 'locale must be en, de or ja');
    const csv = new LapsCsv(locale === 'de');
    const response = respond(
      await this.laps(query, [csv.head, ''], (lap) => csv.row(lap, this.reports.who(lap.transponder).class)),
      'text/csv',
    );
    response.headers['Content-Disposition'] = `attachment; filename="laps-${slug(this.label(query))}.csv"`;
    return response;
  }

  private async board(label: string): Promise<Board> {
    if (label === this.sessions.current.label) return this.sessions.current.board;
    const board = new Board();
    await this.inTurn(() =>
      forEachSlowly(this.sessions.files.entries(label), ({ lap, struck }) => board.add(lap, struck)),
    );
    return board;
  }

  /** The session's laps that are not struck out, each as `format` writes it. */
  private laps(
    query: Query,
    [head, tail]: [string, string],
    format: (lap: StoredLap, index: number) => string,
  ): Promise<Buffer> {
    const label = this.label(query);
    return this.inTurn(async () => {
      if (this.unsentBytes > MAX_UNSENT_BYTES) throw new Refusal(503, 'other downloads are under way; try again');
      const pieces: Buffer[] = [];
      let [piece, index] = [head, 0];
      await forEachSlowly(this.sessions.files.entries(label), ({ lap, struck }) => {
        if (!struck) piece += format({ ...lap, driver: this.reports.who(lap.transponder).driver }, index++);
        if (piece.length < PIECE_CHARS) return;
        pieces.push(Buffer.from(piece));
        piece = '';
      });
      const body = Buffer.concat([...pieces, Buffer.from(piece + tail)]);
      const { length } = body;
      this.unsentBytes += length;
      void query.finished.then(() => (this.unsentBytes -= length));
      return body;
    });
  }

  private inTurn<T>(read: () => Promise<T>): Promise<T> {
    if (this.waitingReads >= MAX_WAITING_READS) throw new Refusal(503, 'too many requests are waiting; try again');
    this.waitingReads++;
    const result = this.lastRead.then(read).finally(() => this.waitingReads--);
    this.lastRead = result.catch(() => undefined);
    return result;
  }
}
