import type { JSX } from 'preact';
import { RaceClock } from '../../race/race-clock';
import { RaceList } from '../../race/race-list';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { useRace } from '../../state/race';
import { useDesk } from '../desk';
import { EarlierQuestions } from './open-questions';
import { RaceButtons } from './race-buttons';
import { RaceCorrections } from './race-corrections';
import { RaceForm } from './race-form';
import { RaceQuestions } from './race-questions';
import { RememberOffers } from './remember-offers';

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
      {isOn && <RaceButtons race={shown} />}
      {race?.id && <RaceQuestions race={race} />}
      {race?.id && <RememberOffers race={race} />}
      <EarlierQuestions than={race?.id} />
      {!isOn && !parameters.id && <RaceForm last={state.rules} />}
      {!isOn && !parameters.id && (
        <div class="links">
          {!live.meeting.shown && (
            <a href={linkTo('desk/meeting')}>
              <b>{t('plan.meeting')}</b>
              <small>{t('hint.meeting')}</small>
            </a>
          )}
          <a href={linkTo('desk/season')}>
            <b>{t('desk.season')}</b>
            <small>{t('hint.season')}</small>
          </a>
        </div>
      )}
      {race?.id && <RaceCorrections key={race.id} race={race} />}
      {!isOn && <RaceList session={live.head.session} view="desk/race" />}
    </>
  );
}
