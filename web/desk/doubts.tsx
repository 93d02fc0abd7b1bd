import type { JSX } from 'preact';
import type { DeskLaps } from '../../nodes/contract/desk';
import { nameOf } from '../figures/format';
import { LapTime } from '../parts/lap-time';
import { usePage } from '../state/page';
import { LapAction } from './lap-action';
import { Settling } from './settling';

export function Doubts({
  doubts,
  count,
  session,
}: {
  doubts: DeskLaps['doubts'];
  count: number;
  session: string;
}): JSX.Element {
  const { t, format } = usePage();
  const joined = doubts.map(({ lap }) => lap).filter(({ doubt }) => doubt === 'joined');
  return (
    <Settling of={String(count)}>
      <section class="doubts">
        <h3>{t('laps.doubted', { count })}</h3>
        {joined.length > 1 && (
          <LapAction
            command="strike"
            laps={joined}
            session={session}
            label={t('laps.strikeJoined', { count: joined.length })}
          />
        )}
        {doubts
          .slice()
          .reverse()
          .map(({ lap, beforeMs, afterMs }) => (
            <div class="card" key={`${lap.transponder} ${lap.lapNumber}`}>
              <p>
                <bdi>{nameOf(lap)}</bdi> · {t('lap')} {lap.lapNumber} · {lap.doubt && t(`doubt.${lap.doubt}`)}
              </p>
              <p class="neighbours">
                <span class="dim">{format.time(beforeMs)}</span>
                <b>
                  <LapTime ms={lap.lapTimeMs} doubt={lap.doubt} />
                </b>
                <span class="dim">{format.time(afterMs)}</span>
              </p>
              <div class="controls">
                <LapAction command="strike" laps={[lap]} session={session} />
                <LapAction command="confirm" laps={[lap]} session={session} />
              </div>
            </div>
          ))}
      </section>
    </Settling>
  );
}
