import type { JSX } from 'preact';
import { Choice } from '../../parts/choice';
import { usePage } from '../../state/page';

interface Props {
  /** The classes whose races it could run in. */
  hosts: string[];
  host: string | undefined;
  onPick: (host: string | undefined) => void;
}

/** Asks whether a class has its own races. It shows nothing if there is no other class. */
export function SharingChoice({ hosts, host, onPick }: Props): JSX.Element | null {
  const { t } = usePage();
  if (hosts.length === 0) return null;
  const options = hosts.map(
    (name, index) => [String(index), t('plan.with', { name: name || t('meeting.noClass') })] as const,
  );
  return (
    <Choice
      label={t('plan.sharing')}
      options={[['-1', t('plan.alone')], ...options]}
      value={String(host === undefined ? -1 : hosts.indexOf(host))}
      onPick={(index) => onPick(hosts[Number(index)])}
    />
  );
}
