import type { JSX } from 'preact';
import type { MeetingReport, PlannedRace } from '../../nodes/contract/meeting';
import { nameOf, NOTHING } from '../figures/format';
import { entriesOf, openPlaceText } from '../figures/meeting';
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
  const nameOfEntry = (entry: number): string => nameOf(entries.get(entry) ?? { driver: NOTHING, transponder: '' });
  const gridOf = ({ grid, risers, openPlaces, label }: PlannedRace): string[] => [
    ...grid.map((entry) => (risers.includes(entry) ? `${nameOfEntry(entry)} ↑` : nameOfEntry(entry))),
    ...Array.from({ length: openPlaces }, () => `(${openPlaceText(label, t)})`),
  ];
  const detailsOf = (race: PlannedRace): string => {
    const { state, provisional } = race;
    if (state === 'waiting') return gridOf(race).join(', ');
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
                  {race.state === 'waiting' && race.marshals.length > 0 && (
                    <small class="on-paper">
                      {t('meeting.marshals', { names: race.marshals.map(nameOfEntry).join(', ') })}
                    </small>
                  )}
                </span>
              </Line>
            </li>
          );
        })}
    </ol>
  );
}
