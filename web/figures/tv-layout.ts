import type { Who } from '../../nodes/contract/laps';
import { classesOf, inClass } from './ranking';

/** Two columns of this many lines hold 40 drivers in four classes. Up to the other number, one column is used. */
const LINES = { most: 23, inOneColumn: 13 };
/** A heading takes at most this share of the height, however few rows there are. */
const HEADING_SHARE = 0.12;
/** Type takes this share of a line's height. */
const TYPE_PER_LINE = 0.7;
/** A name may be drawn this much smaller to fit, and is cut off only beyond that. */
const SMALLEST_NAME = 0.62;

export interface Block<T> {
  /** The name is empty for the drivers who have no class. */
  className: string;
  /** The rank of its first row. */
  from: number;
  rows: T[];
}

function pour<T>(groups: Omit<Block<T>, 'from'>[], lines: number): Block<T>[][] {
  const columns: Block<T>[][] = [];
  let free = 0;
  for (const group of groups) {
    let from = 0;
    while (from < group.rows.length) {
      // A block needs a line for its heading, and at least one for a row.
      if (free < 2) {
        columns.push([]);
        free = lines;
      }
      const part = group.rows.slice(from, from + free - 1);
      columns[columns.length - 1]?.push({ className: group.className, from: from + 1, rows: part });
      from += part.length;
      free -= part.length + 1;
    }
  }
  return columns;
}

const linesIn = (column: Block<unknown>[]): number => column.reduce((sum, { rows }) => sum + rows.length + 1, 0);

/** Pours ranked rows into one column, or two as short as can be, or else into pages of two. A block's heading takes a line. */
export function columnsOf<T extends Pick<Who, 'class'>>(rows: T[]): Block<T>[][] {
  const classes = classesOf(rows).map((className) => ({ className, rows: inClass(rows, className) }));
  const groups = classes.concat({ className: '', rows: rows.filter((row) => !row.class) });
  const single = pour(groups, LINES.inOneColumn);
  if (single.length <= 1) return single;
  let lines = Math.ceil(LINES.inOneColumn / 2);
  while (lines < LINES.most && pour(groups, lines).length > 2) lines++;
  return pour(groups, lines);
}

/** About how many ems wide a text is. Japanese letters are square. */
export function emsOf(text: string): number {
  return Array.from(text).reduce((sum, letter) => sum + (letter > '\u2e7f' ? 1 : 0.54), 0);
}

export interface TypeSizes {
  headingPx: number;
  headingTypePx: number;
  linePx: number;
  typePx: number;
  /** How much smaller a name must be drawn. */
  scaleOf: (name: string) => number;
}

/** Makes the lines fill a column, with the largest type that leaves room for the figures and for the names. */
export function typeSizes(
  column: { width: number; height: number },
  blocks: Block<unknown>[][],
  figureEms: number,
  names: string[],
): TypeSizes {
  const lines = Math.max(1, ...blocks.map(linesIn));
  const headingPx = Math.floor(Math.min(column.height / lines, column.height * HEADING_SHARE));
  const roomForRow = (own: Block<unknown>[]): number =>
    (column.height - own.length * headingPx) / (linesIn(own) - own.length);
  const linePx = Math.floor(Math.min(column.height, ...blocks.map(roomForRow)));
  const nameEms = Math.min(14, Math.max(6, ...names.map((name) => emsOf(name) * 0.7)));
  const typePx = Math.floor(Math.min(linePx * TYPE_PER_LINE, column.width / (figureEms + nameEms)));
  const roomEms = column.width / typePx - figureEms;
  const headingTypePx = Math.floor(Math.min(headingPx * TYPE_PER_LINE, 0.85 * typePx));
  return {
    headingPx,
    headingTypePx,
    linePx,
    typePx,
    scaleOf: (name) => Math.max(SMALLEST_NAME, Math.min(1, roomEms / emsOf(name))),
  };
}
