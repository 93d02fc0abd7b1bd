import { asProblem, asStatus } from '../../base/texts';
import { slug } from '../../club/sessions/labels';
import type { Logbook } from '../../club/sessions/logbook';
import { type StoredLap, driverKey } from '../../club/standings/lap';
import { Archive } from './archive';
import { LapsCsv } from './laps-csv';
import { Reports, type Translate } from './reports';
import {
  type Query,
  Refusal,
  type Response,
  csvFile,
  json,
  parameter,
  respond,
  unavailable,
  wantsGerman,
} from './responses';

const MAX_UNSENT_BYTES = 32_000_000;
const PIECE_CHARS = 64 * 1024;
export const MAX_KEY_LENGTH = 400;
export const RELEASED_ROUTES = ['laps', 'laps.csv', 'board', 'health', 'driver', 'sessions', 'records'];

export function failure(error: unknown, translate: Translate): Response {
  if (error instanceof Refusal) return json({ error: error.message }, error.statusCode);
  return json({ error: translate(asStatus(asProblem(error))) }, 500);
}

/** Answers the seven read-only routes. */
export class Routes {
  readonly reports: Reports;
  readonly archive: Archive;
  private unsentBytes = 0;

  constructor(
    readonly logbook: Logbook,
    private readonly translate: Translate,
  ) {
    this.reports = new Reports(logbook);
    this.archive = new Archive(this.reports);
  }

  /** Never rejects. */
  answer(query: Query): Promise<Response> {
    return this.route(query).catch((error: unknown) => failure(error, this.translate));
  }

  private async route(query: Query): Promise<Response> {
    const { reports, archive } = this;
    const { sessions, writer } = this.logbook.store;
    if (query.route === 'health') {
      const health = reports.health(this.translate);
      return json(health, health.ok ? 200 : 503);
    }
    if (writer.isRefusing && writer.problem) return unavailable(this.translate(asStatus(writer.problem)));
    await archive.settled();
    switch (query.route) {
      case 'sessions':
        return json([...new Set([sessions.current, ...sessions.catalog.all.toReversed()].map(({ label }) => label))]);
      case 'records':
        return json(reports.records());
      case 'board':
        return json(reports.board(await archive.standings(archive.session(query))));
      case 'driver': {
        const report = reports.driver(await archive.standings(archive.session(query)), parameter(query, 'transponder'));
        if (!report) throw new Refusal(404, 'that transponder has no lap in the session');
        return json(report);
      }
      case 'laps':
        return respond(
          await this.laps(query, ['[', ']'], (lap, index) => (index > 0 ? ',' : '') + JSON.stringify(lap)),
          'application/json',
        );
      case 'laps.csv': {
        const csv = new LapsCsv(wantsGerman(query), sessions.clock);
        return csvFile(
          await this.laps(query, [csv.head, ''], (lap) => csv.row(lap)),
          `laps-${slug(archive.session(query).label)}`,
        );
      }
      default:
        throw new Refusal(404, 'no such route');
    }
  }

  /** The session's laps that are not struck out, or one driver's, each as `format` writes it. */
  private laps(
    query: Query,
    [head, tail]: [string, string],
    format: (lap: StoredLap, index: number) => string,
  ): Promise<Buffer> {
    const session = this.archive.session(query);
    const key = parameter(query, 'driverKey', MAX_KEY_LENGTH);
    return this.archive.inTurn(async () => {
      if (this.unsentBytes > MAX_UNSENT_BYTES) throw new Refusal(503, 'other downloads are under way; try again');
      const pieces: Buffer[] = [];
      let piece = head;
      let index = 0;
      await this.archive.eachLap(session, ({ lap, struck }, who) => {
        if (!struck && (key === '' || key === driverKey(who))) piece += format(lap, index++);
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
}
