import type { JSX } from 'preact';
import type { Order } from '../../../nodes/contract/commands';
import type { RaceHead } from '../../../nodes/contract/race';
import { usePage } from '../../state/page';
import { Action } from '../action';

/** What a marshal can do to a race that is on. */
export function RaceButtons({
  race: { id, state, isRestarting },
}: {
  race: Pick<RaceHead, 'id' | 'state' | 'isRestarting'>;
}): JSX.Element {
  const { t } = usePage();
  const orders = (action: 'pause' | 'resume' | 'stop' | 'abandon'): Order[] => [{ command: 'race', action, race: id }];
  const isUnderWay = state === 'running' || state === 'paused';
  return (
    <div class="controls">
      {state === 'running' && <Action label={t('race.pause')} orders={orders('pause')} />}
      {state === 'paused' && <Action isPrimary label={t('race.resume')} orders={orders('resume')} />}
      {isRestarting && <Action label={t('race.callOffRestart')} orders={orders('pause')} />}
      {isUnderWay && <Action label={t('race.stop')} orders={orders('stop')} asks={t('race.stopAsks')} />}
      <Action label={t('race.abandon')} orders={orders('abandon')} asks={t('race.abandonAsks')} />
    </div>
  );
}
