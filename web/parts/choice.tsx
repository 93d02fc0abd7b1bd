import type { JSX } from 'preact';
import { Picker } from '../parts/picker';

interface Props<T> {
  label: string;
  options: (readonly [value: T, text: string])[];
  value: T;
  onPick: (value: T) => void;
}

/** A choice among a few values, under its label. */
export function Choice<T extends string>(props: Props<T>): JSX.Element {
  return (
    <label class="field">
      {props.label}
      <Picker {...props} />
    </label>
  );
}
