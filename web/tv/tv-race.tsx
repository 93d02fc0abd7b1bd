import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { classesIn, type RaceLabel } from '../../nodes/contract/meeting';
import type { Placing } from '../../nodes/contract/race';
import { flagOf, readingOf, type ShownRace } from '../figures/flags';
import { nameOf } from '../figures/format';
import { describeRules, gapOf, isBeforeStart, placeOf, raceTitle, stageText, winnersOf } from '../figures/race';
import type { GridCar } from '../race/race-grid';
import { RaceRemarks } from '../race/race-remarks';
import { usePage } from '../state/page';
import { TvScreen } from './tv-screen';
import { type TvHeading, type TvRow, TvTable } from './tv-table';

const CLASS_EMS = 4;

/** In a race that classes share, each row has a column with its class. */
function classColumn(label: RaceLabel | undefined): { headings: TvHeading[]; figuresOf: (car: Who) => JSX.Element[] } {
  if (!label?.with) return { headings: [], figuresOf: () => [] };
  return { headings: [{ text: '', ems: CLASS_EMS }], figuresOf: (car) => [<span class="of-class">{car.class}</span>] };
}

/** A race has one order, whatever its classes. */
export function TvGrid({ cars, label }: { cars: GridCar[]; label: RaceLabel | undefined }): JSX.Element {
  const { t } = usePage();
  const showsHeard = cars.some(({ isHeard }) => isHeard !== undefined);
  const ofClass = classColumn(label);
  const rows = cars.map((car, slot) => ({
    ...car,
    key: `${slot} ${car.transponder}`,
    class: null,
    driver: car.hasRisen ? `${nameOf(car)} ↑` : car.driver,
    figures: [...ofClass.figuresOf(car), ...(showsHeard ? [car.isHeard && <span class="good">✓</span>] : [])],
  }));
  const heard = showsHeard ? [{ text: t('meeting.heard'), ems: 4 }] : [];
  return <TvTable kind="grid" title={t('tv.startOrder')} rows={rows} headings={[...ofClass.headings, ...heard]} />;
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
  const { label } = race;
  const ofClass = classColumn(label);
  const winners = isOver ? winnersOf(cars, label) : [];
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
      isWinner: winners.includes(car),
      figures: [...ofClass.figuresOf(car), car.laps, ...figures],
    };
  });
  const reading = readingOf(race, seconds, t);
  return (
    <TvScreen
      className={label && classesIn(label)}
      title={label ? stageText(label, t) : raceTitle(race, t)}
      subtitle={describeRules(race, t)}
      reading={reading}
      flag={flagOf(race, t)}
    >
      <div class="tv-stack">
        {winners.length > 0 && (
          <p class="tv-winner">
            <small>{t(race.provisional ? 'tv.leads' : 'tv.winner')}</small> {winners.map(nameOf).join(' · ')}
          </p>
        )}
        {cars.length > 0 &&
          (isBeforeStart(race) ? (
            <TvGrid cars={cars} label={label} />
          ) : (
            <TvTable kind="race" rows={rows} headings={[...ofClass.headings, ...headings]} />
          ))}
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
