import { unzipSync } from 'fflate';
import { SaxesParser } from 'saxes';
import { decodeText } from '../../../base/text-encoding';
import { Problem } from '../../../base/texts';
import { looksLikeTransponder } from '../../../base/transponders';
import { MAX_COLUMNS } from './columns';
import { MAX_DRIVERS } from './list-row';
import type { Row } from './table';

const MAX_PACKED_BYTES = 2_000_000;
const MAX_UNPACKED_BYTES = 20_000_000;
const MAX_ENTRIES = 1000;
const NEEDED = /^\/?xl\/(workbook\.xml|_rels\/workbook\.xml\.rels|sharedStrings\.xml|worksheets\/[^/]+\.xml)$/i;

type Attributes = Record<string, string | undefined>;
type Parts = Map<string, Uint8Array>;

/** Nothing is unpacked beyond the size that the archive states, and those sizes are checked first. */
function unpack(file: Buffer): Parts {
  let entries = 0;
  let packed = 0;
  let unpacked = 0;
  unzipSync(file, {
    filter: ({ name, size, originalSize }) => {
      if (NEEDED.test(name)) {
        packed = packed + size;
        unpacked = unpacked + originalSize;
      }
      if (++entries > MAX_ENTRIES || packed > MAX_PACKED_BYTES || unpacked > MAX_UNPACKED_BYTES)
        throw new Problem('roster.largeWorkbook', { megabytes: MAX_UNPACKED_BYTES / 1e6 });
      return false;
    },
  });
  const parts = Object.entries(unzipSync(file, { filter: ({ name }) => NEEDED.test(name) }));
  return new Map(parts.map(([name, bytes]) => [name.toLowerCase().replace(/^\/?xl\//, ''), bytes]));
}

/** Calls back as each element closes, with the text in its `t` or `v` elements. Prefixes are left off. */
function eachElement(
  part: Uint8Array | undefined,
  visit: (name: string, attributes: Attributes, text: string) => void,
): void {
  if (!part) return;
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const parser = new SaxesParser<{ xmlns: false }>();
  const open: string[] = [];
  let text = '';
  // `rPh` holds the reading that Japanese Excel keeps beside a name.
  const take = (more: string): void => {
    if (['t', 'v'].includes(open.at(-1) ?? '') && open.at(-2) !== 'rPh') text += more;
  };
  parser.on('opentag', ({ name }) => {
    if (['si', 'c'].includes(local(name))) text = '';
    open.push(local(name));
  });
  parser.on('text', take);
  parser.on('cdata', take);
  parser.on('closetag', ({ attributes }) => visit(open.pop() ?? '', attributes, text));
  parser.write(decodeText(Buffer.from(part), () => 'windows-1252')).close();
}

const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

function placeOf(reference: string): { column: number; line: number } {
  const [, letters = '', digits] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  return {
    column: [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1,
    line: Number(digits),
  };
}

function valueOf(type: string, text: string, strings: string[]): string {
  if (text === '' || type === 'e') return '';
  if (type === 's') return strings[Number(text)] ?? '';
  return type === 'n' ? String(Number(text)) : unescaped(text);
}

function readSheet(part: Uint8Array | undefined, strings: string[]): Row[] {
  const rows = new Map<number, string[]>();
  let cells: string[] = [];
  let line: number = 0;
  let next: number = 0;
  eachElement(part, (name, { r, t = 'n', ref = '' }, text) => {
    if (name === 'c') {
      const column = r ? placeOf(r).column : next;
      const value = valueOf(t, text, strings).trim();
      if (column >= 0 && column < MAX_COLUMNS && value !== '') cells[column] = value;
      next = column + 1;
    } else if (name === 'row') {
      line = Number(r) || line + 1;
      if (cells.length > 0 && rows.set(line, cells).size > 2 * MAX_DRIVERS)
        throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
      cells = [];
      next = 0;
    } else if (name === 'mergeCell') {
      // A class that is written once beside its drivers holds for each of them.
      const [from, until] = ref.split(':').map(placeOf);
      const value = from && rows.get(from.line)?.[from.column];
      for (let at = (from?.line ?? 0) + 1; from && value && at <= (until?.line ?? 0) && rows.has(at); at++)
        Object.assign(rows.get(at) ?? [], { [from.column]: value });
    }
  });
  // An empty cell at a row's end is not stored, and must not make the rows below look too wide.
  const width = [...rows.values()].reduce((most, { length }) => Math.max(most, length), 0);
  return [...rows].map(([at, found]) => ({
    line: at,
    cells: Array.from({ length: width }, (_, column) => found[column] ?? ''),
  }));
}

function readSheets(parts: Parts): { name: string; rows: Row[] }[] {
  const strings: string[] = [];
  const targets: Attributes = {};
  const sheets: { name: string; rows: Row[] }[] = [];
  eachElement(parts.get('sharedstrings.xml'), (name, _, text) => {
    if (name === 'si') strings.push(unescaped(text));
  });
  eachElement(parts.get('_rels/workbook.xml.rels'), (_, { Id = '', Target }) => (targets[`#${Id}`] = Target));
  eachElement(parts.get('workbook.xml'), (name, attributes) => {
    if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const path = targets[`#${id}`]?.toLowerCase().replace(/^\/?xl\//, '') ?? '';
    sheets.push({ name: attributes.name ?? '', rows: readSheet(parts.get(path), strings) });
    parts.delete(path);
  });
  return sheets;
}

/** The rows of the visible sheet that has most transponders. Others that have some are named. */
export function readWorkbook(file: Buffer, note: (problem: Problem) => void): Row[] {
  let sheets;
  try {
    sheets = readSheets(unpack(file));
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
