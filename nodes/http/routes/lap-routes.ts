import { text } from '../../base/texts';
import type { Logbook } from '../../club/logbook';
import type { Slots } from '../../track/slots';
import { type Query, type Response, json } from '../exchange';
import { parameter } from '../parameters';
import { Refusal, StoreUnavailable } from '../refusal';
import { Archive } from './archive';
import { boardReport, driverReport, recordsReport } from './board';
import { healthReport } from './health';
import { lapsAsCsv, lapsAsJson } from './lap-lists';

export const LAP_ROUTES = ['laps', 'laps.csv', 'board', 'health', 'driver', 'sessions', 'records'];

/** Answers the public routes of laps, for amb-board and for the http in nodes of older flows. */
export class LapRoutes {
  readonly archive: Archive;

  constructor(
    readonly logbook: Logbook,
    private readonly slots: Slots,
    private readonly language: string,
  ) {
    this.archive = new Archive(logbook);
  }

  /** It never rejects: a failure becomes a response too. */
  answer(query: Query): Promise<Response> {
    return this.route(query).catch((error: unknown) => Refusal.of(error).response(this.language));
  }

  private async route(query: Query): Promise<Response> {
    const { logbook, archive } = this;
    if (query.route === 'health') {
      const health = healthReport(logbook, this.slots, this.language);
      return json(health, health.ok ? 200 : 503);
    }
    const { isUnreadable, problem } = logbook.health();
    if (isUnreadable && problem) throw new StoreUnavailable(problem);

    await archive.settled();
    switch (query.route) {
      case 'sessions': {
        const newestFirst = [logbook.currentSession(), ...logbook.sessions().toReversed()];
        return json([...new Set(newestFirst.map(({ label }) => label))]);
      }
      case 'records':
        return json(recordsReport(logbook));
      case 'board':
        return json(boardReport(await archive.standings(archive.session(query))));
      case 'driver': {
        const standings = await archive.standings(archive.session(query));
        const report = driverReport(logbook, standings, parameter(query, 'transponder'));
        if (!report) throw new Refusal(404, text('http.noSuchDriver'));
        return json(report);
      }
      case 'laps':
        return archive.readers.download(query, () => lapsAsJson(logbook, archive.session(query), query));
      case 'laps.csv':
        return archive.readers.download(query, () => lapsAsCsv(logbook, archive.session(query), query));
      default:
        throw new Refusal(404, text('http.noSuchRoute'));
    }
  }
}
