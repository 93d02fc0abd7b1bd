import type { JSX } from 'preact';
import { KeepHint } from '../parts/keep-hint';
import { queryOf } from '../state/address';
import { usePage } from '../state/page';
import { Action } from './action';
import { errorIn, post, sendFile } from './api';
import { useDesk } from './desk';

export function BackupScreen(): JSX.Element {
  const page = usePage();
  const { show, state } = useDesk();
  const { t, format } = page;
  const { date, isUnconfirmed, canRestore } = state.backup;
  const download = async (): Promise<void> => {
    const answer = await post<{ ticket: string }>(page, 'desk/backup', {});
    if (!answer.ticket) return show({ kind: 'failed', text: errorIn(answer) ?? '' });
    Object.assign(document.createElement('a'), {
      href: `desk/backup${queryOf({ ticket: answer.ticket, confirm: 'later' })}`,
      download: '',
    }).click();
    show(null);
  };
  const restore = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (file) show(await sendFile(page, 'desk/restore', file));
    input.value = '';
  };
  return (
    <>
      <p>{t('backup.hint')}</p>
      <p>{date ? t('backup.last', { date: format.dated(date) }) : t('backup.none')}</p>
      <button class="primary" onClick={() => void download()}>
        {t('backup.download')}
      </button>
      <KeepHint />
      {isUnconfirmed && (
        <div class="card question">
          <p>{t('backup.isSaved')}</p>
          <Action label={t('backup.saved')} orders={[{ command: 'backupsaved' }]} />
        </div>
      )}
      <h2>{t('backup.restore')}</h2>
      {canRestore ? (
        <label class="field">
          {t('backup.choose')}
          <input type="file" accept=".zip,application/zip" onChange={(event) => void restore(event.currentTarget)} />
        </label>
      ) : (
        <p class="dim">{t('backup.notEmpty')}</p>
      )}
    </>
  );
}
