import type { JSX } from 'preact';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';
import { Picker } from './picker';

export function SessionPicker({ value, onPick }: { value: string; onPick: (label: string) => void }): JSX.Element {
  const { t, connection, format } = usePage();
  const labels = useFetched<string[]>('sessions', connection).value ?? [value];
  return (
    <Picker
      label={t('session')}
      options={labels.map((label) => [label, format.dated(label)])}
      value={value}
      onPick={onPick}
    />
  );
}
