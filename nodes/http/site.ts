import type { IncomingMessage, ServerResponse } from 'node:http';
import { parse } from 'node:querystring';
import { text } from '../base/texts';
import { Logbook } from '../club/sessions/logbook';
import type { Track } from '../track/track';
import { Assets } from './assets';
import { Desk } from './desk/desk';
import { deskLaps, deskState, rosterCsv } from './desk/views';
import { liveBoard, liveHead, liveHealth } from './live/live';
import { Streams } from './live/streams';
import { driverLaps, driverRecords, season, sessionReport } from './routes/page-data';
import { RaceRoutes, listRaces, liveRace } from './routes/races';
import type { Translate } from './routes/reports';
import { type Exchange, type Handler, type Query, Refusal, type Response, json, unavailable } from './routes/responses';
import { RELEASED_ROUTES, Routes, failure } from './routes/routes';

/** Short enough to type on a TV. */
const PAGE_ADDRESSES = ['', 'tv', 'desk'];

/** All that one amb-board serves. */
export class Site {
  private readonly assets = new Assets();
  private readonly streams = new Streams((isDue) => this.live(isDue));
  /** By method and route. */
  private readonly handlers = new Map<string, Handler>();
  private readonly stopWatching: () => void;
  private known: Routes | undefined;
  private healthRevision = '';

  constructor(
    private readonly track: Track,
    private readonly host: { translate: Translate; userDir: string },
  ) {
    this.stopWatching = track.watch(() => this.streams.changed());
    const get = (route: string, handler: Handler): void => void this.handlers.set(`GET ${route}`, handler);
    const data = (read: (routes: Routes, query: Query) => unknown): Handler =>
      this.withStore(async (routes, query) => {
        await routes.archive.settled();
        return json(await read(routes, query));
      });

    for (const route of PAGE_ADDRESSES) get(route, (exchange) => this.page(exchange));
    for (const route of RELEASED_ROUTES)
      get(
        route,
        this.withStore((routes, query) => routes.answer(query)),
      );
    get('events', ({ request, response }) => this.streams.add(request, response));
    get('page/session', data(sessionReport));
    get('page/driver', data(driverLaps));
    get('page/records', data(driverRecords));
    get('page/season', data(season));
    const races = new RaceRoutes(track);
    for (const route of ['race', 'race.csv']) get(route, ({ query }) => races.answer(query));
    get(
      'page/races',
      data((routes, query) => listRaces(track, routes, query)),
    );
    get(
      'desk/state',
      this.withStore((routes) => json(deskState(track, routes))),
    );
    get(
      'desk/drivers',
      this.withStore(({ logbook }) => json(logbook.roster.drivers())),
    );
    get('desk/drivers.csv', this.withStore(rosterCsv));
    get('desk/laps', data(deskLaps));
    for (const [route, handler] of new Desk(track, host.userDir).handlers()) this.handlers.set(route, handler);
  }

  get routeNames(): string[] {
    return [...new Set([...this.handlers.keys()].map((key) => key.slice(key.indexOf(' ') + 1)))];
  }

  has(route: string): boolean {
    return this.handlers.has(`GET ${route}`) || this.handlers.has(`POST ${route}`) || this.assets.has(route);
  }

  /** Never rejects. */
  async serve(route: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    let answer: Response | void;
    try {
      const method = request.method === 'HEAD' ? 'GET' : request.method;
      const handler = this.handlers.get(`${method} ${route}`);
      const parameters = parse(/\?(.*)/.exec(request.url ?? '')?.[1] ?? '');
      const finished = new Promise<void>((resolve) => (response.closed ? resolve() : response.once('close', resolve)));
      if (handler) answer = await handler({ request, response, query: { route, parameters, finished } });
      else if (method === 'GET' && this.assets.has(route)) answer = this.assets.answer(route, request);
      else throw new Refusal(405, `${route} does not take ${request.method}`);
    } catch (error) {
      answer = failure(error, this.host.translate);
    }
    if (!answer) return;
    if (response.headersSent) response.destroy();
    else
      response
        .writeHead(answer.statusCode, { ...answer.headers, 'Content-Length': answer.payload.length })
        .end(answer.payload);
  }

  close(): void {
    this.stopWatching();
    this.streams.close();
  }

  private routes(): Routes | undefined {
    const logbook = this.track.find(Logbook);
    if (logbook !== this.known?.logbook) this.known = logbook && new Routes(logbook, this.host.translate);
    return this.known;
  }

  private withStore(answer: (routes: Routes, query: Query) => Response | Promise<Response>): Handler {
    return ({ query }) => {
      const routes = this.routes();
      if (routes) return answer(routes, query);
      const fault = this.track.faults.find(({ node }) => node === 'amb-session');
      return unavailable(this.host.translate(fault?.cause ?? text('track.noSession')));
    };
  }

  /** The page finds everything beside itself, so that it works under any prefix. Its address must end to suit. */
  private page({ request, query: { route } }: Exchange): Response {
    const [path = ''] = ((request as { originalUrl?: string }).originalUrl ?? request.url ?? '').split('?');
    if (path.endsWith('/') === (route === '')) return this.assets.answer('index.html', request);
    const Location = route === '' ? `./${path.split('/').at(-1)}/` : `../${route}`;
    return { statusCode: 302, headers: { Location }, payload: Buffer.alloc(0) };
  }

  private live(isDue: boolean): object {
    const { track } = this;
    const reports = this.routes()?.reports;
    const hasNews = isDue || this.healthRevision !== track.revision;
    this.healthRevision = track.revision;
    return {
      head: liveHead(track, reports, this.assets.version),
      ...liveBoard(reports),

      ...liveRace(track),
      ...(hasNews && { health: liveHealth(track, reports) }),
    };
  }
}
