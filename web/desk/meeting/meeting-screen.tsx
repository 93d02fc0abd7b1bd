import type { JSX } from 'preact';
import type { LiveMeeting, MeetingReport, PlannedRace } from '../../../nodes/contract/meeting';
import { labelText } from '../../figures/race';
import { ClassNotes } from '../../meeting/class-result';
import { Timetable } from '../../meeting/timetable';
import { Empty } from '../../parts/empty';
import { linkTo } from '../../state/address';
import { usePage } from '../../state/page';
import { useMeeting } from '../../state/race';
import { Action } from '../action';
import { useDesk } from '../desk';
import { OpenQuestions } from '../race/open-questions';
import { ClassEditor } from './class-editor';
import { MeetingControls, meetingOrders } from './meeting-controls';
import { MeetingName } from './meeting-name';
import { PlanForm } from './plan-form';
import { PlannedRaceEditor } from './planned-race-editor';

function Overview({ report, meeting }: { report: MeetingReport; meeting: LiveMeeting }): JSX.Element {
  const { t } = usePage();
  const linkOf = ({ key }: PlannedRace): string => linkTo('desk/meeting', { race: key });
  return (
    <>
      <OpenQuestions />
      <MeetingControls meeting={meeting} />
      <h3>{t('meeting.classes')}</h3>
      <ul class="choices">
        {report.classes
          .filter(({ plan }) => plan)
          .map((own, index) => (
            <li>
              <a class="button" href={linkTo('desk/meeting', { class: String(index + 1) })}>
                {own.class || t('meeting.noClass')}
                <small class="below">
                  {t('meeting.classSummary', {
                    count: own.entries.length,
                    rounds: own.rounds,
                    sizes: own.finalSizes.join(' / '),
                  })}
                  {own.with !== undefined && ` · ${t('plan.with', { name: own.with || t('meeting.noClass') })}`}
                </small>
              </a>
              <ClassNotes own={{ ...own, provisional: false }} />
            </li>
          ))}
        <li>
          <a class="button" href={linkTo('desk/meeting', { plan: 'more' })}>
            {t('plan.another')}
          </a>
        </li>
      </ul>
      <h3>
        {t('meeting.timetable')}
        {report.endsAt && ` · ${t('meeting.endsAt', { time: report.endsAt })}`}
      </h3>
      <Timetable report={report} linkOf={linkOf} />
      <MeetingName name={report.name} />
      {meeting.next && (
        <p>
          <Action label={t('meeting.end')} orders={meetingOrders({ action: 'end' })} asks={t('meeting.endAsks')} />
        </p>
      )}
    </>
  );
}

export function MeetingScreen(): JSX.Element {
  const { t, format, live, parameters } = usePage();
  const fetched = useMeeting();
  const meeting = live.meeting.shown;
  const report = meeting && fetched.value?.id === meeting.id ? fetched.value : undefined;
  if (!useDesk().state.rules) return <p>{t('desk.noNode', { node: 'amb-race' })}</p>;
  if (meeting && !report) return <Empty text="loading" />;
  const planned = report?.classes.filter(({ plan }) => plan) ?? [];
  if (!meeting && fetched.value?.id)
    return (
      <>
        <PlanForm report={undefined} />
        <p>
          <Action
            label={t('meeting.reopen', { date: format.dated(fetched.value.local.slice(0, 10)) })}
            orders={meetingOrders({ action: 'reopen' })}
          />
        </p>
      </>
    );
  if (!meeting || !report || planned.length === 0 || parameters.plan) return <PlanForm report={report} />;

  const own = planned[Number(parameters.class) - 1];
  const race = report.races.find(({ key }) => key === parameters.race);
  if (own)
    return (
      <>
        <h3>{own.class || t('meeting.noClass')}</h3>
        <ClassEditor key={own.class} report={report} own={own} />
      </>
    );
  if (race)
    return (
      <>
        <h3>{labelText(race.label, t)}</h3>
        <PlannedRaceEditor report={report} race={race} />
      </>
    );
  return <Overview report={report} meeting={meeting} />;
}
