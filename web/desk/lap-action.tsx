import type { JSX } from 'preact';
import type { ShownLap } from '../../nodes/contract/laps';
import { type LapCommand, OPPOSITE, lapLines, wouldChange } from '../figures/commands';
import { usePage } from '../state/page';
import { Action } from './action';

interface Props {
  command: LapCommand;
  laps: ShownLap[];
  session: string;
  label?: string;
  onDone?: () => void;
}

/** It is there only if it would change one of the laps, and its undo puts back just those. */
export function LapAction({ command, laps, session, label, onDone }: Props): JSX.Element | null {
  const { t } = usePage();
  const changed = laps.filter((lap) => wouldChange(command, lap));
  if (changed.length === 0) return null;
  return (
    <Action
      label={label ?? t(`laps.${command}`)}
      lines={lapLines(command, changed, session)}
      undo={lapLines(OPPOSITE[command], changed, session)}
      onDone={onDone}
    />
  );
}
