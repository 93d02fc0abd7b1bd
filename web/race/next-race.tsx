import type { ComponentChildren, JSX } from 'preact';
import { clock, nameOf } from '../figures/format';
import { holdText } from '../figures/meeting';
import { labelText, risingText } from '../figures/race';
import { usePage } from '../state/page';
import { RaceGrid } from './race-grid';

/** A meeting's next race: its grid, its marshals, and when it starts. The children stand above the grid. */
export function NextRace({ children }: { children?: ComponentChildren }): JSX.Element | null {
  const { t, live } = usePage();
  const { shown, seconds } = live.meeting;
  if (!shown?.next) return null;
  const { label, grid, marshals } = shown.next;
  const hold = holdText(shown, t);
  return (
    <section class="card next-race">
      <div class="race-clock">
        <div>
          <small>{t('meeting.next')}</small>
          <h2>{labelText(label, t)}</h2>
          <small>{risingText(label, t)}</small>
        </div>
        {(typeof seconds === 'number' || hold) && (
          <p>
            {typeof seconds === 'number' && <b>{clock(seconds)}</b>}
            <small>{hold || t('race.countdown')}</small>
          </p>
        )}
      </div>
      {children}
      <RaceGrid cars={grid} isShared={Boolean(label.with)} />
      {marshals.length > 0 && <p class="dim">{t('meeting.marshals', { names: marshals.map(nameOf).join(', ') })}</p>}
    </section>
  );
}
