import type { JSX } from 'preact';
import { describe } from '../figures/commands';
import { usePage } from '../state/page';
import { useDesk } from './desk';

export function ChangesScreen(): JSX.Element {
  const { t } = usePage();
  const { state } = useDesk();
  if (state.changes.length === 0) return <p class="dim">{t('desk.none')}</p>;
  return (
    <ol class="changes">
      {state.changes.map(({ local, command, argument }) => (
        <li>
          <small class="below">{local}</small>
          {describe(command, argument, t)}
        </li>
      ))}
    </ol>
  );
}
