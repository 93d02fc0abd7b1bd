import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { RaceHead } from '../../../nodes/contract/race';
import { usePage } from '../../state/page';
import { Action } from '../action';
import { Settling } from '../settling';

/** What a marshal can do to a race that is on. */
export function RaceButtons({
  race: { id, state, isRestarting, questionCount },
}: {
  race: Pick<RaceHead, 'id' | 'state' | 'isRestarting' | 'questionCount'>;
}): JSX.Element {
  const { t } = usePage();
  const orders = (action: 'pause' | 'resume' | 'stop' | 'abandon'): Order[] => [{ command: 'race', action, race: id }];
  const isUnderWay = state === 'running' || state === 'paused';
  return (
    <Settling of={state}>
      <div class="controls">
        {state === 'running' && <Action label={t('race.pause')} orders={orders('pause')} />}
        {state === 'paused' && (
          <Action
            isPrimary
            label={t('race.resume')}
            orders={orders('resume')}
            asks={questionCount > 0 ? t('race.resumeAsks') : undefined}
          />
        )}
        {isRestarting && <Action label={t('race.callOffRestart')} orders={orders('pause')} />}
        {isUnderWay && <Action label={t('race.stop')} orders={orders('stop')} asks={t('race.stopAsks')} />}
        <Action label={t('race.abandon')} orders={orders('abandon')} asks={t('race.abandonAsks')} />
      </div>
    </Settling>
  );
}
