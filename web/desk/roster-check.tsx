import type { ComponentChildren, JSX } from 'preact';
import type { RosterPreview } from '../../nodes/contract/desk';
import { Notes } from '../health/notes';
import { Picker } from '../parts/picker';
import { usePage } from '../state/page';

const ROLES = ['transponder', 'name', 'firstName', 'lastName', 'spoken', 'class', 'carNumber', 'member'] as const;

interface Props {
  preview: RosterPreview;
  encoding: string;
  /** The roles as they were last chosen, which the preview may not show yet. */
  chosen: string | undefined;
  onChoose: (choices: { columns?: string; encoding?: string }) => void;
  children: ComponentChildren;
}

/** What was understood of a list, before it takes effect. */
export function RosterCheck({
  preview: { columns, drivers, count, notes, overruled, error },
  encoding,
  chosen,
  onChoose,
  children: buttons,
}: Props): JSX.Element {
  const { t } = usePage();
  const roles = [['-', t('roster.unused')] as const, ...ROLES.map((role) => [role, t(role)] as const)];
  const encodings = [
    ['auto', t('roster.anyEncoding')],
    ['windows-1252', 'Windows-1252'],
    ['shift_jis', 'Shift-JIS'],
  ] as const;
  const present = chosen?.split(',') ?? columns.map(({ role }) => role ?? '-');
  const choose = (at: number, role: string): void =>
    onChoose({ columns: present.map((each, index) => (index === at ? role : each)).join() });
  return (
    <>
      {error ? <p class="bad">⚠ {error}</p> : <p>{t('roster.understood', { count })}</p>}
      <Notes
        title={t('roster.overruled')}
        lines={overruled.map((who) =>
          [who.transponder, who.driver, who.class, who.carNumber && `#${who.carNumber}`].filter(Boolean).join(' · '),
        )}
      />
      <Notes title={t('roster.notes')} lines={notes} />
      <div class="controls">{buttons}</div>
      {columns.length > 0 && <h3>{t('roster.columns')}</h3>}
      {columns.map(({ heading, samples, role }, index) => {
        const label = heading || t('roster.column', { number: index + 1 });
        return (
          samples.length > 0 && (
            <div class="row">
              <p>
                <bdi>{label}</bdi>
                <small class="below">{samples.join(', ')}</small>
              </p>
              <Picker label={label} options={roles} value={role ?? '-'} onPick={(picked) => choose(index, picked)} />
            </div>
          )
        );
      })}
      <p>
        <Picker<string>
          label={t('roster.encoding')}
          options={encodings.slice()}
          value={encoding}
          onPick={(picked) => onChoose({ encoding: picked })}
        />
      </p>
      {count > 0 && (
        <table class="even listed">
          <thead>
            <tr>
              {(['transponder', 'name', 'class'] as const).map((role) => (
                <th class="name">{t(role)}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {drivers.map((driver) => (
              <tr>
                <td class="name">{driver.transponder || '–'}</td>
                <td class="name">
                  <bdi>{driver.name}</bdi>
                  <small class="below">{[driver.spoken, driver.member].filter(Boolean).join(' · ')}</small>
                </td>
                <td class="name">
                  {driver.class}
                  {driver.carNumber && <small class="below">#{driver.carNumber}</small>}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}
