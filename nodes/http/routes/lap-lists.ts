import { slug } from '../../base/labels';
import { doubtIn } from '../../base/messages';
import type { Logbook, Session } from '../../club/logbook';
import { type StoredLap, hasKey } from '../../club/standings/lap';
import { CsvFile, LongText } from '../csv-file';
import { type Query, type Response, respond } from '../exchange';
import { MAX_KEY_LENGTH, parameter } from '../parameters';

const HEADINGS = [
  'session',
  'time',
  'transponder',
  'driver',
  'class',
  'lap',
  'stint',
  'seconds',
  'best',
  'afterGap',
  'recovered',
  'id',
  'doubt',
];

/** Visits the laps that are not struck out: all of the session's, or with `?driverKey=` one driver's. */
async function eachListedLap(
  logbook: Logbook,
  session: Session,
  query: Query,
  visit: (lap: StoredLap) => void,
): Promise<void> {
  const key = parameter(query, 'driverKey', MAX_KEY_LENGTH);
  await logbook.eachLap(session, ({ lap, struck }, who) => {
    if (!struck && (key === '' || hasKey(who, key))) visit(lap);
  });
}

export async function lapsAsJson(logbook: Logbook, session: Session, query: Query): Promise<Response> {
  const content = new LongText();
  let separator = '';
  content.add('[');
  await eachListedLap(logbook, session, query, (lap) => {
    content.add(separator + JSON.stringify(lap));
    separator = ',';
  });
  content.add(']');
  return respond(content.toBuffer(), 'application/json');
}

export async function lapsAsCsv(logbook: Logbook, session: Session, query: Query): Promise<Response> {
  const csv = new CsvFile(query, HEADINGS);
  await eachListedLap(logbook, session, query, (lap) => {
    const atMs = Date.parse(lap.time ?? '');
    csv.addRow([
      lap.session,
      { word: Number.isNaN(atMs) ? null : logbook.clock.local(atMs) },
      lap.transponder,
      lap.driver,
      typeof lap.driverClass === 'string' ? lap.driverClass : null,
      lap.lapNumber,
      lap.stint,
      { ms: lap.lapTimeMs },
      { word: lap.best },
      lap.afterGap ? 1 : 0,
      lap.recovered ? 1 : 0,
      lap.id,
      { word: doubtIn({ doubt: lap.doubt }) },
    ]);
  });
  return csv.response(`laps-${slug(session.label)}`);
}
