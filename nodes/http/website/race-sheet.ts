import { raceName } from '../../base/race-label';
import { text } from '../../base/texts';
import type { RaceReport, Result } from '../../contract/race';
import { correctionText } from '../../racing/race/correcting/correction-words';
import { escaped, nameOf, type Pen, table, tag } from './html';
import { notesOn } from './race-words';

/** A larger race has its laps in its CSV alone. */
const MAX_LAP_CELLS = 10_000;

function lapCell(pen: Pen, { lapsMs, bestMs, untimed }: Result, index: number): string {
  const lapMs = lapsMs[index];
  if (lapMs === undefined) return '';
  if (untimed.includes(index + 1)) return tag('small', `≈${pen.seconds(lapMs)}`);
  return lapMs === bestMs ? tag('b', pen.seconds(lapMs)) : pen.seconds(lapMs);
}

/** Lap 0 is the run to the line, so that each column adds up to its total. */
function lapTable(pen: Pen, results: Result[]): string {
  const cars = results.filter(({ lapsMs }) => lapsMs.length > 0);
  const mostLaps = Math.max(0, ...cars.map(({ lapsMs }) => lapsMs.length));
  if (mostLaps * cars.length > MAX_LAP_CELLS)
    return tag('p', pen.say(text('sheet.tooManyLaps', { max: MAX_LAP_CELLS })));
  if (cars.length === 0) return '';
  const toTheLine = cars.some(({ lineMs }) => lineMs > 0)
    ? [['0', ...cars.map(({ lineMs }) => tag('small', pen.seconds(lineMs)))]]
    : [];
  const laps = Array.from({ length: mostLaps }, (_, index) => [
    String(index + 1),
    ...cars.map((car) => lapCell(pen, car, index)),
  ]);
  return tag('h2', pen.say(text('sheet.laps'))) + table(['#', ...cars.map(nameOf)], [...toTheLine, ...laps], 'laps');
}

/** A race's result and its laps. `back` leads to its meeting. */
export function racePage(pen: Pen, report: RaceReport, back: string): string {
  const { label, name, results, corrections } = report;
  const nameIn = (car: string, cameWith = car): string =>
    results.find(({ transponder }) => transponder === car)?.driver ?? cameWith;
  const shown = corrections.filter(({ kind }) => kind !== 'leave' && kind !== 'drop');
  const notes = [...notesOn(report), ...shown.map((each) => correctionText(each, nameIn))];
  const rows = results.map((car) => [
    String(car.place ?? (car.disqualified ? 'DQ' : 'DNS')),
    nameOf(car) + (label?.with ? ` ${tag('small', escaped(car.class ?? ''))}` : ''),
    tag('b', `${car.laps} / ${pen.seconds(car.totalMs)}`),
    car.bestMs === null ? '–' : pen.seconds(car.bestMs),
  ]);
  const headings = [text('sheet.driver'), text('sheet.run'), text('sheet.best')].map((each) => pen.say(each));
  return pen.page(label ? pen.say(raceName(label)) : escaped(name), [
    tag('p', back),
    table(['#', ...headings], rows),
    ...notes.map((note) => tag('p', pen.say(note))),
    lapTable(pen, results),
  ]);
}
