import type { JSX } from 'preact';
import type { Row, ShownLap } from '../../nodes/contract/laps';
import { nameOf } from '../figures/format';
import { counts, stintsOf } from '../figures/ranking';
import { TimeChart } from '../parts/time-chart';
import { usePage } from '../state/page';

export function LapChart({
  drivers,
  isRuns,
}: {
  drivers: { row: Row; laps: ShownLap[] }[];
  isRuns: boolean;
}): JSX.Element {
  const { t } = usePage();
  const series = drivers.map(({ row, laps }) => {
    const places = new Map(laps.map((lap, place) => [lap, place]));
    const stints = isRuns ? [laps.filter(counts)] : stintsOf(laps.filter(counts));
    const point = (lap: ShownLap): [number, number] => [places.get(lap) ?? 0, lap.lapTimeMs];
    return { name: nameOf(row), lines: stints.map((stint) => stint.map(point)) };
  });
  const most = Math.max(...drivers.map(({ laps }) => laps.length));
  return <TimeChart label={t('chart')} series={series} ends={[`${t(isRuns ? 'run' : 'lap')} 1`, String(most)]} />;
}
