import type { JSX } from 'preact';
import type { SeasonClass, SeasonReport } from '../../nodes/contract/season';
import { usePage } from '../state/page';
import { TvScreen } from '../tv/tv-screen';
import { TvTable } from '../tv/tv-table';
import { OpenRounds } from './season-view';

export function TvSeason({ season, own }: { season: SeasonReport; own: SeasonClass }): JSX.Element {
  const { t, format } = usePage();
  const rows = own.table.map((row, index) => ({
    ...row,
    key: String(index),
    class: null,
    place: String(row.place),
    figures: [format.number(row.points), row.wins],
  }));
  const headings = [
    { text: t('meeting.points'), ems: 3.6, isStrong: true },
    { text: t('season.wins'), ems: 3 },
  ];
  return (
    <TvScreen className={own.class} title={t('season.table')} subtitle={season.name}>
      <div class="tv-stack">
        <TvTable kind="ranking" rows={rows} headings={headings} />
        <div class="remarks">
          <OpenRounds rounds={season.rounds} />
        </div>
      </div>
    </TvScreen>
  );
}
