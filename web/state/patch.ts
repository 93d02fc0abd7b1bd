import type { Live, Patch } from '../../nodes/contract/live';
import { type PackedRow, unpackRow } from '../../nodes/contract/packed-row';

type Tables = Record<string, Record<string, unknown>>;

export const valuesOf = <T>(table: Record<string, T> | undefined): T[] =>
  Object.keys(table ?? {}).map((key) => table?.[key] as T);

export const carsOf = ({ cars }: Live): Live['cars'][string][] => valuesOf(cars).sort((a, b) => a.order - b.order);

/** Tables and entries that have not changed stay the same objects. */
export function applyPatch(live: Live | null, { set = {}, drop = {} }: Patch): Live {
  const tables: Tables = {
    rows: {},
    out: {},
    latest: {},
    gate: {},
    runs: {},
    race: {},
    cars: {},
    meeting: {},
    ...(live as unknown as Tables | null),
  };
  for (const name of Object.keys({ ...set, ...drop })) {
    const table = { ...tables[name], ...set[name] };
    tables[name] = table;
    if (name === 'rows')
      for (const key of Object.keys(set.rows ?? {})) table[key] = unpackRow(key, table[key] as PackedRow);
    for (const key of drop[name] ?? []) delete table[key];
  }
  return tables as unknown as Live;
}
