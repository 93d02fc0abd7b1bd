import type { JSX } from 'preact';
import { Tiles } from '../parts/tiles';
import { usePage } from '../state/page';
import { Action } from './action';
import { useDesk } from './desk';

export function UploadsScreen(): JSX.Element {
  const { t, live, language } = usePage();
  const { state } = useDesk();
  const { upload } = live.health;
  if (!upload) return <p>{t('desk.noNode', { node: 'amb-outbox' })}</p>;
  return (
    <div class="health">
      <Tiles
        tiles={[
          [t('health.backlog'), upload.backlog, upload.cause ? 'bad' : undefined],
          [t('health.refused'), upload.refused, upload.refused > 0 ? 'bad' : undefined],
        ]}
      />
      <p>
        {t('uploads.last')}: {(state.lastAnswer ?? upload.cause)?.[language] ?? t('desk.none')}
      </p>
      <div class="controls">
        <Action label={t('uploads.test')} orders={[{ command: 'testupload' }]} />
        <Action label={t('uploads.retry')} orders={[{ command: 'retryuploads' }]} />
      </div>
    </div>
  );
}
