import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';

/** A driver's name, behind their car number if they have one. */
export function CarName({ who }: { who: Pick<Who, 'driver' | 'transponder' | 'carNumber'> }): JSX.Element {
  return (
    <>
      {who.carNumber && <span class="number">{who.carNumber}</span>}
      <bdi>{nameOf(who)}</bdi>
    </>
  );
}
