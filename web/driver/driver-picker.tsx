import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { Picker } from '../parts/picker';

export function DriverPicker({
  rows,
  name = '',
  ...picker
}: {
  label: string;
  rows: Row[];
  value: string;
  /** What the chosen driver is called, in case they have not driven in this session. */
  name?: string;
  onPick: (key: string) => void;
}): JSX.Element {
  const { label, value } = picker;
  const options = rows
    .map((row) => [row.key, row.class ? `${nameOf(row)} · ${row.class}` : nameOf(row)] as const)
    .sort((a, b) => a[1].localeCompare(b[1]));
  if (value && !rows.some(({ key }) => key === value)) options.unshift([value, name]);
  return <Picker {...picker} options={[['', label], ...options]} />;
}
