import type { JSX } from 'preact';

interface Props {
  label: string;
  value: string;
  onType: (value: string) => void;
  /** These values are offered while the marshal types. */
  known?: string[];
  maxLength?: number;
  kind?: 'text' | 'number' | 'password';
}

const MAX_OFFERED = 30;

export function Field({ label, value, onType, known, maxLength = 80, kind = 'text' }: Props): JSX.Element {
  const list = known && `known-${encodeURIComponent(label)}`;
  const offered = Array.from(new Set(known)).filter((each) => each && each.toLowerCase().includes(value.toLowerCase()));
  const attributes =
    kind === 'password'
      ? ({ type: 'password', autocomplete: 'current-password' } as const)
      : ({ type: 'text', autocomplete: 'off', maxLength, list } as const);
  return (
    <label class="field">
      {label}
      <input
        {...attributes}
        inputMode={kind === 'number' ? 'decimal' : undefined}
        value={value}
        onInput={(event) => onType(event.currentTarget.value)}
      />
      {list && (
        <datalist id={list}>
          {offered.slice(0, MAX_OFFERED).map((each) => (
            <option value={each} />
          ))}
        </datalist>
      )}
    </label>
  );
}
