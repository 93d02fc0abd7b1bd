import { CsvError, parse } from 'csv-parse/sync';
import { Problem } from '../../../base/texts';
import { looksLikeTransponder } from '../../../base/transponders';
import { MAX_DRIVERS, atLine } from './list-row';

const SAMPLE_LINES = 200;
const MAX_LINE_CHARS = 10_000;
const MAX_LINES = 5 * MAX_DRIVERS;

export interface Row {
  line: number;
  cells: string[];
}

/** The one that cuts most lines so that a transponder stands alone. A comma is last: names and numbers hold them too. */
function findDelimiter(lines: string[]): string {
  const score = (delimiter: string): number =>
    lines.filter(
      (line) => line.includes(delimiter) && line.replaceAll('"', '').split(delimiter).some(looksLikeTransponder),
    ).length;
  const present = ['\t', ';', ','].filter((delimiter) => lines.some((line) => line.includes(delimiter)));
  return present.reduce((best, delimiter) => (score(delimiter) > score(best) ? delimiter : best), present[0] ?? ',');
}

/** Null if a quotation mark is not closed. */
function parseRows(csv: string, delimiter: string, trim = delimiter !== '\t'): Row[] | null {
  const rows: Row[] = [];
  let line = 1;
  const take = (record: string[], { lines: endLine }: { lines: number }): null => {
    const cells = record.map((cell) => cell.trim());
    const isComment = cells[0]?.startsWith('#') && cells.filter(Boolean).length === 1;
    if (cells.some(Boolean) && !isComment) rows.push({ line, cells });
    line = endLine + 1;
    return null;
  };
  const lenient = { relax_column_count: true, relax_quotes: true };
  try {
    parse(csv, {
      delimiter,
      record_delimiter: '\n',
      trim,
      ...lenient,
      max_record_size: MAX_LINE_CHARS,
      on_record: take,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Trimming allows blanks around a quoted cell, but refuses a name such as "Turbo" Tom.
    return trim ? parseRows(csv, delimiter, false) : null;
  }
  return rows;
}

/** Two stray quotes turn the drivers between them into one name. */
function hasSwallowedRows(cell: string, delimiter: string): boolean {
  return cell
    .split('\n')
    .slice(1)
    .some((line) => line.includes(delimiter) && line.split(delimiter).some(looksLikeTransponder));
}

/** The rows of a CSV text that are not empty. */
export function readTable(csv: string, note: (problem: Problem) => void): Row[] {
  const lines = csv.trimEnd().split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
  const long = lines.findIndex((line) => line.length > MAX_LINE_CHARS);
  if (long >= 0) throw atLine(long + 1, new Problem('roster.longText', { max: MAX_LINE_CHARS }));
  const declared = /^"?sep=([^"])"?\s*$/i.exec(lines[0] ?? '')?.[1];
  if (declared) lines[0] = '';
  const delimiter = declared ?? findDelimiter(lines.slice(0, SAMPLE_LINES));
  const rows = parseRows(lines.join('\n'), delimiter);
  if (rows && !rows.some(({ cells }) => cells.some((cell) => hasSwallowedRows(cell, delimiter)))) return rows;
  // Read each line on its own, so that a stray quotation mark costs one.
  return lines.flatMap((text, index) => {
    const found = (text.match(/"/g)?.length ?? 0) % 2 === 0 ? parseRows(text, delimiter) : null;
    if (!found) note(atLine(index + 1, new Problem('roster.quote')));
    return found?.map(({ cells }) => ({ line: index + 1, cells })) ?? [];
  });
}
