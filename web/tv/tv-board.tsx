import type { JSX } from 'preact';
import { LastGate } from '../board/last-gate';
import { nameOf, NOTHING } from '../figures/format';
import { carsWithNoLap, inClass, liveRows, markOf } from '../figures/ranking';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';
import { HowToJoin } from './how-to-join';
import { TvScreen } from './tv-screen';
import { type TvRow, TvTable } from './tv-table';

const MAX_CLASS_RECORDS = 4;

/** An empty track shows its records, and how to join. */
function TvWelcome(): JSX.Element {
  const { live, t, format } = usePage();
  const { trackRecord, classRecords } = live.head;
  const records = classRecords.length > 0 ? classRecords.slice(0, MAX_CLASS_RECORDS) : [trackRecord];
  return (
    <div class="tv-welcome">
      <div>
        {records.map(
          (record) =>
            record && (
              <p>
                <small>{record.class ? t('classRecord', { name: record.class }) : t('trackRecord')}</small>
                <b>{format.time(record.lapTimeMs)}</b> <bdi>{nameOf(record)}</bdi>
              </p>
            ),
        )}
        {!trackRecord && <p>{t('tv.welcome')}</p>}
      </div>
      <HowToJoin />
    </div>
  );
}

export function TvBoard(): JSX.Element {
  const { live, parameters, t, format } = usePage();
  const all = inClass(liveRows(live), parameters.class ?? '');
  const { isRuns = false } = live.gate;
  const rows = all.map((row): TvRow => {
    const fastestMs = inClass(all, row.class ?? '')[0]?.bestMs;
    const last = <LapTime ms={row.lastMs} mark={markOf(row.last, row, fastestMs)} doubt={row.last?.doubt} />;
    return { ...row, isOut: isRuns || row.onTrack, figures: [row.laps, last, format.time(row.bestMs)] };
  });
  const newcomers = inClass(carsWithNoLap(live), parameters.class ?? '').map((car) => ({
    ...car,
    place: NOTHING,
    figures: [0, NOTHING, NOTHING],
  }));
  const headings = [
    { text: t(isRuns ? 'runs' : 'laps'), ems: 2.5 },
    { text: t('last'), ems: 4.8 },
    { text: t('best'), ems: 4.2, isStrong: true },
  ];
  return (
    <TvScreen title={t('title')} subtitle={format.dated(live.head.session)}>
      {rows.length + newcomers.length > 0 ? (
        <TvTable kind="board" rows={[...rows, ...newcomers]} headings={headings} />
      ) : (
        <TvWelcome />
      )}
      <LastGate />
    </TvScreen>
  );
}
