import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { RaceReport, Result } from '../../nodes/contract/race';
import { Downloads } from '../board/downloads';
import { nameOf } from '../figures/format';
import { describeRules, raceTitle, stateText } from '../figures/race';
import { Empty } from '../parts/empty';
import { Picker } from '../parts/picker';
import { SheetHead } from '../parts/sheet-head';
import { linkTo } from '../state/address';
import { PageContext, usePage } from '../state/page';
import { useRace } from '../state/race';
import { LapSheet } from './lap-sheet';
import { PositionChart } from './position-chart';
import { RaceRemarks } from './race-remarks';
import { RaceTable } from './race-table';

/** A larger race shows one driver's latest laps at a time. The download has them all. */
const SHOWN = { cells: 1500, lapsOfOne: 300 };

/** The fewer lines a sheet has, the larger it is printed. */
function densityOf(results: Result[], mostLaps: number): string {
  const lines = 2 * results.length + mostLaps * Math.ceil(results.length / 10);
  if (lines <= 24) return 'roomy';
  return lines <= 44 ? '' : 'dense';
}

function LapsOfOne({ results }: { results: Result[] }): JSX.Element {
  const { t } = usePage();
  const [picked, pick] = useState('');
  const car = results.find(({ transponder }) => transponder === picked);
  const sheet = useMemo(
    () => car && <LapSheet results={[car]} from={Math.max(0, car.lapsMs.length - SHOWN.lapsOfOne)} />,
    [car],
  );
  return (
    <>
      <div class="controls">
        <Picker
          label={t('race.lapsOf')}
          options={[['', t('race.lapsOf')], ...results.map((each) => [each.transponder, nameOf(each)] as const)]}
          value={picked}
          onPick={pick}
        />
      </div>
      {sheet}
    </>
  );
}

function ResultSheet({ race }: { race: RaceReport }): JSX.Element {
  const { t, format, choices, language } = usePage();
  const { results } = race;
  const id = String(race.id);
  const isAbandoned = race.state === 'abandoned';
  const driven = results.filter(({ lapsMs }) => lapsMs.length > 0);
  if (isAbandoned) driven.sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
  const mostLaps = Math.max(0, ...results.map(({ lapsMs }) => lapsMs.length));
  const session = race.session && !race.local.startsWith(race.session) ? format.dated(race.session) : '';
  return (
    <article class={`result ${densityOf(results, mostLaps)}`}>
      <SheetHead
        title={`${raceTitle(race, t)} · ${stateText(race, t)}`}
        details={[describeRules(race, t), session, format.dated(race.local)]}
      />
      {!isAbandoned && <RaceTable cars={results} label={race.label} isOver />}
      {isAbandoned && <p>{t('race.noResult')}</p>}
      <RaceRemarks race={race} cars={results} />
      <div class="controls">
        <button onClick={() => print()}>{t('race.print')}</button>
        {results.length > 0 && <Downloads route="race.csv" parameters={{ id, language }} />}
        {choices.token && (
          <a class="button" href={linkTo('desk/race', { id })}>
            {t('race.correct')}
          </a>
        )}
      </div>
      {driven.length * mostLaps > SHOWN.cells ? (
        <LapsOfOne results={driven} />
      ) : (
        driven.length > 0 && <LapSheet results={driven} />
      )}
      {!isAbandoned && <PositionChart results={results} label={t('race.positions')} />}
    </article>
  );
}

export function ResultView(): JSX.Element {
  const page = usePage();
  const fetched = useRace(page.parameters.id);
  const race = fetched.value;
  // The sheet gets a page that stands still, so that it is not drawn again for each live lap.
  const sheet = useMemo(
    () =>
      race?.id && (
        <PageContext.Provider value={page}>
          <ResultSheet race={race} />
        </PageContext.Provider>
      ),
    [race, page.language, page.choices.token, page.live.head.title, page.live.head.logo],
  );
  return sheet || <Empty of={fetched} text="race.noneYet" />;
}
