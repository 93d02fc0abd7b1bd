import type { JSX } from 'preact';
import type { ShownLap } from '../../nodes/contract/laps';
import type { Mark } from '../figures/ranking';
import { usePage } from '../state/page';

export const SIGNS = { fastest: '★', personal: '▲' };

/** A time with its sign, since colour alone is lost in the sun. */
export function LapTime({
  ms,
  mark,
  doubt,
}: {
  ms: number | null;
  mark?: Mark;
  doubt?: ShownLap['doubt'];
}): JSX.Element {
  const { t, format } = usePage();
  const markKey = mark === 'fastest' ? 'mark.session' : 'mark.personal';
  const meaningOfMark = mark ? t(markKey) : undefined;
  const meaning = doubt ? t(`doubt.${doubt}`) : meaningOfMark;
  return (
    <span class={`time ${mark ?? ''}`} title={meaning}>
      {meaning && (
        <i class={doubt && 'doubt'} role="img" aria-label={meaning}>
          {doubt ? '?' : mark && SIGNS[mark]}
        </i>
      )}
      {format.time(ms)}
    </span>
  );
}
