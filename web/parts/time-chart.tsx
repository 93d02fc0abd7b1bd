import type { JSX } from 'preact';
import { timeScale } from '../figures/scale';
import { usePage } from '../state/page';
import { Chart, type Series } from './chart';

/** Times in milliseconds, over places counted from 0. Nothing is drawn for a single place. */
export function TimeChart(props: { label: string; series: Series[]; ends: [string, string] }): JSX.Element | null {
  const { format } = usePage();
  const points = props.series.reduce<[number, number][]>((all, { lines }) => all.concat(...lines), []);
  const x = { low: 0, high: points.reduce((most, [place]) => Math.max(most, place), 0) };
  if (x.high === 0) return null;
  const y = timeScale(points.map(([, ms]) => ms));
  const ticks = [y.low, (y.low + y.high) / 2, y.high].map((ms): [number, string] => [ms, format.number(ms / 1000, 1)]);
  return <Chart {...props} x={x} y={y} ticks={ticks} />;
}
