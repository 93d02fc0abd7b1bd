import type { JSX } from 'preact';
import type { Row, SeasonDay } from '../../nodes/contract/laps';
import { TimeChart } from '../parts/time-chart';
import { linkTo, queryOf } from '../state/address';
import { useFetched } from '../state/fetched';
import { usePage } from '../state/page';

/** `row` is the driver's in the session that is shown, which may be live. */
export function TwelveMonths({
  driver: key,
  session,
  row,
}: {
  driver: string;
  session: string | undefined;
  row: Row | null;
}): JSX.Element | null {
  const { t, format, freshness, connection, live } = usePage();
  const shown = session ?? live.head.session;
  const days = (
    useFetched<SeasonDay[]>(`page/season${queryOf({ key, session })}`, session ? freshness : connection).value ?? []
  ).map((day) =>
    day.session === shown && row?.bestMs && row.medianMs
      ? { ...day, laps: row.laps, bestMs: row.bestMs, medianMs: row.medianMs }
      : day,
  );
  if (days.length === 0) return null;
  const series = (['best', 'median'] as const).map((figure) => ({
    name: t(figure),
    lines: [days.map((day, place): [number, number] => [place, day[`${figure}Ms`]])],
  }));
  return (
    <>
      <h2>{t('season')}</h2>
      <TimeChart
        label={t('season')}
        series={series}
        ends={[format.dated(days[0]?.session ?? ''), format.dated(days[days.length - 1]?.session ?? '')]}
      />
      <table class="season">
        <thead>
          <tr>
            <th class="name">{t('session')}</th>
            <th class="count">{t('laps')}</th>
            <th>{t('best')}</th>
            <th>{t('median')}</th>
          </tr>
        </thead>
        <tbody>
          {days
            .slice()
            .reverse()
            .map((day) => (
              <tr key={day.session}>
                <td class="name">
                  <a href={linkTo('driver', { key, session: day.session })}>{format.dated(day.session)}</a>
                </td>
                <td class="count">{day.laps}</td>
                <td>{format.time(day.bestMs)}</td>
                <td>{format.time(day.medianMs)}</td>
              </tr>
            ))}
        </tbody>
      </table>
    </>
  );
}
