import type { JSX } from 'preact';
import { type Parameters, queryOf } from '../../state/address';
import { usePage } from '../../state/page';
import { useDesk } from '../desk';

const KEPT_MS = 60_000;

/** A link cannot carry the login, so the list is fetched, and then handed to the browser as a file. */
export function ListDownloads(): JSX.Element {
  const { t, choices } = usePage();
  const { show } = useDesk();
  const download = async (parameters: Parameters): Promise<void> => {
    const request: RequestInit = { credentials: 'same-origin', headers: { 'X-Amb-Token': choices.token } };
    const response = await fetch(`desk/drivers.csv${queryOf(parameters)}`, request).catch(() => undefined);
    if (!response?.ok) return show({ kind: 'failed', text: t('loadFailed') });
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement('a'), { href, download: 'drivers.csv' }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
  };
  return (
    <>
      <button onClick={() => void download({})}>↓ CSV</button>
      <button onClick={() => void download({ excel: '1' })}>↓ {t('excelCsv')}</button>
      <button onClick={() => void download({ locale: 'de', excel: '1' })}>↓ {t('germanCsv')}</button>
    </>
  );
}
