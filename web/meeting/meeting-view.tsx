import type { JSX } from 'preact';
import type { PlannedRace } from '../../nodes/contract/meeting';
import { Downloads } from '../board/downloads';
import { nameOf } from '../figures/format';
import { personKey } from '../../nodes/contract/names';
import { entriesOf, holdText } from '../figures/meeting';
import { Empty } from '../parts/empty';
import { KeepHint } from '../parts/keep-hint';
import { Picker } from '../parts/picker';
import { SheetHead } from '../parts/sheet-head';
import { linkTo, queryOf } from '../state/address';
import { usePage } from '../state/page';
import { useMeeting } from '../state/race';
import { ClassResult } from './class-result';
import { DriverCard } from './my-races';
import { Timetable } from './timetable';

export function MeetingView(): JSX.Element {
  const { t, format, live, parameters, choices, choose, language } = usePage();
  const fetched = useMeeting(parameters.id);
  const report = fetched.value;
  if (!report?.id) return <Empty of={fetched} text="meeting.noneYet" />;
  const id = String(report.id);
  const isRunning = report.state === 'running';
  const people = new Map(Array.from(entriesOf(report).values()).map((who) => [personKey(who), nameOf(who)]));
  const options = Array.from(people).sort((a, b) => a[1].localeCompare(b[1]));
  const [person = ''] = choices.driver.split('\n');
  const hasResults = report.classes.some(({ qualifying, overall }) => qualifying.length + overall.length > 0);
  const hold = live.meeting.shown?.next ? holdText(live.meeting.shown, t) : '';
  const linkOf = ({ race }: PlannedRace): string | undefined =>
    race === null ? undefined : linkTo('race', { id: String(race) });
  return (
    <article class="meeting">
      <SheetHead
        title={report.name || t(isRunning ? 'tab.meeting' : 'meeting.results')}
        details={[
          format.dated(report.local.slice(0, 10)),
          report.endsAt ? t('meeting.endsAt', { time: report.endsAt }) : '',
        ]}
      />
      {report.damage !== 'none' && <p class="bad">⚠ {t('meeting.damaged')}</p>}
      <div class="halves">
        <div>
          {isRunning && (
            <div class="on-screen">
              {hold && <p class="card">{`${t('meeting.next')}: ${hold}`}</p>}
              <div class="controls">
                <Picker
                  label={t('meeting.whoAreYou')}
                  options={[['', t('meeting.whoAreYou')], ...options]}
                  value={people.has(person) ? person : ''}
                  onPick={(driver) => choose({ driver })}
                />
              </div>
              <DriverCard report={report} driver={choices.driver} />
            </div>
          )}
          {report.classes
            .filter((own) => isRunning || own.qualifying.length + own.overall.length > 0)
            .map((own) => (
              <ClassResult own={own} />
            ))}
          {hasResults && <p class="legend">{t('meeting.legend')}</p>}
          <div class="controls">
            <button onClick={() => print()}>{t('race.print')}</button>
            <a class="button" download href={`meeting.html${queryOf({ id, language })}`}>
              ↓ {t('meeting.webPage')}
            </a>
            {hasResults && <Downloads route="meeting.csv" parameters={{ id }} />}
            {live.head.season && (
              <a class="button" href={linkTo('season')}>
                {t('season.table')}
              </a>
            )}
          </div>
          <KeepHint />
        </div>
        <section class={isRunning && report.next ? 'aside' : 'aside on-screen'}>
          <h2>{t('meeting.timetable')}</h2>
          <Timetable report={report} linkOf={linkOf} only={isRunning ? undefined : ['finished']} />
        </section>
      </div>
    </article>
  );
}
