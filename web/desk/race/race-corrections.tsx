import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order, RaceCorrection } from '../../../nodes/contract/commands';
import type { RaceReport } from '../../../nodes/contract/race';
import { nameOf } from '../../figures/format';
import { placeOf, raceTitle, stateText } from '../../figures/race';
import { RaceRemarks } from '../../race/race-remarks';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { CarCorrections } from './car-corrections';
import { OddButHarmless } from './race-questions';

export function RaceCorrections({ race }: { race: RaceReport }): JSX.Element {
  const { t, format } = usePage();
  const [chosen, choose] = useState<string>();
  const { id, state, suggestedShortest } = race;
  const results = state === 'abandoned' ? [] : race.results;
  const correct = (correction: RaceCorrection): Order[] => [{ command: 'race', race: id, ...correction }];
  return (
    <>
      <h3>
        {raceTitle(race, t)} · {stateText(race, t)}
      </h3>
      <RaceRemarks
        race={race}
        cars={race.results}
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
      <OddButHarmless race={race} />
      <ul class="choices">
        {results.map((car) => (
          <li key={car.transponder}>
            <button
              aria-expanded={car.transponder === chosen}
              onClick={() => choose(car.transponder === chosen ? undefined : car.transponder)}
            >
              {car.place === null ? placeOf(car, state === 'finished') : `${car.place}.`} <bdi>{nameOf(car)}</bdi>{' '}
              <small>
                {car.place === null && !car.disqualified
                  ? t('race.notHeard')
                  : `${car.laps} / ${format.time(car.totalMs)}`}
              </small>
            </button>
            {car.transponder === chosen && <CarCorrections car={car} race={race} correct={correct} />}
          </li>
        ))}
      </ul>
      <div class="controls">
        {results.length > 0 && (
          <a class="button" href={linkTo('race', { id: String(id) })}>
            {t('race.open')}
          </a>
        )}
        {state === 'finished' && (
          <Action label={t('race.abandon')} orders={correct({ action: 'abandon' })} asks={t('race.abandonAsks')} />
        )}
      </div>
    </>
  );
}
