import type { JSX } from 'preact';
import type { Placing, RaceHead } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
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
  const nameFor = (transponder: string): string =>
    nameOf(cars.find((car) => car.transponder === transponder) ?? { transponder, driver: null });
  return (
    <div class="remarks">
      {notes.map((note) => (
        <p class={note === 'stopped' ? undefined : 'bad'}>
          {note !== 'stopped' && '⚠ '}
          {t(`note.${note}`)}
        </p>
      ))}
      {corrections.map((correction) => (
        <div class="row" key={correction.number}>
          <p>✎ {describeCorrection(correction, nameFor(correction.transponder), format, t)}</p>
          {beside?.(correction.number)}
        </div>
      ))}
    </div>
  );
}
