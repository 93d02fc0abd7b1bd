import * as v from 'valibot';
import { readText } from '../../../base/names';
import { Problem, asProblem } from '../../../base/texts';
import { readTransponder, transponderKey } from '../../../base/transponders';
import type { ListRow } from '../../../contract/drivers';
import { foldName } from '../../../contract/names';
import { type NumberedRow, checkMemberNumbers, readMemberNumber } from './member-numbers';

export const MAX_DRIVERS = 20_000;
const MAX_CLASSES_OF_ONE = 20;
/** A transponder has a row for each of its classes. */
const MAX_ROWS = 5 * MAX_DRIVERS;

export const listRowSchema = v.object({
  transponder: v.pipe(v.union([v.string(), v.number()]), v.transform(String)),
  name: v.optional(v.string(), ''),
  spoken: v.optional(v.string(), ''),
  class: v.optional(v.string(), ''),
  carNumber: v.optional(v.pipe(v.union([v.string(), v.number()]), v.transform(String))),
  member: v.optional(v.pipe(v.union([v.string(), v.number()]), v.transform(String))),
});

export function atLine(line: number, cause: unknown): Problem {
  return new Problem('roster.line', { line, cause: asProblem(cause) });
}

function tidied(typed: ListRow): ListRow {
  const carNumber = readText(typed.carNumber ?? '')
    .replace(/^#\s*/, '')
    .replace(/^(\d+)[.,]0+$/, '$1');
  const name = readText(typed.name);
  const member = readMemberNumber(readText(typed.member ?? ''));
  const willBorrow = typed.transponder.trim() === '' && name !== '';
  return {
    transponder: willBorrow ? '' : readTransponder(typed.transponder),
    name,
    spoken: readText(typed.spoken),
    class: readText(typed.class),
    ...(carNumber !== '' && { carNumber }),
    ...(member !== '' && { member }),
  };
}

/** A blank text agrees with any other. */
const differ = (a: string, b: string): boolean => a !== '' && b !== '' && foldName(a) !== foldName(b);

function areTwoDrivers(a: ListRow, b: ListRow): boolean {
  return a.member !== undefined && b.member !== undefined ? a.member !== b.member : differ(a.name, b.name);
}

/** The rows that a list has for one transponder, or for one driver who has none: one for each class. */
interface Listed {
  line: number;
  rows: [ListRow, ...ListRow[]];
  hasTwoNames: boolean;
}

function addRow({ rows }: Listed, row: ListRow): void {
  const sameClass = rows.find((other) => !differ(other.class, row.class));
  if (!sameClass && rows.length < MAX_CLASSES_OF_ONE) rows.push(row);
  if (sameClass) sameClass.class ||= row.class;
  if (sameClass && row.carNumber) sameClass.carNumber ??= row.carNumber;
  const name = rows.find((other) => other.name !== '')?.name ?? row.name;
  const spoken = rows.find((other) => other.spoken !== '')?.spoken ?? row.spoken;
  const member = rows.find((other) => other.member !== undefined)?.member ?? row.member;
  for (const other of rows) Object.assign(other, { name, spoken }, member !== undefined && { member });
}

function readRows(
  typedRows: Iterable<[line: number, typed: ListRow]>,
  note: (problem: Problem) => void,
): NumberedRow[] {
  const rows: NumberedRow[] = [];
  for (const [line, typed] of typedRows) {
    try {
      rows.push({ line, row: tidied(typed) });
    } catch (error) {
      note(atLine(line, error));
    }
    if (rows.length > MAX_ROWS) throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
  }
  return rows;
}

/** Checks rows as typed, each with its line number. A transponder that is listed with two names gets neither. */
export function collectRows(
  typedRows: Iterable<[line: number, typed: ListRow]>,
  note: (problem: Problem) => void,
): ListRow[] {
  const numbered = readRows(typedRows, note);
  checkMemberNumbers(numbered, note);
  const found = new Map<string, Listed>();
  for (const { line, row } of numbered) {
    const key = row.transponder === '' ? ` ${row.member ?? foldName(row.name)}` : transponderKey(row.transponder);
    const earlier = found.get(key);
    if (!earlier) found.set(key, { line, rows: [row], hasTwoNames: false });
    else if (!areTwoDrivers(earlier.rows[0], row)) addRow(earlier, row);
    else {
      earlier.hasTwoNames = true;
      note(new Problem('roster.twice', { transponder: row.transponder, first: earlier.line, second: line }));
    }
    if (found.size > MAX_DRIVERS) throw new Problem('roster.tooMany', { max: MAX_DRIVERS });
  }
  return [...found.values()].flatMap(({ rows, hasTwoNames }) => (hasTwoNames ? [] : rows));
}
