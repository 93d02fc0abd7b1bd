import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readNumber } from '../figures/commands';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';
import { Field } from './field';
import { Histogram } from './histogram';

export function BoundsScreen(): JSX.Element {
  const { t, live, format } = usePage();
  const { state } = useDesk();
  const [typed, setTyped] = useState<{ shortest?: string; longest?: string }>({});
  const { bounds } = state;
  const { advice } = live.health;
  if (!bounds) return <p>{t('desk.noNode', { node: 'amb-lap-pair' })}</p>;
  return (
    <>
      <Histogram bounds={bounds} />
      {advice ? (
        <Action
          isPrimary
          label={t('bounds.take', { seconds: advice.suggested })}
          orders={[{ command: 'shortestlap', seconds: advice.suggested }]}
        />
      ) : (
        <p class="dim">{t('bounds.hint')}</p>
      )}
      {(['shortest', 'longest'] as const).map((bound) => (
        <div class="row">
          <Field
            kind="number"
            label={t(`bounds.${bound}`)}
            value={typed[bound] ?? format.number(bounds[bound])}
            onType={(value) => setTyped({ ...typed, [bound]: value })}
          />
          <Action
            label={t('desk.set')}
            orders={[{ command: `${bound}lap`, seconds: readNumber(typed[bound] ?? '') }]}
            isOff={!typed[bound]}
            onDone={() => setTyped({ ...typed, [bound]: undefined })}
          />
        </div>
      ))}
    </>
  );
}
