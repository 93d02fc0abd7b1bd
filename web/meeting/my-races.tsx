import type { JSX } from 'preact';
import type { MeetingReport, PlannedRace } from '../../nodes/contract/meeting';
import { personKey } from '../../nodes/contract/names';
import { entriesOf } from '../figures/meeting';
import { labelText } from '../figures/race';
import { usePage } from '../state/page';
import { useMeeting } from '../state/race';

/** When one driver races and marshals next, and how they stand. `driver` is the key of their row. */
export function DriverCard({ report, driver }: { report: MeetingReport; driver: string }): JSX.Element | null {
  const { t } = usePage();
  const [person] = driver.split('\n');
  const own = Array.from(entriesOf(report).values())
    .filter((each) => personKey(each) === person)
    .map(({ entry }) => entry);
  if (own.length === 0 || report.state !== 'running') return null;
  const isOwn = (entry: number): boolean => own.includes(entry);
  const toCome = report.races.filter(({ state }) => state === 'running' || state === 'waiting');
  const race = toCome.find(({ grid }) => grid.some(isOwn));
  const duty = toCome.find(({ marshals }) => marshals.some(isOwn));
  const when = ({ at, label, state }: PlannedRace): string =>
    `${state === 'running' ? t('meeting.now') : t('meeting.about', { time: at ?? '' })} · ${labelText(label, t)}`;
  const standings = report.classes.map(({ class: className, overall, qualifying, isComplete }) => {
    const final = isComplete ? overall.find(({ entry }) => isOwn(entry)) : undefined;
    const place = (final ?? qualifying.find(({ entry }) => isOwn(entry)))?.place;
    const ranking = [className, t(final ? 'meeting.overall' : 'meeting.qualifying')].filter(Boolean).join(' · ');
    return (
      place && (
        <div>
          <dt>{ranking}</dt>
          <dd>{t('meeting.place', { place, count: (final ? overall : qualifying).length })}</dd>
        </div>
      )
    );
  });
  return (
    <dl class="card my-races">
      <div>
        <dt>{t('meeting.youRace')}</dt>
        <dd>{race ? when(race) : t('meeting.noMore')}</dd>
      </div>
      {race && (
        <div>
          <dt>{t('meeting.slot')}</dt>
          <dd>{race.grid.findIndex(isOwn) + 1}</dd>
        </div>
      )}
      {duty && (
        <div>
          <dt>{t('meeting.youMarshal')}</dt>
          <dd>{when(duty)}</dd>
        </div>
      )}
      {standings}
    </dl>
  );
}

export function MyRaces({ driver }: { driver: string }): JSX.Element | null {
  const report = useMeeting().value;
  return report ? <DriverCard report={report} driver={driver} /> : null;
}
