import type { Row } from './laps';

// The names of a row's fields are longer than its values, and a page's first event has every row. The page uses this too.
const FIELDS = [
  'transponder',
  'driver',
  'class',
  'carNumber',
  'laps',
  'doubted',
  'lastMs',
  'bestMs',
  'meanMs',
  'medianMs',
  'best3Ms',
  'consistency',
  'order',
  'onTrack',
  'personalBestMs',
  'last',
] as const;
type Field = (typeof FIELDS)[number];

export type PackedRow = Row[Field][];

export const packRow = (row: Row): PackedRow => FIELDS.map((field) => row[field]);

export function unpackRow(key: string, values: PackedRow): Row {
  const fields: Record<string, unknown> = {};
  FIELDS.forEach((field, index) => (fields[field] = values[index]));
  return { key, ...(fields as Pick<Row, Field>) };
}
