import type { JSX } from 'preact';
import type { Correction, Placing, RaceHead } from '../../nodes/contract/race';
import { describeCorrection } from '../figures/race';
import { usePage } from '../state/page';

interface Props {
  race: Pick<RaceHead, 'notes' | 'corrections'>;
  cars: Placing[];
  /** What stands beside a correction. */
  beside?: (number: number) => JSX.Element;
}

export function RaceRemarks({ race: { notes, corrections }, cars, beside }: Props): JSX.Element {
  const { t, format } = usePage();
  // What changes no row of the result is shown only at the desk, where it can be undone.
  const isOfNoRow = ({ kind }: Correction): boolean => kind === 'leave' || kind === 'drop' || kind === 'abandon';
  const shown = corrections.filter((correction) => beside || !isOfNoRow(correction));
  return (
    <div class="remarks">
      {notes.map((note) => (
        <p class={note === 'stopped' ? undefined : 'bad'}>
          {note !== 'stopped' && '⚠ '}
          {t(`note.${note}`)}
        </p>
      ))}
      {shown.map((correction) => (
        <div class="row" key={correction.number}>
          <p>✎ {describeCorrection(correction, cars, format, t)}</p>
          {beside?.(correction.number)}
        </div>
      ))}
    </div>
  );
}
