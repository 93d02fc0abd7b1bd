import type { IncomingMessage, ServerResponse } from 'node:http';
import { parse } from 'node:querystring';
import { text } from '../base/texts';
import { LOGBOOK } from '../club/logbook';
import { followedDriver } from './routes/followed-driver';
import { MEETINGS, RACES } from '../racing/races';
import { healthOf } from '../track/health';
import type { Track } from '../track/track';
import { Assets } from './assets';
import type { BackupHost } from './desk/backups';
import { Desk } from './desk/desk';
import { deskLaps } from './desk/views';
import { type Exchange, type Handler, json, type Query, type Response } from './exchange';
import { liveBoard, liveHead, liveMeeting, liveOut, liveRace } from './live/live';
import { liveHealth } from './live/live-health';
import { Streams } from './live/streams';
import { Refusal, StoreUnavailable } from './refusal';
import type { Archive } from './routes/archive';
import { LAP_ROUTES, LapRoutes } from './routes/lap-routes';
import { MeetingRoutes } from './routes/meeting-routes';
import { driverLaps, driverRecords, season, sessionReport } from './routes/page-data';
import { RaceRoutes } from './routes/race-routes';
import { SeasonRoutes } from './routes/season-routes';

/** These addresses are short enough to type on a TV. */
const PAGE_ADDRESSES = ['', 'tv', 'desk'];

/** All that one amb-board serves. */
export class Site {
  private readonly assets = new Assets();
  private readonly streams = new Streams((isDue) => this.live(isDue));
  /** The keys are a method and a route, such as `GET laps`. */
  private readonly handlers = new Map<string, Handler>();
  private readonly stopWatching: () => void;
  private knownRoutes: LapRoutes | undefined;
  private healthRevision = '';

  constructor(
    private readonly track: Track,
    private readonly host: BackupHost & { language: string; isDemo: boolean },
  ) {
    this.stopWatching = track.watch(() => this.streams.changed());
    const races = new RaceRoutes(track.slots);
    const meetings = new MeetingRoutes(track);
    const seasons = new SeasonRoutes(track);
    const desk = new Desk(track, host);
    const handlers: Record<string, Handler> = {
      'GET events': ({ request, response }) => this.streams.add(request, response),
      'GET logo': () => this.logo(),
      'GET race': ({ query }) => races.result(query),
      'GET race.csv': ({ query }) => races.result(query),
      'GET meeting': ({ query }) => meetings.result(query),
      'GET meeting.csv': ({ query }) => meetings.result(query),
      'GET meeting.html': ({ query }) => meetings.result(query),
      'GET meetings': () => meetings.list(),
      'GET page/meetings': () => meetings.list(),
      'GET season': ({ query }) => seasons.table(query),
      'GET season.csv': ({ query }) => seasons.table(query),
      'GET results.zip': (exchange) => seasons.website(exchange),
      'GET page/seasons': () => seasons.list(),
      'GET page/session': this.fromArchive(sessionReport),
      'GET page/driver': this.fromArchive(driverLaps),
      'GET page/key': this.fromArchive(followedDriver),
      'GET page/records': this.fromArchive(driverRecords),
      'GET page/season': this.fromArchive(season),
      'GET page/races': this.fromArchive((archive, query) => races.ofSession(archive, query)),
      'GET desk/laps': this.fromArchive(deskLaps),
      ...desk.handlers(),
    };
    for (const route of PAGE_ADDRESSES) this.handlers.set(`GET ${route}`, (exchange) => this.page(exchange));
    for (const route of LAP_ROUTES) this.handlers.set(`GET ${route}`, ({ query }) => this.lapRoutes().answer(query));
    for (const [key, handler] of Object.entries(handlers)) this.handlers.set(key, handler);
  }

  get routeNames(): string[] {
    return [...new Set([...this.handlers.keys()].map((key) => key.slice(key.indexOf(' ') + 1)))];
  }

  answers(method: string, route: string): boolean {
    return this.handlers.has(`${method} ${route}`);
  }

  has(route: string): boolean {
    return this.handlers.has(`GET ${route}`) || this.handlers.has(`POST ${route}`) || this.assets.has(route);
  }

  /** It never rejects: a failure becomes a response too. */
  async serve(route: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const parameters = parse(/\?(.*)/.exec(request.url ?? '')?.[1] ?? '');
    const finished = new Promise<void>((resolve) => (response.closed ? resolve() : response.once('close', resolve)));
    const exchange = { request, response, query: { route, parameters, finished } };
    const answer = await this.answer(exchange).catch((error: unknown) =>
      Refusal.of(error).response(this.host.language),
    );
    if (!answer) return;
    if (response.headersSent) {
      response.destroy();
      return;
    }
    response.writeHead(answer.statusCode, { ...answer.headers, 'Content-Length': answer.payload.length });
    response.end(answer.payload);
  }

  close(): void {
    this.stopWatching();
    this.streams.close();
  }

  private async answer(exchange: Exchange): Promise<Response | void> {
    const { request } = exchange;
    const { route } = exchange.query;
    const method = request.method === 'HEAD' ? 'GET' : (request.method ?? '');
    const handler = this.handlers.get(`${method} ${route}`);
    if (handler) return handler(exchange);
    if (method === 'GET' && this.assets.has(route)) return this.assets.answer(route, request);
    throw new Refusal(405, text('http.wrongMethod', { route, method }));
  }

  /** The page asks for it under its version, so a browser may keep it. */
  private logo(): Response {
    const { type, base64 } = this.track.club.logo;
    if (type === '') throw new Refusal(404, text('club.noLogo'));
    const headers = {
      'Content-Type': type,
      'Cache-Control': 'private, max-age=86400',
      'X-Content-Type-Options': 'nosniff',
    };
    return { statusCode: 200, headers, payload: Buffer.from(base64, 'base64') };
  }

  /** Throws while no amb-session is running on the track. */
  private lapRoutes(): LapRoutes {
    const { slots } = this.track;
    const logbook = slots.get(LOGBOOK);
    if (!logbook) {
      const fault = healthOf(slots).faults.find(({ node }) => node === 'amb-session');
      throw new StoreUnavailable(fault?.cause ?? text('track.noSession'));
    }
    if (this.knownRoutes?.logbook !== logbook) this.knownRoutes = new LapRoutes(logbook, slots, this.host.language);
    return this.knownRoutes;
  }

  private fromArchive(read: (archive: Archive, query: Query) => unknown): Handler {
    return async ({ query }) => {
      const { archive } = this.lapRoutes();
      await archive.settled();
      return json(await read(archive, query));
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
    const { slots } = track;
    const hasNews = isDue || this.healthRevision !== track.revision;
    this.healthRevision = track.revision;
    return {
      head: liveHead(track, this.assets.version, this.host.isDemo || track.isSimulated),
      ...liveBoard(slots.get(LOGBOOK)),
      ...liveOut(slots),
      ...liveRace(slots.get(RACES)),
      ...liveMeeting(slots.get(MEETINGS)),
      ...(hasNews && { health: liveHealth(slots) }),
    };
  }
}
