import type { JSX } from 'preact';
import type { Entry } from '../../../nodes/contract/drivers';
import { usePage } from '../../state/page';
import { Field } from '../field';

/** An entry as it stands in the form, with its transponders as one text. */
export type TypedEntry = Record<keyof Entry, string>;

export const asTyped = (entry: Entry): TypedEntry => ({ ...entry, transponders: entry.transponders.join(', ') });

export function asEntry(typed: TypedEntry): Entry {
  const transponders = typed.transponders
    .normalize('NFKC')
    .split(/[,;、]|\s(?=\d{6})/)
    .map((each) => each.trim());
  return { ...typed, transponders: transponders.filter(Boolean) };
}

interface Props {
  entries: TypedEntry[];
  classes: string[];
  onChange: (entries: TypedEntry[]) => void;
}

/** Shows a driver's classes, each with its car number and transponders. */
export function EntryFields({ entries, classes, onChange }: Props): JSX.Element {
  const { t } = usePage();
  const change = (entry: TypedEntry, field: keyof TypedEntry) => (value: string) =>
    onChange(entries.map((each) => (each === entry ? { ...each, [field]: value } : each)));
  const addClass = (): void =>
    onChange([...entries, { class: '', carNumber: '', transponders: entries[0]?.transponders ?? '' }]);
  return (
    <>
      {entries.map((entry) => (
        <div class="card">
          <div class="row">
            <Field label={t('class')} value={entry.class} onType={change(entry, 'class')} known={classes} />
            <Field label={t('carNumber')} value={entry.carNumber} onType={change(entry, 'carNumber')} />
          </div>
          <Field label={t('drivers.transponders')} value={entry.transponders} onType={change(entry, 'transponders')} />
          {entries.length > 1 && (
            <button onClick={() => onChange(entries.filter((each) => each !== entry))}>
              {t('drivers.leaveClass')}
            </button>
          )}
        </div>
      ))}
      <p>
        <button onClick={addClass}>{t('drivers.addClass')}</button>
      </p>
    </>
  );
}
