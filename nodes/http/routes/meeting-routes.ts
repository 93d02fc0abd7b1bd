import { text } from '../../base/texts';
import { clubNameOf } from '../../club/logbook';
import { finalLetter, type MeetingReport } from '../../contract/meeting';
import { MEETINGS } from '../../racing/races';
import { Track } from '../../track/track';
import { type Cell, CsvFile } from '../csv-file';
import { json, type Query, type Response } from '../exchange';
import { languageOf, parameter } from '../parameters';
import { Refusal } from '../refusal';
import { meetingSheet } from './meeting-sheet';
import { Readers } from './readers';

const MAX_WAITING = 100;
const HEADINGS = [
  'class',
  'ranking',
  'place',
  'transponder',
  'driver',
  'number',
  'points',
  'run',
  'laps',
  'total',
  'best',
  'run points',
  'counts',
  'remarks',
];

/** The file has a row for each run, so that it needs no more columns for more rounds. */
function meetingAsCsv({ id, classes, damage }: MeetingReport, query: Query): Response {
  const csv = new CsvFile(query, HEADINGS);
  for (const own of classes) {
    const notes = own.notes.map(({ race, note }) => `race ${race}: ${note}`);
    if (damage !== 'none') notes.push('damaged');
    for (const row of [...own.overall, ...own.qualifying]) {
      const ranking = row.final ? `${finalLetter(row.final)} final` : 'qualifying';
      const driver: Cell[] = [
        own.class,
        { word: ranking },
        row.place,
        row.transponder,
        row.driver,
        row.carNumber,
        row.points,
      ];
      const remarks = [row.tieBreak && `tie-break ${row.tieBreak}`, ...notes, own.provisional && 'provisional'];
      if (row.runs.length === 0) csv.addRow([...driver, null, null, null, null, null, null, null]);
      for (const [index, { run, points, counts }] of row.runs.entries()) {
        const figures: Cell[] = run
          ? [run.laps, { ms: run.totalMs }, run.bestMs && { ms: run.bestMs }]
          : [null, null, null];
        const said = [run?.disqualified && 'DQ', ...remarks].filter(Boolean).join(' / ');
        csv.addRow([...driver, index + 1, ...figures, points, { word: counts ? 'yes' : 'no' }, { word: said }]);
      }
    }
  }
  return csv.response(`meeting-${id}`);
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
      return meetingSheet(report, { name: clubNameOf(this.track), ...this.track.club.logo }, languageOf(query));
    });
  }

  async list(): Promise<Response> {
    return json((await this.readers.inTurn(async () => this.track.slots.get(MEETINGS)?.list())) ?? []);
  }
}
