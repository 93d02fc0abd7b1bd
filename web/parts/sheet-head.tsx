import type { JSX } from 'preact';
import { usePage } from '../state/page';
import { Logo } from './logo';

/** Heads a result, on screen and on paper. The club shows on paper only, since the screen has its band. */
export function SheetHead({ title, details }: { title: string; details: string[] }): JSX.Element {
  const { live } = usePage();
  return (
    <div class="sheet-head">
      <div>
        <p class="on-paper club">{live.head.title}</p>
        <h2>{title}</h2>
        <p class="dim">{details.filter(Boolean).join(' · ')}</p>
      </div>
      <span class="on-paper">
        <Logo />
      </span>
    </div>
  );
}
