import type { JSX } from 'preact';
import { usePage } from '../state/page';

export function Logo(): JSX.Element | null {
  const { logo } = usePage().live.head;
  return logo ? <img class="logo" src={`logo?version=${logo}`} alt="" /> : null;
}
