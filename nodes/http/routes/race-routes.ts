import { render, text } from '../../base/texts';
import type { Correction, RaceReport, RaceSummary } from '../../contract/race';
import { correctionText } from '../../racing/race/correcting/correction-words';
import { RACES } from '../../racing/races';
import type { Slots } from '../../track/slots';
import { type Cell, CsvFile } from '../csv-file';
import { json, type Query, type Response } from '../exchange';
import { parameter } from '../parameters';
import { Refusal } from '../refusal';
import { notesOn } from '../website/race-words';
import type { Archive } from './archive';
import { Readers } from './readers';

const MAX_WAITING = 100;
const HEADINGS = [
  'place',
  'transponder',
  'driver',
  'class',
  'laps',
  'total',
  'remarks',
  'lap',
  'seconds',
  'remarks in words',
];

function remarkOn({ kind, transponder, value, parts }: Correction): string {
  const subject = kind === 'merge' ? transponder : value || '';
  return [kind, subject, parts && `in ${parts}`].filter(Boolean).join(' ');
}

/** The file has a row for each lap, so that a long race needs no more columns than a short one. Lap 0 is the run to the line. */
function raceAsCsv(report: RaceReport, query: Query): Response {
  const { id, state, results, corrections, notes, provisional } = report;
  const language = parameter(query, 'language') || parameter(query, 'locale');
  const nameIn = (car: string): string => results.find(({ transponder }) => transponder === car)?.driver ?? car;
  const csv = new CsvFile(query, HEADINGS);
  for (const car of results) {
    const own = corrections.filter(
      ({ kind, transponder, into = transponder }) => kind !== 'leave' && [car.transponder, ''].includes(into),
    );
    const remarks = [...own.map(remarkOn), ...notes, ...(provisional ? ['provisional'] : [])].join(', ');
    const described = own.filter(({ kind }) => kind !== 'abandon').map((each) => correctionText(each, nameIn));
    const words = [...described, ...notesOn(report)].map((each) => render(each, language)).join('; ');
    const place = state === 'abandoned' ? null : (car.place ?? { word: car.disqualified ? 'DQ' : 'DNS' });
    const cells: Cell[] = [place, car.transponder, car.driver, car.class, car.laps, { ms: car.totalMs }, remarks];
    if (car.lineMs > 0) csv.addRow([...cells, 0, { ms: car.lineMs }, words]);
    else if (car.lapsMs.length === 0) csv.addRow([...cells, null, null, words]);
    for (const [index, ms] of car.lapsMs.entries()) csv.addRow([...cells, index + 1, { ms }, words]);
  }
  return csv.response(`race-${id}`);
}

/** Answers the routes of races. */
export class RaceRoutes {
  private readonly readers = new Readers(MAX_WAITING);

  constructor(private readonly slots: Slots) {}

  /** Answers `race` and `race.csv`. */
  result(query: Query): Promise<Response> {
    return this.readers.download(query, async () => {
      const races = this.slots.get(RACES);
      const typed = parameter(query, 'id');
      const id = typed === '' ? races?.lastId() : Number(typed);
      if (id === undefined && query.route === 'race')
        return json({ state: 'none', results: [], strays: [], questions: [], remarks: [] });
      const report = id && /^\d{0,9}$/.test(typed) ? await races?.report(id) : undefined;
      if (!report) throw new Refusal(404, text('http.noSuchRace'));
      return query.route === 'race' ? json(report) : raceAsCsv(report, query);
    });
  }

  async ofSession(archive: Archive, query: Query): Promise<RaceSummary[]> {
    const races = this.slots.get(RACES);
    const { file } = archive.session(query);
    return races ? archive.readers.inTurn(() => races.ofSession(file)) : [];
  }
}
