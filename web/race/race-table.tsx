import type { JSX } from 'preact';
import type { RaceLabel } from '../../nodes/contract/meeting';
import type { Placing } from '../../nodes/contract/race';
import { clock, NOTHING } from '../figures/format';
import { gapOf, placeOf, winnersOf } from '../figures/race';
import { CarName } from '../parts/car-name';
import { usePage } from '../state/page';

/** On a phone, the last lap and the prediction stand below the name. */
export function RaceTable({
  cars,
  isOver,
  label,
}: {
  cars: Placing[];
  isOver: boolean;
  label?: RaceLabel;
}): JSX.Element {
  const { t, format } = usePage();
  const predictionOf = ({ predicted }: Placing): string =>
    predicted ? `${predicted.laps} / ${clock(Math.floor(predicted.totalMs / 1000))}` : NOTHING;
  const winners = isOver ? winnersOf(cars, label) : [];
  return (
    <table class="board race">
      <thead>
        <tr>
          <th class="rank">#</th>
          <th class="name">{t('driver')}</th>
          <th class="count">{t('laps')}</th>
          {isOver && <th class="long">{t('race.total')}</th>}
          <th class={isOver ? 'wide' : undefined}>
            {t(cars.some((car) => car.gapIsPredicted) ? 'race.predictedGap' : 'gap')}
          </th>
          <th class="wide">{t(isOver ? 'best' : 'last')}</th>
          {!isOver && <th class="wide long">{t('race.predicted')}</th>}
        </tr>
      </thead>
      <tbody>
        {cars.map((car) => (
          <tr key={car.transponder} class={winners.includes(car) ? 'winner' : undefined}>
            <td class="rank">{placeOf(car, isOver)}</td>
            <td class="name">
              {car.finished && !isOver && (
                <i class="out" role="img" aria-label={t('race.hasFinished')}>
                  ⚑
                </i>
              )}
              {car.corrected && (
                <i class="out" role="img" aria-label={t('race.corrected')}>
                  ✎
                </i>
              )}
              <CarName who={car} />
              {label?.with && <small> {car.class}</small>}
              <small class="below narrow">
                {isOver
                  ? `${t('best')} ${format.time(car.bestMs)}`
                  : `${format.time(car.lastMs)} → ${predictionOf(car)}`}
              </small>
            </td>
            <td class="count strong">{car.laps}</td>
            {isOver && <td class="strong">{format.time(car.totalMs)}</td>}
            <td class={isOver ? 'wide' : undefined}>{gapOf(car, format, t)}</td>
            <td class="wide">{format.time(isOver ? car.bestMs : car.lastMs)}</td>
            {!isOver && <td class="wide">{predictionOf(car)}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
