import type { JSX } from 'preact';
import { Downloads } from '../board/downloads';
import { nameOf } from '../figures/format';
import { describeRules, positionsByLap, raceTitle, stateText } from '../figures/race';
import { Chart } from '../parts/chart';
import { Empty } from '../parts/empty';
import { linkTo } from '../state/address';
import { usePage } from '../state/page';
import { useRace } from '../state/race';
import { RaceRemarks } from './race-remarks';
import { RaceTable } from './race-table';

/** More would not fit on the sheet. The download has them all. */
const PRINTED = { laps: 800, cars: 20 };
const CHARTED_CARS = 30;

export function ResultView(): JSX.Element {
  const { t, format, parameters, choices } = usePage();
  const fetched = useRace(parameters.id);
  const race = fetched.value;
  if (!race?.id) return <Empty of={fetched} text="desk.none" />;
  const { results, rules } = race;
  const id = String(race.id);
  const series = positionsByLap(results)
    .slice(0, CHARTED_CARS)
    .map((line, index) => ({
      name: nameOf(results[index] ?? { transponder: '', driver: null }),
      lines: [line.map(([lap, position]): [number, number] => [lap, -position])],
    }));
  const most = Math.max(0, ...results.map(({ lapsMs }) => lapsMs.length));
  const isLong =
    results.length > PRINTED.cars || results.reduce((sum, { lapsMs }) => sum + lapsMs.length, 0) > PRINTED.laps;
  const ticks = results
    .map((_, index): [number, string] => [-index - 1, String(index + 1)])
    .filter((_, index) => index % Math.ceil(results.length / 10) === 0);
  return (
    <article class={`result ${isLong ? 'long' : ''} ${results.length > 2 * PRINTED.cars ? 'crowded' : ''}`}>
      <h2>
        {raceTitle(race, t)} · {stateText(race, t)}
      </h2>
      <p>
        {[race.session, race.local, describeRules(rules, t)]
          .filter((part) => part && !race.local.startsWith(`${part} `))
          .join(' · ')}
      </p>
      <RaceTable cars={results} isOver />
      <RaceRemarks race={race} cars={results} />
      <div class="controls">
        <button onClick={() => print()}>{t('race.print')}</button>
        <Downloads route="race.csv" parameters={{ id }} />
        {choices.token && (
          <a class="button" href={linkTo('desk/race', { id })}>
            {t('race.correct')}
          </a>
        )}
      </div>
      {most > 1 && results.length > 1 && (
        <Chart
          label={t('race.positions')}
          series={series}
          x={{ low: 1, high: most }}
          y={{ low: -results.length, high: -1 }}
          ticks={ticks}
          ends={[`${t('lap')} 1`, String(most)]}
        />
      )}
      {results.map((result) => (
        <section class="every-lap">
          <h3>
            <bdi>{nameOf(result)}</bdi>
          </h3>
          <p>
            {result.lineMs > 0 && (
              <span title={t('race.toTheLine')}>
                <small>0</small> {format.time(result.lineMs)}
              </span>
            )}
            {result.lapsMs.map((lapMs, index) => (
              <span>
                <small>{index + 1}</small> {format.time(lapMs)}
              </span>
            ))}
          </p>
        </section>
      ))}
    </article>
  );
}
