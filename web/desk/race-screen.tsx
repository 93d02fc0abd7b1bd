import type { JSX } from 'preact';
import { RaceClock } from '../race/race-clock';
import { RaceList } from '../race/race-list';
import { usePage } from '../state/page';
import { useRace } from '../state/race';
import { Action } from './action';
import { useDesk } from './desk';
import { RaceCorrections } from './race-corrections';
import { RaceForm } from './race-form';

export function RaceScreen(): JSX.Element {
  const { t, live, parameters } = usePage();
  const { state } = useDesk();
  const race = useRace(parameters.id).value;
  const { shown } = live.race;
  const isOn = shown && shown.state !== 'finished';
  if (!state.rules) return <p>{t('desk.noNode', { node: 'amb-race' })}</p>;
  return (
    <>
      {isOn && <RaceClock race={shown} />}
      {isOn && (
        <div class="controls">
          {shown.state === 'running' && (
            <Action
              label={t('race.stop')}
              orders={[{ command: 'race', action: 'stop', race: shown.id }]}
              asks={t('race.stopAsks')}
            />
          )}
          <Action
            label={t('race.abandon')}
            orders={[{ command: 'race', action: 'abandon', race: shown.id }]}
            asks={shown.state === 'running' ? t('race.abandonAsks') : undefined}
          />
        </div>
      )}
      {!isOn && !parameters.id && <RaceForm last={state.rules} />}
      {race?.results[0] && race.state !== 'abandoned' && <RaceCorrections key={race.id} race={race} />}
      {!isOn && <RaceList session={live.head.session} view="desk/race" />}
    </>
  );
}
