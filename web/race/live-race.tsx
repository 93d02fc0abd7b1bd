import type { JSX } from 'preact';
import { isBeforeStart } from '../figures/race';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { carsOf } from '../state/patch';
import { NextRace } from './next-race';
import { RaceClock } from './race-clock';
import { RaceGrid } from './race-grid';
import { RaceRemarks } from './race-remarks';
import { RaceTable } from './race-table';

/** Shows the race that is on, or a meeting's next one, and nothing while there is neither. */
export function LiveRace(): JSX.Element | null {
  const { t, live, view } = usePage();
  const race = live.race.shown;
  const cars = carsOf(live);
  if (!race) return view === 'driver' ? null : <NextRace />;
  return (
    <section class="live-race">
      <RaceClock race={race} />
      {isBeforeStart(race) && <RaceGrid cars={cars} isShared={Boolean(race.label?.with)} />}
      {!isBeforeStart(race) && cars.length > 0 && (
        <RaceTable cars={cars} label={race.label} isOver={race.state === 'finished'} />
      )}
      <RaceRemarks race={race} cars={cars} />
      {race.state === 'finished' && (
        <p>
          <a class="button" href={linkTo('race', { id: String(race.id) })}>
            {t('race.open')}
          </a>
        </p>
      )}
      {race.state === 'finished' && view !== 'driver' && <NextRace />}
      <h2>{t('title')}</h2>
    </section>
  );
}
