import type { JSX } from 'preact';
import { labelText } from '../../figures/race';
import { usePage } from '../../state/page';
import { useMeeting, useRace } from '../../state/race';
import { Action } from '../action';
import { Task } from '../task';
import { RaceQuestions } from './race-questions';
import { RememberOffers } from './remember-offers';

/** The last race's questions with their answers, and the way to those of a meeting's earlier races. */
export function OpenQuestions(): JSX.Element {
  const { t, live } = usePage();
  const race = useRace(undefined).value;
  const meeting = useMeeting().value;
  const earlier = live.meeting.shown
    ? (meeting?.races.filter((each) => each.provisional && each.race !== race?.id) ?? [])
    : [];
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
      {earlier.map(({ race: id, label }) => (
        <Task
          view="desk/race"
          parameters={{ id: String(id) }}
          text={t('question.ofRace', { race: labelText(label, t) })}
        />
      ))}
    </>
  );
}
