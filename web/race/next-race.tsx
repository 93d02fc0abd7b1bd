import type { ComponentChildren, JSX } from 'preact';
import { clock, nameOf } from '../figures/format';
import { labelText } from '../figures/race';
import { usePage } from '../state/page';
import { RaceGrid } from './race-grid';

/** A meeting's next race: its grid, its marshals, and when it starts. The children stand above the grid. */
export function NextRace({ children }: { children?: ComponentChildren }): JSX.Element | null {
  const { t, live } = usePage();
  const { shown, seconds } = live.meeting;
  if (!shown?.next) return null;
  const { label, grid, marshals } = shown.next;
  return (
    <section class="card next-race">
      <div class="race-clock">
        <div>
          <small>{t('meeting.next')}</small>
          <h2>{labelText(label, t)}</h2>
        </div>
        {typeof seconds === 'number' && (
          <p>
            <b>{clock(seconds)}</b>
            <small>
              {t(shown.isHeld || shown.awaitsAnswers || shown.awaitsDecoder ? 'meeting.held' : 'race.countdown')}
            </small>
          </p>
        )}
      </div>
      {children}
      <RaceGrid cars={grid} />
      {marshals.length > 0 && <p class="dim">{t('meeting.marshals', { names: marshals.map(nameOf).join(', ') })}</p>}
    </section>
  );
}
