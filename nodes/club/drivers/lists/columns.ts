import { Problem } from '../../../base/texts';
import { looksLikeDate, looksLikeTransponder, splitTransponders } from '../../../base/transponders';
import { type Meaning, type Role, isMemberHeading, meaningOf } from './headings';
import { atLine } from './list-row';
import { readMemberNumber } from './member-numbers';
import type { Row } from './table';

export const MAX_COLUMNS = 100;
const CAR_NUMBER = /^#?\s*[A-Z]{0,2}\d{1,4}(?:[A-Z]{0,2}|[.,]0+)$/i;

/** What each column is used for. Several may hold transponders, or the parts of a name. */
export type Columns = (Role | null)[];

type Note = (problem: Problem) => void;

const valuesIn = (rows: Row[], index: number): string[] => rows.map(({ cells }) => cells[index] ?? '').filter(Boolean);
const mostly = (values: string[], test: (value: string) => boolean): boolean =>
  2 * values.filter(test).length > values.length;

/** A number that only a transponder is likely to have: a start number is shorter, and a telephone's longer. */
const isLongNumber = (cell: string): boolean =>
  looksLikeTransponder(cell) &&
  splitTransponders(cell).every((part) => /^[A-Z]|^\d{6,8}$|^1[0-2]\d{7}$/.test(part.replace(/[., '’]/g, '')));

/** The number in a heading such as "Class 2" or "2nd transponder". A heading with none is the first of its kind. */
export function ordinalOf(heading = ''): number {
  const plain = heading.normalize('NFKC');
  if (/second|zweit|tweede|deuxi|segund|spare|ersatz/i.test(plain)) return 2;
  return Number(/(?<!\d)[1-9](?!\d| ?digit)/.exec(plain)?.[0] ?? 1);
}

/** Keeps the first column of a kind, those that repeat its heading, and those that are numbered as further ones. */
function alike(indexes: number[], headings: string[]): number[] {
  const first = indexes.find((index) => ordinalOf(headings[index]) === 1);
  return indexes.filter((index) => ordinalOf(headings[index]) > 1 || headings[index] === headings[first ?? -1]);
}

/** Under "Member" or "Licence" may as well stand a yes, a date, a year or a grade, which many drivers share. */
function holdsMemberNumbers(values: string[]): boolean {
  const numbers = values
    .filter((value) => !looksLikeDate(value))
    .map(readMemberNumber)
    .filter(Boolean);
  const mayBeShared = numbers.every((number) => /^(?:[A-Z]?\d|(?:19|20)\d\d(?:[/-]\d+)?)$/.test(number));
  // Two rows with one number are more likely one driver's than a sign that numbers are shared.
  const areShared = mayBeShared && numbers.length > 2 && 2 * new Set(numbers).size <= numbers.length;
  return numbers.length > 0 && !areShared;
}

export function widthOf(rows: Row[]): number {
  return Math.min(
    MAX_COLUMNS,
    rows.reduce((most, { cells }) => Math.max(most, cells.length), 0),
  );
}

/** How many of a row's cells are known headings; 0 for a row that holds a transponder. */
export function headingScore({ cells }: Row): number {
  if (cells.filter(Boolean).length < 2 || cells.some((cell) => /\d{4}/.test(cell) && looksLikeTransponder(cell)))
    return 0;
  const meanings = cells.slice(0, MAX_COLUMNS).map(meaningOf);
  const sure = meanings.filter((meaning) => meaning !== undefined && !['other', 'carNumber'].includes(meaning)).length;
  return sure > 0 && (meanings.includes('transponder') || !cells.some(looksLikeTransponder)) ? sure : 0;
}

/** The columns that a row of headings names. Every column that is passed over is noted. */
export function readHeadings({ line, cells }: Row, body: Row[], note: Note): Columns {
  const meanings = cells.slice(0, MAX_COLUMNS).map(meaningOf);
  const columns: Columns = meanings.map(() => null);
  const all = (meaning: Meaning | undefined): number[] =>
    meanings.flatMap((each, index) => (each === meaning ? index : []));
  const holdsNumbers = (index: number): boolean =>
    mostly(valuesIn(body, index), (value) => /\d/.test(value) && looksLikeTransponder(value));
  // Beside a column of names, a "Driver" column of numbers is an id. Alone it is the name, as rental karts have.
  const names = (['driver', 'name', 'firstName', 'lastName'] as const).flatMap(all);
  const isId = (index: number): boolean => holdsNumbers(index) && !names.every(holdsNumbers);
  const text = (meaning: Meaning): number[] =>
    all(meaning)
      .filter((index) => !isId(index))
      .slice(0, 1);
  const use = (role: Role, indexes: number[]): void => indexes.forEach((index) => (columns[index] = role));

  let transponders = all('transponder');
  if (transponders.length === 0) {
    const unsure = [...all('number'), ...all(undefined)].filter(
      (index) => !isMemberHeading(cells[index] ?? '') && mostly(valuesIn(body, index), isLongNumber),
    );
    transponders = unsure.length > 0 ? unsure : all('number');
    const [index] = transponders;
    if (index === undefined || transponders.length > 1) throw atLine(line, new Problem('roster.noTransponderColumn'));
    note(atLine(line, new Problem('roster.assumedTransponder', { column: cells[index] || index + 1 })));
  }
  use('transponder', transponders);

  const first = text('firstName');
  const last = text('lastName');
  const plain = text('name');
  // Beside "Vorname" a plain "Name" is the last name, and beside "Cognome" a plain "Nome" is the first.
  const parts = first.length > 0 ? [first, last.length > 0 ? last : plain] : [plain, last];
  const whole = [text('driver'), ...(first.length + last.length > 0 ? [] : [plain, text('team')])].find(
    (found) => found.length > 0,
  );
  const isJapanese = /[姓字]/.test(cells[last[0] ?? -1] ?? '');
  if (whole && parts.flat().length < 2) use('name', whole);
  else if (parts.flat().length === 0) throw atLine(line, new Problem('roster.noNameColumn'));
  else {
    // In the order in which they are said.
    const [before = [], after = []] = isJapanese ? parts.toReversed() : parts;
    use('firstName', before);
    use('name', text('infix'));
    use('lastName', after);
  }
  use('spoken', all('spoken').slice(0, 1));
  use('class', alike(all('class').length > 0 ? all('class') : all('section'), cells));
  // A column called "Car" may as well hold the make, and one called "ID" a member's number.
  const holdsCarNumbers = (index: number): boolean =>
    mostly(valuesIn(body, index), (value) => CAR_NUMBER.test(value.normalize('NFKC')));
  const plainNumbers = all('number').filter((index) => columns[index] === null && !/id|cod/i.test(cells[index] ?? ''));
  const carNumbers = all('carNumber').filter((index) => holdsCarNumbers(index) || valuesIn(body, index).length === 0);
  use('carNumber', carNumbers.length > 0 ? alike(carNumbers, cells) : plainNumbers.filter(holdsCarNumbers).slice(0, 1));
  const members = [...columns.keys()].filter(
    (index) =>
      columns[index] === null && isMemberHeading(cells[index] ?? '') && holdsMemberNumbers(valuesIn(body, index)),
  );
  // Of a member's and a licence number, the one that more drivers have is taken.
  use('member', members.sort((a, b) => valuesIn(body, b).length - valuesIn(body, a).length).slice(0, 1));

  const passedOver = columns.flatMap((role, index) =>
    role === null && valuesIn(body, index).length > 0 ? `"${cells[index] || index + 1}"` : [],
  );
  if (passedOver.length > 0) note(atLine(line, new Problem('roster.passedOver', { columns: passedOver.join(', ') })));
  return columns;
}

/** With no headings: the column of numbers is the transponder, and the others are name, spoken form and class. */
export function guessColumns(rows: Row[], note: Note): Columns {
  const line = rows[0]?.line ?? 1;
  const columns: Columns = Array.from({ length: widthOf(rows) }, () => null);
  const used = [...columns.keys()].filter((index) => valuesIn(rows, index).length > 0);
  const holdsNumbers = (index: number): boolean => {
    const values = valuesIn(rows, index);
    return (
      mostly(values, looksLikeTransponder) ||
      (values.some(isLongNumber) && values.every((value) => isLongNumber(value) || !/\d/.test(value)))
    );
  };
  const [transponder, ...alsoNumbers] = used.filter(holdsNumbers);
  const [name, third, fourth, ...others] = used.filter((index) => index !== transponder);
  if (transponder === undefined || name === undefined || alsoNumbers.length + others.length > 0)
    throw atLine(line, new Problem('roster.needsHeadings'));
  columns[transponder] = 'transponder';
  columns[name] = 'name';
  if (third === undefined) return columns;
  if (fourth !== undefined) return columns.with(third, 'spoken').with(fourth, 'class');

  // One more column could be either. Different drivers share a class, and never a spoken form.
  const pairs = new Set(rows.filter(({ cells }) => cells[third]).map(({ cells }) => `${cells[name]}\n${cells[third]}`));
  if (third > Math.max(name, transponder) + 1 || new Set(valuesIn(rows, third)).size < pairs.size)
    return columns.with(third, 'class');
  note(atLine(line, new Problem('roster.assumedSpoken', { column: third + 1 })));
  return columns.with(third, 'spoken');
}
