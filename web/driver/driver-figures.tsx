import type { JSX } from 'preact';
import type { Row } from '../../nodes/contract/laps';
import { markOf } from '../figures/ranking';
import { LapTime } from '../parts/lap-time';
import { Tiles } from '../parts/tiles';
import { usePage } from '../state/page';

export function DriverFigures({
  row,
  fastestMs,
  isRuns,
}: {
  row: Row;
  fastestMs: number | null | undefined;
  isRuns: boolean;
}): JSX.Element {
  const { t, format } = usePage();
  const { last, lastMs, bestMs } = row;
  const behindMs = (lastMs ?? 0) - (bestMs ?? 0);
  const againstBest = behindMs === 0 ? t('bestOfSession') : format.difference(behindMs);
  return (
    <>
      <p class="hero">
        <small>
          {t(isRuns ? 'run' : 'lap')} {last?.lapNumber ?? row.laps}
        </small>
        <LapTime ms={lastMs} mark={markOf(last, row, fastestMs)} doubt={last?.doubt} />
        <small>{last?.doubt ? t(`doubt.${last.doubt}`) : againstBest}</small>
      </p>
      <Tiles
        tiles={[
          [t('best'), format.time(bestMs)],
          [t('allTime'), format.time(row.personalBestMs)],
          isRuns ? [t('runs'), row.laps] : [t('best3'), format.time(row.best3Ms)],
          [t('mean'), format.time(row.meanMs)],
          [t('median'), format.time(row.medianMs)],
          [t('consistency'), format.consistency(row)],
        ]}
      />
    </>
  );
}
