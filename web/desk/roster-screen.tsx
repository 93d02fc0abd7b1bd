import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CommandAnswer } from '../../nodes/contract/commands';
import type { RosterPreview } from '../../nodes/contract/desk';
import { usePage } from '../state/page';
import { errorIn, post } from './api';
import { useDesk } from './desk';
import { Respellings } from './drivers/respellings';
import { RosterCheck } from './roster-check';

const MAX_BYTES = 5_000_000;

export function RosterScreen(): JSX.Element {
  const page = usePage();
  const { show, isBusy } = useDesk();
  const { t } = page;
  const [pasted, setPasted] = useState('');
  const [source, setSource] = useState<{ file: Blob; columns?: string; encoding?: string }>();
  const [preview, setPreview] = useState<RosterPreview>();
  const latest = useRef(source);
  latest.current = source;

  const send = async (apply?: string): Promise<void> => {
    if (!source) return setPreview(undefined);
    const { file, ...choices } = source;
    if (file.size > MAX_BYTES) return show({ kind: 'failed', text: t('roster.tooLarge') });
    show({ kind: 'busy', text: t('desk.working') });
    const answer = await post<RosterPreview & CommandAnswer>(page, 'desk/roster', file, { ...choices, apply });
    // The answer to a later choice is on its way, and must not be overwritten.
    if (!apply && latest.current && latest.current !== source) return;
    const error = errorIn(answer);
    if (error !== undefined) return show({ kind: 'failed', text: error });
    const undo = answer.undo ? [answer.undo] : [];
    show(answer.reply ? { kind: 'done', text: t('roster.taken', { count: preview?.count ?? 0 }), undo } : null);
    if (answer.reply) setSource(undefined);
    else setPreview(answer as RosterPreview);
  };
  useEffect(() => void send(), [source]);

  if (source && preview)
    return (
      <RosterCheck
        preview={preview}
        encoding={source.encoding ?? 'auto'}
        chosen={source.columns}
        onChoose={(choices) => setSource({ ...source, ...choices })}
      >
        <button class="primary" disabled={isBusy || preview.error !== null} onClick={() => void send('yes')}>
          {t('roster.use')}
        </button>
        <button onClick={() => setSource(undefined)}>{t('desk.cancel')}</button>
      </RosterCheck>
    );
  const choose = ({ files }: HTMLInputElement): void => setSource(files?.[0] && { file: files[0] });
  return (
    <>
      <Respellings />
      <p>{t('roster.hint')}</p>
      <label class="field">
        {t('roster.file')}
        <input type="file" onChange={(event) => choose(event.currentTarget)} />
      </label>
      <label class="field">
        {t('roster.paste')}
        <textarea rows={4} value={pasted} onInput={(event) => setPasted(event.currentTarget.value)} />
      </label>
      <button disabled={!pasted.trim()} onClick={() => setSource({ file: new Blob([pasted]) })}>
        {t('roster.read')}
      </button>
    </>
  );
}
