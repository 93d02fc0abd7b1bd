import { formatSeconds } from '../../base/seconds';
import { Problem } from '../../base/texts';
import type { Live } from '../../contract/live';
import type { RaceReport, RaceSummary } from '../../contract/race';
import { RaceControl } from '../../racing/race/control';
import { placingOf } from '../../racing/race/report';
import { racesOf, reportOf } from '../../racing/race/results';
import type { Track } from '../../track/track';
import { BYTE_ORDER_MARK, textCell } from './laps-csv';
import { type Query, Refusal, type Response, csvFile, json, parameter, wantsGerman } from './responses';
import type { Routes } from './routes';

const MAX_UNSENT_BYTES = 32_000_000;
const MAX_WAITING = 100;

export function liveRace(track: Track): Pick<Live, 'race' | 'cars'> {
  const control = track.find(RaceControl);
  if (!control?.view || !control.isShown) return { race: { shown: null }, cars: {} };
  const {
    head: { seconds, ...shown },
    scores,
    nameOf,
  } = control.view;
  const cars = scores.map((score, order) => [score.car.transponder, { ...placingOf(score, nameOf), order }] as const);
  return { race: { shown, seconds }, cars: Object.fromEntries(cars) };
}

export async function listRaces(track: Track, { archive }: Routes, query: Query): Promise<RaceSummary[]> {
  const control = track.find(RaceControl);
  const { file } = archive.session(query);
  return control ? archive.inTurn(() => racesOf(control, file)) : [];
}

/** A row for each lap, so that a long race needs no more columns than a short one. */
function raceCsv({ id, results, corrections, notes }: RaceReport, isGerman: boolean): Response {
  const seconds = (ms: number): string => formatSeconds(ms).replace('.', isGerman ? ',' : '.');
  const rows = results.flatMap(({ place, transponder, driver, class: className, laps, totalMs, lapsMs }) => {
    const own = corrections.filter((each) => each.transponder === transponder || each.transponder === '');
    const remarks = [...own.map(({ kind, value }) => `${kind} ${value || ''}`.trim()), ...notes].join(', ');
    const head = [
      place ?? 'DQ',
      ...[transponder, driver, className].map(textCell),
      laps,
      seconds(totalMs),
      textCell(remarks),
    ];
    return lapsMs.length > 0 ? lapsMs.map((lapMs, index) => [...head, index + 1, seconds(lapMs)]) : [[...head, '', '']];
  });
  const lines = [['place', 'transponder', 'driver', 'class', 'laps', 'total', 'remarks', 'lap', 'seconds'], ...rows];
  return csvFile(
    Buffer.from(BYTE_ORDER_MARK + lines.map((cells) => `${cells.join(isGerman ? ';' : ',')}\r\n`).join('')),
    `race-${id}`,
  );
}

/** Answers `race` and `race.csv`, one request at a time. */
export class RaceRoutes {
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private unsentBytes = 0;

  constructor(private readonly track: Track) {}

  answer(query: Query): Promise<Response> {
    if (this.waiting >= MAX_WAITING) throw new Refusal(503, 'too many requests are waiting; try again');
    this.waiting++;
    const answered = this.last.then(() => this.make(query)).finally(() => this.waiting--);
    this.last = answered.catch(() => undefined).then(() => new Promise(setImmediate));
    return answered;
  }

  private async make(query: Query): Promise<Response> {
    if (this.unsentBytes > MAX_UNSENT_BYTES) throw new Refusal(503, 'other downloads are under way; try again');
    const control = this.track.find(RaceControl);
    const typed = parameter(query, 'id');
    if (!control?.heat && typed === '' && query.route === 'race') return json({ state: 'none', results: [] });
    const id = typed === '' ? control?.heat?.id : /^\d{1,9}$/.test(typed) ? Number(typed) : undefined;
    const report =
      control &&
      id &&
      (await reportOf(control, id).catch((error: unknown) => {
        if (!(error instanceof Problem && error.key === 'race.unknown')) throw error;
      }));
    if (!report) throw new Refusal(404, 'no such race');
    const response = query.route === 'race' ? json(report) : raceCsv(report, wantsGerman(query));
    const { length } = response.payload;
    this.unsentBytes += length;
    void query.finished.then(() => (this.unsentBytes -= length));
    return response;
  }
}
