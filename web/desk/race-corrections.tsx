import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order, RaceCorrection } from '../../nodes/contract/commands';
import type { RaceReport } from '../../nodes/contract/race';
import { nameOf } from '../figures/format';
import { lapOf } from '../figures/race';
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
  const correct = (correction: RaceCorrection): Order[] => [{ command: 'race', race: id, ...correction }];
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
        beside={(number) => <Action label={t('desk.undo')} orders={correct({ action: 'undo', number })} />}
      />
      {suggestedShortest !== null && (
        <p>
          <Action
            label={t('race.recount', { seconds: suggestedShortest })}
            orders={correct({ action: 'shortest', seconds: suggestedShortest })}
          />
        </p>
      )}
      {offers.slice(0, MAX_OFFERS).map(({ car, lap }) => (
        <div class="card">
          <p>{t('race.doubled', { name: nameOf(car), lap, time: format.time(car.lapsMs[lap - 1]) })}</p>
          <Action label={t('race.split')} orders={correct({ action: 'add', ...lapOf(car, lap) })} />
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
            {car.transponder === chosen && <CarCorrections car={car} correct={correct} />}
          </li>
        ))}
      </ul>
      <a class="button" href={linkTo('race', { id: String(id) })}>
        {t('race.open')}
      </a>
    </>
  );
}
