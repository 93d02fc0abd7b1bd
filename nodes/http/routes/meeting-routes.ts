import { text } from '../../base/texts';
import { clubNameOf } from '../../club/logbook';
import type { MeetingReport } from '../../contract/meeting';
import { MEETINGS } from '../../racing/races';
import { Track } from '../../track/track';
import { asDownload, json, type Query, respond, type Response } from '../exchange';
import { languageOf, parameter } from '../parameters';
import { Refusal } from '../refusal';
import { Pen } from '../website/html';
import { meetingPage } from '../website/meeting-sheet';
import { fileNameOf } from '../website/meeting-words';
import { meetingAsCsv } from './meeting-csv';
import { Readers } from './readers';

const MAX_WAITING = 100;

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** It is one page that needs no other file, for a club to post or send. */
function meetingAsPage(report: MeetingReport, track: Track, language: string): Response {
  const { type, base64 } = track.club.logo;
  const logo = type && `data:${type};base64,${base64}`;
  const pen = new Pen(language, { name: clubNameOf(track), colour: track.club.look.colour, logo, home: '' });
  const response = respond(Buffer.from(meetingPage(pen, report)), 'text/html');
  response.headers['Content-Security-Policy'] = POLICY;
  return asDownload(response, fileNameOf(report), 'html');
}

/** Answers the routes of meetings. */
export class MeetingRoutes {
  private readonly readers = new Readers(MAX_WAITING);

  constructor(private readonly track: Track) {}

  /** Answers `meeting`, `meeting.csv` and `meeting.html`. */
  result(query: Query): Promise<Response> {
    return this.readers.download(query, async () => {
      const typed = parameter(query, 'id');
      const isId = /^\d{0,9}$/.test(typed);
      const report = isId
        ? await this.track.slots.get(MEETINGS)?.report(typed === '' ? undefined : Number(typed))
        : undefined;
      if (!report && typed === '' && query.route === 'meeting')
        return json({ state: 'none', next: null, classes: [], races: [] });
      if (!report) throw new Refusal(404, text('http.noSuchMeeting'));
      if (query.route === 'meeting') return json(report);
      if (query.route === 'meeting.csv') return meetingAsCsv(report, query);
      return meetingAsPage(report, this.track, languageOf(query));
    });
  }

  async list(): Promise<Response> {
    return json((await this.readers.inTurn(async () => this.track.slots.get(MEETINGS)?.list())) ?? []);
  }
}
