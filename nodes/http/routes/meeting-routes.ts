import { text } from '../../base/texts';
import { clubNameOf } from '../../club/logbook';
import { MEETINGS } from '../../racing/races';
import { Track } from '../../track/track';
import { json, type Query, type Response } from '../exchange';
import { languageOf, parameter } from '../parameters';
import { Refusal } from '../refusal';
import { meetingAsCsv } from './meeting-csv';
import { meetingSheet } from './meeting-sheet';
import { Readers } from './readers';

const MAX_WAITING = 100;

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
      return meetingSheet(report, { name: clubNameOf(this.track), ...this.track.club.logo }, languageOf(query));
    });
  }

  async list(): Promise<Response> {
    return json((await this.readers.inTurn(async () => this.track.slots.get(MEETINGS)?.list())) ?? []);
  }
}
