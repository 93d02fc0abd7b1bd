import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { giveWay } from '../../base/slowly';
import { render, text } from '../../base/texts';
import { clubNameOf, LOGBOOK } from '../../club/logbook';
import type { MeetingSummary } from '../../contract/meeting';
import type { SeasonReport } from '../../contract/season';
import { MEETINGS, RACES, SEASONS } from '../../racing/races';
import type { Track } from '../../track/track';
import { type Cell, CsvFile } from '../csv-file';
import { downloadHeader, type Exchange, json, type Query, type Response } from '../exchange';
import { languageOf, parameter } from '../parameters';
import { Refusal } from '../refusal';
import { tieText } from '../website/season-sheet';
import { websiteFiles } from '../website/website';
import { ZipWriter } from '../zip-writer';
import { Readers } from './readers';

const MAX_WAITING = 100;
const MAX_MEETINGS = 100;
const YEAR_MS = 366 * 86_400_000;
const STALL_MS = 60_000;
const MAX_WEBSITES = 2;

/** The file has a row for each driver, as the table has, and names the rounds that are dropped in a column of their own. */
function seasonAsCsv({ id, name, rounds, classes }: SeasonReport, query: Query): Response {
  const ofRounds = rounds.map(({ round, state }) => `round ${round}${state === 'final' ? '' : ` (${state})`}`);
  const csv = new CsvFile(query, [
    'class',
    'place',
    'driver',
    'driver id',
    'transponder',
    'points',
    'wins',
    'dropped rounds',
    'tie',
    ...ofRounds,
  ]);
  for (const own of classes) {
    for (const row of own.table) {
      const dropped = row.rounds.flatMap(({ counts }, index) => (counts ? [] : index + 1)).join(' ');
      const tie = tieText(row.tie);
      const standing: Cell[] = [row.points, row.wins, dropped || null, tie ? render(tie, languageOf(query)) : null];
      csv.addRow([
        own.class,
        row.place,
        row.driver,
        row.driverId,
        row.transponder,
        ...standing,
        ...row.rounds.map(({ points }) => points),
      ]);
    }
  }
  return csv.response(`season-${id} ${name}`);
}

async function* zipped(files: AsyncIterable<[string, string | Buffer]>): AsyncGenerator<Uint8Array> {
  const zip = new ZipWriter();
  for await (const [name, content] of files) {
    await giveWay();
    zip.add(name, Buffer.from(content));
    yield* zip.take();
  }
  zip.end();
  yield* zip.take();
}

/** Answers the routes of seasons, and that of the website. */
export class SeasonRoutes {
  private readonly readers = new Readers(MAX_WAITING);
  private websites = 0;

  constructor(private readonly track: Track) {}

  /** Answers `season` and `season.csv`. */
  table(query: Query): Promise<Response> {
    return this.readers.download(query, async () => {
      const report = await this.seasonIn(query);
      if (!report && query.route === 'season') return json({ state: 'none', rounds: [], classes: [] });
      if (!report) throw new Refusal(404, text('http.noSuchSeason'));
      return query.route === 'season' ? json(report) : seasonAsCsv(report, query);
    });
  }

  async list(): Promise<Response> {
    return json(await this.readers.inTurn(() => Promise.resolve(this.track.slots.get(SEASONS)?.list() ?? [])));
  }

  /** Sends the website as fast as it is made, and as the phone takes it. */
  async website({ query, response }: Exchange): Promise<void> {
    if (this.websites >= MAX_WEBSITES) throw new Refusal(503, text('http.downloading'));
    this.websites++;
    try {
      await this.sendWebsite(query, response);
    } finally {
      this.websites--;
    }
  }

  private async sendWebsite(query: Query, response: ServerResponse): Promise<void> {
    const { track } = this;
    const meetings = track.slots.get(MEETINGS);
    const races = track.slots.get(RACES);
    if (!meetings || !races) throw new Refusal(404, text('http.noSuchMeeting'));
    const season = await this.seasonIn(query);
    const club = { name: clubNameOf(track), colour: track.club.look.colour };
    const listed = this.meetingsOf(season, await meetings.list());
    const files = websiteFiles(
      { season, meetings: listed, club, logo: track.club.logo, language: languageOf(query) },
      meetings,
      races,
    );
    response.setTimeout(STALL_MS, () => response.destroy());
    response.writeHead(200, {
      'Content-Type': 'application/zip',
      'Content-Disposition': downloadHeader(`results ${season?.name ?? ''}`, 'zip'),
      'Cache-Control': 'no-store',
    });
    await pipeline(Readable.from(zipped(files), { objectMode: false }), response);
  }

  /** A season's rounds in their order, or else the last year's meetings, the newest first. */
  private meetingsOf(season: SeasonReport | undefined, all: MeetingSummary[]): MeetingSummary[] {
    if (season) return season.rounds.flatMap(({ meeting }) => all.find(({ id }) => id === meeting) ?? []);
    const nowMs = this.track.slots.get(LOGBOOK)?.clock.now() ?? Date.now();
    const since = new Date(nowMs - YEAR_MS).toISOString().slice(0, 10);
    return all.filter(({ local }) => local >= since).slice(0, MAX_MEETINGS);
  }

  /** Throws for an id that no season has. */
  private async seasonIn(query: Query): Promise<SeasonReport | undefined> {
    const typed = parameter(query, 'id');
    const seasons = this.track.slots.get(SEASONS);
    if (typed === '') return seasons?.report();
    const report = /^\d{1,9}$/.test(typed) ? await seasons?.report(Number(typed)) : undefined;
    if (!report) throw new Refusal(404, text('http.noSuchSeason'));
    return report;
  }
}
