import { Problem } from '../../../base/texts';
import { looksLikeTransponder } from '../../../base/transponders';
import { MAX_COLUMNS } from './columns';
import { MAX_DRIVERS } from './list-row';
import { builtInFormat, showAs } from './number-formats';
import type { Row } from './table';
import { type Element, WorkbookParts } from './workbook-parts';

/** What the cells of all sheets refer to. */
interface Shared {
  strings: string[];
  /** The number format of each style. */
  formats: (string | undefined)[];
  startsIn1904: boolean;
}

/** `rPh` holds the reading that Japanese Excel keeps beside a name, which is no part of the cell's text. */
const isShownText = ({ name, around }: Element): boolean => name === 't' && !around.includes('rPh');

const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

function placeOf(reference: string): { column: number; line: number } {
  const [, letters = '', digits] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  return {
    column: [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1,
    line: Number(digits),
  };
}

function readStrings(parts: WorkbookParts, part: string | undefined): string[] {
  const strings: string[] = [];
  let text = '';
  parts.eachElement(part, (element) => {
    if (isShownText(element)) text += element.text;
    if (element.name !== 'si') return;
    strings.push(unescaped(text));
    text = '';
  });
  return strings;
}

function readFormats(parts: WorkbookParts, part: string | undefined): Shared['formats'] {
  const own = new Map<number, string | undefined>();
  const ids: number[] = [];
  parts.eachElement(part, ({ name, attributes, around }) => {
    if (name === 'numFmt' && around.at(-1) === 'numFmts') own.set(Number(attributes.numFmtId), attributes.formatCode);
    if (name === 'xf' && around.at(-1) === 'cellXfs') ids.push(Number(attributes.numFmtId));
  });
  return ids.map((id) => own.get(id) ?? builtInFormat(id));
}

/** A cell can have both a `value` and an `inline` text, and its type says which of them is shown. */
function shownIn(
  { t: type = 'n', s: style = '0' }: Element['attributes'],
  value: string,
  inline: string,
  shared: Shared,
): string {
  if (type === 'inlineStr' || value === '') return unescaped(inline || value);
  if (type === 'e') return '';
  if (type === 's') return shared.strings[Number(value)] ?? '';
  if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
  return type === 'n' ? showAs(Number(value), shared.formats[Number(style)], shared.startsIn1904) : unescaped(value);
}

/** A class that is written once beside its drivers holds for each of them. */
function spreadMergedCell(rows: Map<number, string[]>, range: string): void {
  const [from, until] = range.split(':').map(placeOf);
  const value = from && rows.get(from.line)?.[from.column];
  if (!from || !until || !value) return;
  for (let line = from.line + 1; line <= until.line; line++) {
    const cells = rows.get(line);
    if (!cells) return;
    cells[from.column] = value;
  }
}

function readSheet(parts: WorkbookParts, part: string | undefined, shared: Shared): Row[] {
  const rows = new Map<number, string[]>();
  let cells: string[] = [];
  let line = 0;
  let column = -1;
  let value = '';
  let inline = '';
  parts.eachElement(part, (element) => {
    const { name, attributes } = element;
    if (name === 'v') value = element.text;
    if (isShownText(element)) inline += element.text;
    if (name === 'mergeCell') spreadMergedCell(rows, attributes.ref ?? '');
    if (name === 'c') {
      column = attributes.r ? placeOf(attributes.r).column : column + 1;
      const shown = shownIn(attributes, value, inline, shared).trim();
      if (column >= 0 && column < MAX_COLUMNS && shown !== '') cells[column] = shown;
      value = '';
      inline = '';
    }
    if (name === 'row') {
      line = Number(attributes.r) || line + 1;
      if (cells.length > 0) rows.set(line, cells);
      if (rows.size > 2 * MAX_DRIVERS) throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
      cells = [];
      column = -1;
    }
  });
  // An empty cell at a row's end is not stored, and must not make the rows below look too wide.
  const width = [...rows.values()].reduce((most, { length }) => Math.max(most, length), 0);
  return [...rows].map(([at, found]) => ({
    line: at,
    cells: Array.from({ length: width }, (_, index) => found[index] ?? ''),
  }));
}

function readSheets(parts: WorkbookParts): { name: string; rows: Row[] }[] {
  const leadingTo = (relations: ReturnType<WorkbookParts['relationsOf']>, kind: string): string | undefined =>
    [...relations.values()].find(({ type }) => type.endsWith(`/${kind}`))?.part;
  const workbook = leadingTo(parts.relationsOf(''), 'officeDocument') ?? parts.find('workbook.xml') ?? '';
  const relations = parts.relationsOf(workbook);
  const shared = {
    strings: readStrings(parts, leadingTo(relations, 'sharedStrings') ?? parts.find('sharedstrings.xml')),
    formats: readFormats(parts, leadingTo(relations, 'styles') ?? parts.find('styles.xml')),
    startsIn1904: false,
  };
  const visible = new Map<string | undefined, string>();
  parts.eachElement(workbook, ({ name, attributes }) => {
    if (name === 'workbookPr') shared.startsIn1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
    if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    visible.set(relations.get(id ?? '')?.part, attributes.name ?? '');
  });
  return [...visible].map(([part, name]) => ({ name, rows: readSheet(parts, part, shared) }));
}

/** The rows of the visible sheet that has most transponders. Others that have some are named. */
export function readWorkbook(file: Buffer, note: (problem: Problem) => void): Row[] {
  let sheets;
  try {
    sheets = readSheets(new WorkbookParts(file));
  } catch (error) {
    throw error instanceof Problem ? error : new Problem('roster.workbook');
  }
  const isDriver = ({ cells }: Row): boolean => cells.some((cell) => /\d{4}/.test(cell) && looksLikeTransponder(cell));
  const [chosen, ...others] = sheets
    .map((sheet) => ({ ...sheet, count: sheet.rows.filter(isDriver).length }))
    .sort((a, b) => b.count - a.count);
  if (!chosen) throw new Problem('roster.workbook');
  const passedOver = others.filter(({ count }) => count > 0).map(({ name }) => `"${name}"`);
  if (passedOver.length > 0)
    note(new Problem('roster.otherSheets', { sheet: chosen.name, others: passedOver.join(', ') }));
  return chosen.rows;
}
