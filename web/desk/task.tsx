import type { JSX } from 'preact';
import { linkTo, type Parameters } from '../state/address';
/** Something that needs a marshal, and leads to where it is dealt with. */
export function Task({ view, parameters, text }: { view: string; parameters?: Parameters; text: string }): JSX.Element {
  return (
    <a class="card question task" href={linkTo(view, parameters)}>
      {text}
    </a>
  );
}
