import { Problem } from '../../../base/texts';
import { looksLikeTransponder, splitTransponders } from '../../../base/transponders';
import type { ListRow } from '../../../contract/drivers';
import { type Columns, guessColumns, headingScore, ordinalOf, readHeadings } from './columns';
import { type CodePage, decodeRoster } from './encoding';
import { atLine, collectRows } from './list-row';
import { type Row, readTable } from './table';
import { readWorkbook } from './xlsx';

const MAX_TITLE_ROWS = 20;
const NOTHING =
  /^(?:[-–—ー?？.]+|#?n\.?\/?a\.?|#nv|none|null|tb[acd]|keine?r?|k\.a\.|なし|無し|未定|geen|aucune?|nessun[ao]|ningun[ao])$/i;

/** A spreadsheet's last row may add the columns up, transponders and all. */
const SUM = /^(?:(?:grand )?total|sum|summe|gesamt|totale|totaal|合計):?$/i;
const ALSO_A_NAME = /^(?:[Nn]ull|None|Na)$/;

export const DOWNLOAD_HEADINGS = ['transponder', 'name', 'spoken', 'class', 'car number'];
export const MEMBER_HEADING = 'member number';

/** What keeps a spreadsheet from running a text, and what keeps Excel from changing one, as in our own downloads. */
const FORCED_TO_TEXT = /^'(?=\s*[=+\-@＝＋－＠])/;
const TEXT_AS_FORMULA = /^="([^"]*)"$/;

type Note = (problem: Problem) => void;

export interface Layout {
  /** The row of headings, if there is one. */
  headings: Row | undefined;
  body: Row[];
}

const filled = ({ cells }: Row): string[] => cells.filter(Boolean);

/** Tells titles and headings from the drivers. */
export function findLayout(rows: Row[], note: Note): Layout {
  const hasTransponder = (row: Row): boolean =>
    filled(row).length > 1 && row.cells.some(looksLikeTransponder) && headingScore(row) === 0;
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const scores = top.map(headingScore);
  const first = rows.findIndex(hasTransponder);
  // A title can hold a year. Below a driver, only a whole row of known headings is taken for one.
  const ranks = scores.map((score, index) => (first >= 0 && index > first && score < 2 ? 0 : score));
  const found = ranks.findIndex((score) => score >= 2);
  const at = found >= 0 ? found : ranks.lastIndexOf(1);
  if (at >= 0) return { headings: rows[at], body: rows.slice(at + 1) };
  if (first < 0) throw new Problem('roster.empty');

  const above = rows[first - 1];
  const column = rows[first]?.cells.findIndex(looksLikeTransponder) ?? 0;
  const word = above?.cells[column] ?? '';
  // Headings in words that we do not know. With more than two columns, a guess could go against them.
  if (above && filled(above).length > 2 && word !== '' && !NOTHING.test(word))
    return { headings: above, body: rows.slice(first) };
  for (const row of rows.slice(0, first))
    if (filled(row).length > 1) note(atLine(row.line, new Problem('roster.noTransponder')));
  return { headings: undefined, body: rows.slice(first) };
}

export function findColumns({ headings, body }: Layout, note: Note): Columns {
  const drivers = body.filter((row) => headingScore(row) < 2);
  return headings ? readHeadings(headings, drivers, note) : guessColumns(drivers, note);
}

/** Whether a cell only says that there is nothing. Some of those words are names too. */
function isPlaceholder(cell: string, role: Columns[number]): boolean {
  const isWords = role !== 'transponder' && role !== 'carNumber';
  return NOTHING.test(cell) && !(isWords && ALSO_A_NAME.test(cell));
}

/**
 * Makes a row for each transponder of a line, in each of its classes. A second class or car number goes with the second
 * transponder, and with the first if there is no second.
 */
function rowsOfLine(cells: string[], columns: Columns, headings: string[]): ListRow[] {
  // The desk's own download has no placeholders, so whatever it holds is a name.
  const isOurOwn = headings.filter((heading) => heading !== MEMBER_HEADING).join() === DOWNLOAD_HEADINGS.join();
  const inOrder = [...columns.keys()].sort((a, b) => ordinalOf(headings[a]) - ordinalOf(headings[b]));
  const inColumns = (role: Columns[number]): string[] =>
    inOrder.flatMap((at) => {
      if (columns[at] !== role) return [];
      const cell = cells[at] ?? '';
      return !isOurOwn && isPlaceholder(cell, role) ? '' : cell.replace(FORCED_TO_TEXT, '');
    });
  const joined = (...roles: Columns): string => roles.flatMap(inColumns).filter(Boolean).join(' ');
  const name = joined('firstName', 'name', 'lastName');
  const spoken = joined('spoken');
  const [member] = inColumns('member');
  const transponders = inColumns('transponder').map(splitTransponders);
  const willBorrow = name !== '' && transponders.every((each) => each.length === 0);
  if (willBorrow) transponders[0] = [''];
  const classes = inColumns('class');
  const carNumbers = inColumns('carNumber');

  const rows: ListRow[] = [];
  for (let index = 0; index < Math.max(transponders.length, classes.length); index++) {
    const own = transponders[index] ?? [];
    const ownClass = classes[index] ?? '';
    const inEntry = own.length === 0 && ownClass !== '' ? (transponders.find((each) => each.length > 0) ?? []) : own;
    const details = {
      name,
      spoken,
      class: ownClass || (classes[0] ?? ''),
      carNumber: carNumbers[index] || carNumbers[0],
      member,
    };
    rows.push(...inEntry.map((transponder) => ({ transponder, ...details })));
  }
  return rows;
}

/** A text that stands alone in its row may be a driver with no transponder, or head a part of the list. */
function isTitle(row: Row, next: Row | undefined, classNames: Set<string>): boolean {
  const [words = '', another] = filled(row);
  if (another !== undefined || looksLikeTransponder(words)) return false;
  return classNames.has(words) || /[:：]|\d{4}/.test(words) || (next !== undefined && headingScore(next) >= 2);
}

function* typedDrivers({ headings, body }: Layout, chosen: Columns, note: Note): Generator<[number, ListRow]> {
  let columns = chosen;
  let width = headings?.cells.length ?? Infinity;
  let names = headings?.cells ?? [];
  const classNames = new Set(body.flatMap(({ cells }) => cells.filter((_, at) => chosen[at] === 'class')));
  for (const [index, row] of body.entries()) {
    const { line, cells } = row;
    if (headings && filled(row).join() === filled(headings).join()) continue;
    // A list for each class, one below the other, has headings of its own.
    if (headingScore(row) >= 2) {
      columns = readHeadings(row, body.slice(index + 1, index + 50), note);
      width = cells.length;
      names = cells;
      continue;
    }
    const listed = rowsOfLine(cells, columns, names);
    const isSum = index === body.length - 1 && index > 0 && SUM.test(filled(row)[0] ?? '');
    if (isSum) continue;
    if (cells.slice(width).some(Boolean)) note(atLine(line, new Problem('roster.tooWide')));
    else if (listed.length === 0 || isTitle(row, body[index + 1], classNames))
      note(atLine(line, new Problem('roster.noTransponder')));
    else for (const each of listed) yield [line, each];
  }
}

/** A bad row costs that row. If no row is good, the first fault is thrown. */
export function readDrivers(layout: Layout, columns: Columns, note: Note): ListRow[] {
  let firstFault: Problem | undefined;
  const fault: Note = (problem) => {
    firstFault ??= problem;
    note(problem);
  };
  const typed = [...typedDrivers(layout, columns, fault)];
  const drivers = collectRows(typed, fault);
  // A list with no transponder at all has been misread, and must not take the place of a good one.
  if (drivers.every(({ transponder }) => transponder === '') && (firstFault || drivers.length > 0))
    throw firstFault ?? new Problem('roster.empty');
  const lines = new Set(typed.flatMap(([line, { transponder }]) => (transponder === '' ? line : [])));
  const [firstLine] = lines;
  if (firstLine !== undefined) note(atLine(firstLine, new Problem('roster.willBorrow', { count: lines.size })));
  return drivers;
}

/** The rows of a CSV file, of pasted cells, or of an .xlsx file. */
export function readRows(file: Buffer, codePage: CodePage, note: Note): Row[] {
  if (file.toString('latin1', 0, 4) === 'PK\x03\x04') return readWorkbook(file, note);
  const faults: Problem[] = [];
  const fault: Note = (problem) => void faults.push(problem);
  const rows = readTable(decodeRoster(file, codePage, fault), fault);
  for (const row of rows) row.cells = row.cells.map((cell) => cell.replace(TEXT_AS_FORMULA, '$1'));
  if (faults[0] && !rows.some((row) => row.cells.some(looksLikeTransponder))) throw faults[0];
  faults.forEach(note);
  return rows;
}

/** Reads a roster as a spreadsheet saves it. A file that makes no sense as a whole throws. */
export function parseRoster(file: Buffer, codePage: CodePage, note: Note): ListRow[] {
  const layout = findLayout(readRows(file, codePage, note), note);
  return readDrivers(layout, findColumns(layout, note), note);
}
