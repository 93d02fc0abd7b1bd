import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { Picker } from '../parts/picker';

export function DriverPicker({
  rows,
  ...picker
}: {
  label: string;
  rows: Row[];
  value: string;
  onPick: (key: string) => void;
}): JSX.Element {
  const { label, value } = picker;
  const options = rows
    .map((row) => [row.key, row.class ? `${nameOf(row)} · ${row.class}` : nameOf(row)] as const)
    .sort((a, b) => a[1].localeCompare(b[1]));
  // Somebody who has not driven in this session is known by their key alone.
  if (value && !rows.some(({ key }) => key === value)) options.unshift([value, value.slice(1).split('\n')[0] ?? '']);
  return <Picker {...picker} options={[['', label], ...options]} />;
}
