import { render } from '../../base/texts';
import { finalLetter, type MeetingReport } from '../../contract/meeting';
import { type Cell, CsvFile } from '../csv-file';
import type { Query, Response } from '../exchange';
import { languageOf } from '../parameters';
import { fileNameOf, notesOf } from '../website/meeting-words';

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
  'date',
  'meeting',
  'meeting name',
  'driver id',
  'notes',
];

/** The file has a row for each run, so that it needs no more columns for more rounds. */
export function meetingAsCsv(report: MeetingReport, query: Query): Response {
  const { id, name, local, classes, damage } = report;
  const csv = new CsvFile(query, HEADINGS);
  for (const own of classes) {
    const notes = own.notes.map(({ race, note }) => `race ${race}: ${note}`);
    if (damage !== 'none') notes.push('damaged');
    const inWords = notesOf(own, damage).map((note) => render(note, languageOf(query)));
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
      const context: Cell[] = [{ word: local.slice(0, 10) }, id, name || null, row.driverId, inWords.join(' ') || null];
      if (row.runs.length === 0) csv.addRow([...driver, null, null, null, null, null, null, null, ...context]);
      for (const [index, { run, points, counts }] of row.runs.entries()) {
        const figures: Cell[] = run
          ? [run.laps, { ms: run.totalMs }, run.bestMs && { ms: run.bestMs }]
          : [null, null, null];
        const said = [run?.disqualified && 'DQ', ...remarks].filter(Boolean).join(' / ');
        csv.addRow([
          ...driver,
          index + 1,
          ...figures,
          points,
          { word: counts ? 'yes' : 'no' },
          { word: said },
          ...context,
        ]);
      }
    }
  }
  return csv.response(fileNameOf(report));
}
