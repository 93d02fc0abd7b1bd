import type { JSX } from 'preact';
import { withOffset } from '../figures/commands';
import { usePage } from '../state/page';
import { useDesk } from './desk';

const TOLERANCE_MS = 3 * 60_000;

/** Compares what the two clocks would show on a wall, so that a wrong zone counts too. */
export function DateNotice(): JSX.Element | null {
  const { live, t, format } = usePage();
  const { act, isBusy } = useDesk();
  const zoneMinutes = -new Date().getTimezoneOffset();
  const phoneMs = (): number => Date.now() + zoneMinutes * 60_000;
  const timer = live.health.date.local;
  const timerMs = Date.parse(`${timer.replace(' ', 'T')}:30Z`);
  if (!(Math.abs(timerMs - phoneMs()) > TOLERANCE_MS)) return null;
  const takeDate = (): void => void act([{ command: 'date', date: withOffset(phoneMs(), zoneMinutes) }]);
  return (
    <div class="card question">
      <p>
        ⚠{' '}
        {t('date.differs', {
          timer: format.dated(timer),
          phone: format.dated(new Date(phoneMs()).toISOString().slice(0, 16).replace('T', ' ')),
        })}
      </p>
      <button class="primary" disabled={isBusy} onClick={takeDate}>
        {t('date.take')}
      </button>
    </div>
  );
}
