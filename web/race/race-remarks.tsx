import type { JSX } from 'preact';
import type { Placing, RaceHead } from '../../nodes/contract/race';
import { clock } from '../figures/format';
import { describeCorrection, inOrderOfWeight, weightOf } from '../figures/race';
import { usePage } from '../state/page';

interface Props {
  race: Pick<RaceHead, 'notes' | 'corrections' | 'redFlags'>;
  cars: Placing[];
  /** The TV has room for so many corrections. */
  most?: number;
  /** What stands beside a correction. */
  beside?: (number: number) => JSX.Element;
}

export function RaceRemarks({ race: { notes, corrections, redFlags = [] }, cars, most, beside }: Props): JSX.Element {
  const { t, format } = usePage();
  // What changes no row of the result is shown only at the desk, where it can be undone.
  const all = inOrderOfWeight(corrections).filter((correction) => beside || weightOf(correction) > 0);
  const shown = all.slice(0, most);
  return (
    <div class="remarks">
      {notes.map((note) => (
        <p class={note === 'stopped' ? undefined : 'bad'}>
          {note !== 'stopped' && '⚠ '}
          {t(`note.${note}`)}
        </p>
      ))}
      {redFlags.slice(most ? -1 : 0).map(({ atMs, countedToMs }) => (
        <p>
          ⚑{' '}
          {t(countedToMs === null ? 'note.earlyRedFlag' : 'note.redFlag', {
            at: clock(Math.floor(atMs / 1000)),
            to: clock(Math.floor((countedToMs ?? 0) / 1000)),
          })}
        </p>
      ))}
      {shown.map((correction, index) => (
        <div class="row" key={correction.number}>
          <p>
            ✎ {describeCorrection(correction, cars, format, t)}
            {index === shown.length - 1 && all.length > shown.length && ` (+${all.length - shown.length})`}
          </p>
          {beside?.(correction.number)}
        </div>
      ))}
    </div>
  );
}
