import type { JSX } from 'preact';
import { labelText } from '../../figures/race';
import { usePage } from '../../state/page';
import { useMeeting, useRace } from '../../state/race';
import { Action } from '../action';
import { Task } from '../task';
import { RaceQuestions } from './race-questions';
import { RememberOffers } from './remember-offers';

/** The way to the questions of a meeting's other races. A later heat may have raised them. */
export function EarlierQuestions({ than }: { than: number | undefined }): JSX.Element {
  const { t, live } = usePage();
  const meeting = useMeeting().value;
  const races = live.meeting.shown ? (meeting?.races ?? []) : [];
  return (
    <>
      {races
        .filter(({ provisional, race }) => provisional && race !== than)
        .map(({ race, label }) => (
          <Task
            view="desk/race"
            parameters={{ id: String(race) }}
            text={t('question.ofRace', { race: labelText(label, t) })}
          />
        ))}
    </>
  );
}

/** The last race's questions with their answers, and the way to those of a meeting's earlier races. */
export function OpenQuestions(): JSX.Element {
  const { t, live } = usePage();
  const race = useRace(undefined).value;
  const meeting = useMeeting().value;
  return (
    <>
      {meeting?.damage === 'open' && (
        <div class="card question">
          <p>{t('question.untimedHole', { note: t('meeting.damaged') })}</p>
          <Action
            label={t('answer.letStand')}
            orders={[{ command: 'meeting', action: 'accept', meeting: meeting.id }]}
          />
        </div>
      )}
      {race?.id && <RaceQuestions race={race} />}
      {race?.id && live.race.shown && <RememberOffers race={race} />}
      <EarlierQuestions than={race?.id} />
    </>
  );
}
