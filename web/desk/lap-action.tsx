import type { JSX } from 'preact';
import type { ShownLap } from '../../nodes/contract/laps';
import { type LapCommand, lapOrders, wouldChange } from '../figures/commands';
import { usePage } from '../state/page';
import { Action } from './action';

interface Props {
  command: LapCommand;
  laps: ShownLap[];
  session: string;
  label?: string;
  onDone?: () => void;
}

/** A button that is there only if its command would change one of the laps. */
export function LapAction({ command, laps, session, label, onDone }: Props): JSX.Element | null {
  const { t } = usePage();
  const changed = laps.filter((lap) => wouldChange(command, lap));
  if (changed.length === 0) return null;
  return <Action label={label ?? t(`laps.${command}`)} orders={lapOrders(command, changed, session)} onDone={onDone} />;
}
