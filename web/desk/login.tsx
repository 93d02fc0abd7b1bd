import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { usePage } from '../state/page';
import { errorIn, post } from './api';
import { Field } from './field';

export function Login(): JSX.Element {
  const page = usePage();
  const { t, choose } = page;
  const [password, setPassword] = useState('');
  const [error, setError] = useState<string>();
  const logIn = async (event: Event): Promise<void> => {
    event.preventDefault();
    const answer = await post<{ token: string }>(page, 'desk/login', { password });
    setError(errorIn(answer));
    if (answer.token) choose({ token: answer.token });
  };
  return (
    <form class="desk" onSubmit={(event) => void logIn(event)}>
      <p>{t('desk.intro')}</p>
      <Field kind="password" label={t('desk.password')} value={password} onType={setPassword} />
      <button class="primary">{t('desk.logIn')}</button>
      <p class="bad" role="status">
        {error && `⚠ ${error}`}
      </p>
    </form>
  );
}
