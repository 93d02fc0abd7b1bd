import type { JSX } from 'preact';
import { USUAL_COLOUR } from '../../nodes/contract/colours';
import { usePage } from '../state/page';
import { Action } from './action';
import { sendFile } from './api';
import { useDesk } from './desk';
import { Field } from './field';
import { Form } from './form';
import { ClashNote, useTyped } from './typed';

export function ClubScreen(): JSX.Element {
  const page = usePage();
  const { t, live } = page;
  const { show } = useDesk();
  const name = useTyped(live.head.title);
  const colour = useTyped(live.head.colour || USUAL_COLOUR);
  const upload = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    if (!file) return;
    show({ kind: 'busy', text: t('desk.working') });
    show(await sendFile(page, 'desk/logo', file));
    input.value = '';
  };
  return (
    <Form>
      <p class="dim">{t('club.hint')}</p>
      <Field label={t('club.name')} value={name.value} onType={name.type} />
      <ClashNote label={t('club.name')} saved={name.clash} />
      <label class="field">
        {t('club.colour')}
        <input type="color" value={colour.value} onInput={(event) => colour.type(event.currentTarget.value)} />
      </label>
      <ClashNote label={t('club.colour')} saved={colour.clash} />
      <Action
        isPrimary
        isDefault
        label={t('club.save')}
        orders={[{ command: 'club', name: name.changed, colour: colour.changed }]}
        asks={(name.clash ?? colour.clash) === undefined ? undefined : t('desk.clashAsks')}
        onDone={() => [name, colour].forEach(({ reset }) => reset())}
      />
      <label class="field">
        {t('club.logo')}
        <input type="file" accept="image/png,image/jpeg" onChange={(event) => void upload(event.currentTarget)} />
      </label>
      {live.head.logo && <Action label={t('club.noLogo')} orders={[{ command: 'logo', base64: '' }]} />}
    </Form>
  );
}
