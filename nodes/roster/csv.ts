import { Problem } from '../shared/texts';
import { type Columns, guessColumns, readHeadings } from './columns';
import { type Driver, atLine, collectDrivers } from './driver';
import { type CodePage, decodeRoster } from './encoding';
import { type Row, readTable } from './table';
import { looksLikeTransponder } from './transponder';

const MAX_TITLE_ROWS = 20;

type Warn = (problem: Problem) => void;

const filled = ({ cells }: Row): string[] => cells.filter(Boolean);

function findBody(rows: Row[], warn: Warn): { columns: Columns; body: Row[] } {
  for (const [index, row] of rows.slice(0, MAX_TITLE_ROWS).entries()) {
    const columns = readHeadings(row);
    if (!columns) continue;
    const body = rows.slice(index + 1).filter((other) => filled(other).join() !== filled(row).join());
    const tooWide = body.find(({ cells }) => cells.slice(row.cells.length).some(Boolean));
    if (tooWide) throw atLine(tooWide.line, new Problem('roster.tooWide'));
    return { columns, body };
  }
  const first = rows.findIndex((row) => filled(row).length > 1 && row.cells.some(looksLikeTransponder));
  if (first < 0) throw new Problem('roster.empty');
  for (const row of rows.slice(0, first))
    if (filled(row).length > 1) warn(atLine(row.line, new Problem('roster.noTransponder')));
  return { columns: guessColumns(rows.slice(first), warn), body: rows.slice(first) };
}

function* typedDrivers(body: Row[], columns: Columns, warn: Warn): Generator<[number, Driver]> {
  for (const { line, cells } of body) {
    const cell = (index: number | undefined): string => cells[index ?? -1] ?? '';
    const details = {
      name: columns.name.map(cell).join(' '),
      spoken: cell(columns.spoken),
      class: cell(columns.class),
    };
    const transponders = columns.transponders.map(cell).filter((value) => !/^(-|–|n\/a)?$/i.test(value));
    if (transponders.length === 0) warn(atLine(line, new Problem('roster.noTransponder')));
    for (const transponder of transponders) yield [line, { transponder, ...details }];
  }
}

/** Reads a roster as a spreadsheet saves it. What is ambiguous or contradictory throws, with its line. */
export function parseRoster(file: Buffer, codePage: CodePage, warn: Warn): Driver[] {
  const { columns, body } = findBody(readTable(decodeRoster(file, codePage)), warn);
  return collectDrivers(typedDrivers(body, columns, warn));
}
