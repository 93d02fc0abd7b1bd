import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import type { Placing } from '../../nodes/contract/race';
import { flagOf, readingOf, type ShownRace } from '../figures/flags';
import { nameOf } from '../figures/format';
import { describeRules, gapOf, isBeforeStart, placeOf, raceTitle } from '../figures/race';
import { RaceRemarks } from '../race/race-remarks';
import { usePage } from '../state/page';
import { TvScreen } from './tv-screen';
import { type TvRow, TvTable } from './tv-table';

/** A race has one order, whatever its classes. */
export function TvGrid({ cars }: { cars: (Who & { isHeard?: boolean })[] }): JSX.Element {
  const { t } = usePage();
  const showsHeard = cars.some(({ isHeard }) => isHeard !== undefined);
  const rows = cars.map((car, slot) => ({
    ...car,
    key: `${slot} ${car.transponder}`,
    class: null,
    figures: showsHeard ? [car.isHeard && <span class="good">✓</span>] : [],
  }));
  return (
    <TvTable
      kind="grid"
      title={t('tv.startOrder')}
      rows={rows}
      headings={showsHeard ? [{ text: t('meeting.heard'), ems: 4 }] : []}
    />
  );
}

export function TvRace({
  race,
  cars,
  seconds = 0,
}: {
  race: ShownRace;
  cars: Placing[];
  seconds?: number;
}): JSX.Element {
  const { t, format } = usePage();
  const isOver = race.state === 'finished';
  const gap = { text: t(cars.some((car) => car.gapIsPredicted) ? 'race.predictedGap' : 'gap'), ems: 5.2 };
  const laps = { text: t('laps'), ems: 2.5, isStrong: true };
  const headings = isOver
    ? [laps, { text: t('race.total'), ems: 5.2, isStrong: true }, { text: t('best'), ems: 4.2 }]
    : [laps, gap, { text: t('last'), ems: 4.4 }];
  const rows = cars.map((car): TvRow => {
    const last = car.finished ? `⚑ ${format.time(car.lastMs)}` : format.time(car.lastMs);
    const figures = isOver
      ? [format.time(car.place === null && !car.disqualified ? null : car.totalMs), format.time(car.bestMs)]
      : [gapOf(car, format, t), last];
    return {
      ...car,
      key: car.transponder,
      class: null,
      place: placeOf(car, isOver),
      isWinner: isOver && car.place === 1,
      figures: [car.laps, ...figures],
    };
  });
  const winners = rows.filter(({ isWinner }) => isWinner).map(nameOf);
  const reading = readingOf(race, seconds, t);
  return (
    <TvScreen title={raceTitle(race, t)} subtitle={describeRules(race, t)} reading={reading} flag={flagOf(race, t)}>
      <div class="tv-stack">
        {winners.length > 0 && (
          <p class="tv-winner">
            <small>{t(race.provisional ? 'tv.leads' : 'tv.winner')}</small> {winners.join(' · ')}
          </p>
        )}
        {cars.length > 0 &&
          (isBeforeStart(race) ? <TvGrid cars={cars} /> : <TvTable kind="race" rows={rows} headings={headings} />)}
        {cars.length === 0 && (
          <p class={race.state === 'countdown' ? 'tv-count' : 'tv-notice'}>
            {race.state === 'countdown' ? seconds : t('tv.noCars')}
          </p>
        )}
        <RaceRemarks race={race} cars={cars} most={2} />
      </div>
    </TvScreen>
  );
}
