import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { USUAL_COLOUR } from '../figures/colours';
import { usePage } from '../state/page';
import { Action } from './action';
import { sendFile } from './api';
import { useDesk } from './desk';
import { Field } from './field';

export function ClubScreen(): JSX.Element {
  const page = usePage();
  const { t, live } = page;
  const { show } = useDesk();
  const [name, setName] = useState(live.head.title);
  const [colour, setColour] = useState(live.head.colour || USUAL_COLOUR);
  const upload = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    show({ kind: 'busy', text: t('desk.working') });
    show(await sendFile(page, 'desk/logo', file));
    input.value = '';
  };
  return (
    <>
      <p class="dim">{t('club.hint')}</p>
      <Field label={t('club.name')} value={name} onType={setName} />
      <label class="field">
        {t('club.colour')}
        <input type="color" value={colour} onInput={(event) => setColour(event.currentTarget.value)} />
      </label>
      <Action isPrimary label={t('club.save')} orders={[{ command: 'club', name, colour }]} />
      <label class="field">
        {t('club.logo')}
        <input type="file" accept="image/png,image/jpeg" onChange={(event) => void upload(event.currentTarget)} />
      </label>
      {live.head.logo && <Action label={t('club.noLogo')} orders={[{ command: 'logo', base64: '' }]} />}
    </>
  );
}
