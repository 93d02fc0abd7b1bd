import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RaceReport } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { RaceRemarks } from '../race/race-remarks';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { Action } from './action';
import { CarCorrections } from './car-corrections';

const MAX_OFFERS = 20;

export function RaceCorrections({ race }: { race: RaceReport }): JSX.Element {
  const { t, format } = usePage();
  const [chosen, choose] = useState<string>();
  const { id, results, suggestedShortest } = race;
  const correction = (words: string): { lines: string[]; undo: string[] } => ({
    lines: [`/race ${words} race=${id}`],
    undo: [`/race undo race=${id}`],
  });
  const offers = results.reduce<{ car: (typeof results)[number]; lap: number }[]>(
    (all, car) => all.concat(car.doubled.map((lap) => ({ car, lap }))),
    [],
  );
  return (
    <>
      <h3>
        {t('race.number', { id })} · {t(`race.${race.state}`)}
      </h3>
      <RaceRemarks
        race={race}
        cars={results}
        beside={(number) => <Action label={t('desk.undo')} lines={[`/race undo ${number} race=${id}`]} />}
      />
      {suggestedShortest !== null && (
        <p>
          <Action
            label={t('race.recount', { seconds: suggestedShortest })}
            {...correction(`shortest ${suggestedShortest}`)}
          />
        </p>
      )}
      {offers.slice(0, MAX_OFFERS).map(({ car, lap }) => (
        <div class="card">
          <p>{t('race.doubled', { name: nameOf(car), lap, time: format.time(car.lapsMs[lap - 1]) })}</p>
          <Action label={t('race.split')} {...correction(`add ${car.transponder} ${lap}`)} />
        </div>
      ))}
      <ul class="choices">
        {results.map((car) => (
          <li key={car.transponder}>
            <button
              aria-expanded={car.transponder === chosen}
              onClick={() => choose(car.transponder === chosen ? undefined : car.transponder)}
            >
              {car.place ?? 'DQ'}. <bdi>{nameOf(car)}</bdi>{' '}
              <small>
                {car.laps} / {format.time(car.totalMs)}
              </small>
            </button>
            {car.transponder === chosen && <CarCorrections car={car} correction={correction} />}
          </li>
        ))}
      </ul>
      <a class="button" href={linkTo('race', { id: String(id) })}>
        {t('race.open')}
      </a>
    </>
  );
}
