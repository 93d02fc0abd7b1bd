import type { Who } from '../../nodes/contract/laps';
import { classesOf, inClass } from './ranking';

/** Two columns of this many lines hold 40 drivers in four classes. */
const LINES_PER_COLUMN = 23;

export interface Block<T> {
  /** The name is empty for the drivers who have no class. */
  className: string;
  /** The rank of its first row. */
  from: number;
  rows: T[];
}

/** Pours ranked rows into columns, class by class. A block's heading takes a line. */
export function columnsOf<T extends Pick<Who, 'class'>>(rows: T[]): Block<T>[][] {
  const groups = classesOf(rows).map((className) => ({ className, rows: inClass(rows, className) }));
  const columns: Block<T>[][] = [];
  let free = 0;
  for (const group of groups.concat({ className: '', rows: rows.filter((row) => !row.class) })) {
    let from = 0;
    while (from < group.rows.length) {
      // A block needs a line for its heading, and at least one for a row.
      if (free < 2) {
        columns.push([]);
        free = LINES_PER_COLUMN;
      }
      const part = group.rows.slice(from, from + free - 1);
      columns[columns.length - 1]?.push({ className: group.className, from: from + 1, rows: part });
      from += part.length;
      free -= part.length + 1;
    }
  }
  return columns;
}
