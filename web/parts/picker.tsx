import type { JSX } from 'preact';

interface Props<T> {
  label: string;
  options: (readonly [value: T, text: string])[];
  value: T;
  onPick: (value: T) => void;
}

export function Picker<T extends string>({ label, options, value, onPick }: Props<T>): JSX.Element {
  return (
    <select aria-label={label} value={value} onChange={(event) => onPick(event.currentTarget.value as T)}>
      {options.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
}
