import type { JSX } from 'preact';
import { usePage } from '../state/page';
import { type Outcome, useDesk } from './desk';

const SIGNS = { busy: '…', done: '✓', failed: '⚠' };

/** What came of the last action. It stays until the next, so that there is time to undo it. */
export function Toast({ outcome }: { outcome: Outcome | null }): JSX.Element {
  const { t } = usePage();
  const { undo, show } = useDesk();
  const lines = outcome?.undo ?? [];
  return (
    <div role="status">
      {outcome && (
        <div class={`toast ${outcome.kind}`}>
          <span>
            {SIGNS[outcome.kind]} {outcome.text}
          </span>
          {lines.length > 0 && <button onClick={() => void undo(lines)}>{t('desk.undo')}</button>}
          <button aria-label={t('desk.close')} onClick={() => show(null)}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
