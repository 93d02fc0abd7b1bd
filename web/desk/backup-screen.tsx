import type { JSX } from 'preact';
import { queryOf } from '../state/address';
import { usePage } from '../state/page';
import { errorIn, post } from './api';
import { useDesk } from './desk';

export function BackupScreen(): JSX.Element {
  const page = usePage();
  const { show } = useDesk();
  const { t } = page;
  const download = async (): Promise<void> => {
    const answer = await post<{ ticket: string }>(page, 'desk/backup', {});
    if (!answer.ticket) return show({ kind: 'failed', text: errorIn(answer) ?? '' });
    Object.assign(document.createElement('a'), {
      href: `desk/backup${queryOf({ ticket: answer.ticket })}`,
      download: '',
    }).click();
    show({ kind: 'done', text: t('backup.begun') });
  };
  return (
    <>
      <p>{t('backup.hint')}</p>
      <button class="primary" onClick={() => void download()}>
        {t('backup.download')}
      </button>
    </>
  );
}
