import { useMemo, useRef } from 'preact/hooks';
import type { DriverLaps, Row, ShownLap } from '../../nodes/contract/laps';
import { queryOf } from './address';
import { type Fetched, useFetched } from './fetched';
import { usePage } from './page';

const isDoubted = ({ doubt, struck }: ShownLap): boolean => !struck && (doubt === 'joined' || doubt === 'fast');
const isSameLap = (a: ShownLap, b: ShownLap): boolean => a.transponder === b.transponder && a.lapNumber === b.lapNumber;

/** A driver's laps. In the running session they are fetched once, and kept up from the live row. */
export function useDriverLaps(key: string, session: string | undefined): Fetched<DriverLaps> {
  const { live, freshness, connection } = usePage();
  const row: Row | undefined = session === undefined ? live.rows[key] : undefined;
  const mismatch = useRef('');
  const added = useRef<{ to?: DriverLaps; laps: ShownLap[] }>({ laps: [] });

  const { to, laps: earlier } = added.current;
  if (to && row?.last && !to.laps.concat(earlier).some((lap) => row.last && isSameLap(lap, row.last)))
    earlier.push(row.last);
  // A lap was missed, or an earlier one is no longer in doubt.
  const laps = (to?.row?.laps ?? 0) + earlier.length;
  const doubted = (to?.row?.doubted ?? 0) + earlier.filter(isDoubted).length;
  if (to && row && (row.laps !== laps || row.doubted !== doubted)) mismatch.current = `${row.laps} ${row.doubted}`;

  const url = key === '' ? null : `page/driver${queryOf({ key, session })}`;
  // The live row shows when this driver's laps were corrected, so that a command makes no other driver's page read the session.
  const { value, hasFailed } = useFetched<DriverLaps>(url, row ? `${connection} ${mismatch.current}` : freshness);
  if (value !== to) added.current = { to: value, laps: [] };
  const more = added.current.laps;
  const whole = useMemo(
    () => value && { ...value, row: row ?? value.row, laps: value.laps.concat(more) },
    [value, row, more.length],
  );
  return { value: whole, hasFailed };
}
