import type { JSX } from 'preact';
import type { NamedLap } from '../../nodes/contract/desk';
import { nameOf } from '../figures/format';
import { usePage } from '../state/page';
import { LapAction } from './lap-action';

/** The bar for the laps that are chosen. */
export function LapActions(props: { laps: NamedLap[]; session: string; onDone: () => void }): JSX.Element {
  const { t, format } = usePage();
  const [first, second] = props.laps;
  return (
    <div class="toast chosen">
      <span>
        {first && !second
          ? `${nameOf(first)} · ${format.time(first.lapTimeMs)}`
          : t('laps.chosen', { count: props.laps.length })}
      </span>
      {(['strike', 'unstrike', 'confirm', 'unconfirm'] as const).map((command) => (
        <LapAction command={command} {...props} />
      ))}
      <button aria-label={t('desk.cancel')} onClick={props.onDone}>
        ×
      </button>
    </div>
  );
}
