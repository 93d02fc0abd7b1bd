import type { JSX } from 'preact';
import { usePage } from '../state/page';
import { useDesk } from './desk';

export function ChangesScreen(): JSX.Element {
  const { t, language } = usePage();
  const { state } = useDesk();
  if (state.changes.length === 0) return <p class="dim">{t('desk.none')}</p>;
  return (
    <ol class="changes">
      {state.changes.map(({ local, said }) => (
        <li>
          <small class="below">{local}</small>
          {said[language]}
        </li>
      ))}
    </ol>
  );
}
