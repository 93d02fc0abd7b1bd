import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { classesOf, shownClass } from '../figures/ranking';
import { usePage } from '../state/page';

export function ClassChips({ rows }: { rows: Row[] }): JSX.Element | null {
  const { t, choices, choose } = usePage();
  const classes = classesOf(rows);
  const shown = shownClass(rows, choices.class);
  if (classes.length === 0) return null;
  return (
    <div class="controls" role="group" aria-label={t('class')}>
      {['', ...classes].map((name) => (
        <button aria-pressed={name === shown} onClick={() => choose({ class: name })}>
          {name || t('allClasses')}
        </button>
      ))}
    </div>
  );
}
