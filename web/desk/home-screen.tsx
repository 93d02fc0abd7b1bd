import type { JSX } from 'preact';
import { needsAttention } from '../health/attention';
import { RaceClock } from '../race/race-clock';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { valuesOf } from '../state/patch';
import { post } from './api';
import { useDesk } from './desk';
import { MeetingControls } from './meeting/meeting-controls';
import { OpenQuestions } from './race/open-questions';
import { RaceButtons } from './race/race-buttons';
import { Task } from './task';
import { Welcome } from './welcome';

const LOSSES_SHOWN = 2;
const OFTEN = ['race', 'drivers', 'laps'] as const;
const SETTINGS = ['speaker', 'bounds', 'sessions', 'club', 'uploads', 'backup', 'privacy', 'changes'] as const;

/** First what needs a person now, then the race or the meeting, and the settings behind those. */
export function HomeScreen(): JSX.Element {
  const page = usePage();
  const { t, live, choose, language } = page;
  const { heard, rules, backup, respellings, isNew } = useDesk().state;
  const { shown: race } = live.race;
  const { shown: meeting } = live.meeting;
  const nameless = heard.filter(({ driver }) => !driver).length;
  const doubted = valuesOf(live.rows).reduce((sum, row) => sum + row.doubted, 0);
  const logOut = async (): Promise<void> => {
    await post(page, 'desk/logout', {});
    choose({ token: '' });
  };
  const link = (name: 'meeting' | 'season' | (typeof OFTEN)[number] | (typeof SETTINGS)[number]): JSX.Element => (
    <a href={linkTo(`desk/${name}`)}>
      <b>{t(`desk.${name}`)}</b>
      <small>{t(`hint.${name}`)}</small>
    </a>
  );
  return (
    <>
      {isNew && !meeting && <Welcome />}
      {rules && <OpenQuestions />}
      {doubted > 0 && <Task view="desk/laps" text={t('task.doubted', { count: doubted })} />}
      {nameless > 0 && <Task view="desk/drivers" text={t('task.nameless', { count: nameless })} />}
      {respellings.length > 0 && <Task view="desk/drivers" text={t('task.respelt', { count: respellings.length })} />}
      {[...live.health.damage, ...live.health.lost.slice(-LOSSES_SHOWN)].map((told) => (
        <Task view="health" text={told[language]} />
      ))}
      {needsAttention({ ...live.health, damage: [], lost: [] }) && <Task view="health" text={t('task.health')} />}
      {backup.isOld && <Task view="desk/backup" text={t('task.backup')} />}
      {meeting && <MeetingControls meeting={meeting} />}
      {!meeting && race && race.state !== 'finished' && (
        <>
          <RaceClock race={race} />
          <RaceButtons race={race} />
        </>
      )}
      <div class="menu">
        <div class="links often">
          {meeting && link('meeting')}
          {OFTEN.map(link)}
          {live.head.season && link('season')}
        </div>
        <h2>{t('desk.settings')}</h2>
        <div class="links">{SETTINGS.map(link)}</div>
      </div>
      <p>
        <button onClick={() => void logOut()}>{t('desk.logOut')}</button>
      </p>
    </>
  );
}
