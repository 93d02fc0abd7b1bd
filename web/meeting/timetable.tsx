import type { JSX } from 'preact';
import type { MeetingReport, PlannedRace } from '../../nodes/contract/meeting';
import { nameOf, NOTHING } from '../figures/format';
import { entriesOf } from '../figures/meeting';
import { labelText, stateText } from '../figures/race';
import { usePage } from '../state/page';

interface Props {
  report: MeetingReport;
  /** Where a race leads, if anywhere. */
  linkOf: (race: PlannedRace) => string | undefined;
  only?: PlannedRace['state'][];
}

export function Timetable({ report, linkOf, only }: Props): JSX.Element {
  const { t } = usePage();
  const entries = entriesOf(report);
  const detailsOf = ({ state, provisional, grid }: PlannedRace): string => {
    if (state === 'waiting')
      return grid.map((entry) => nameOf(entries.get(entry) ?? { driver: NOTHING, transponder: '' })).join(', ');
    return state === 'skipped' ? t('meeting.skipped') : stateText({ state, provisional }, t);
  };
  return (
    <ol class="timetable">
      {report.races
        .filter(({ state }) => only?.includes(state) ?? true)
        .map((race) => {
          const href = linkOf(race);
          const Line = href ? 'a' : 'div';
          return (
            <li key={race.key} class={race.state}>
              <Line href={href}>
                <time>{race.at ?? NOTHING}</time>
                <span>
                  <b>{labelText(race.label, t)}</b>
                  <small class={race.provisional ? 'bad' : undefined}>{detailsOf(race)}</small>
                </span>
              </Line>
            </li>
          );
        })}
    </ol>
  );
}
