import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { usePage } from '../state/page';

/** A field that shows what is saved, until the marshal types into it. */
export interface Typed {
  value: string;
  /** It is undefined while the marshal has changed nothing. */
  changed: string | undefined;
  /** What another marshal has saved since this one began to type. */
  clash: string | undefined;
  type: (value: string) => void;
  reset: () => void;
}

export function useTyped(saved: string): Typed {
  const [typed, setTyped] = useState<{ value: string; over: string }>();
  const changed = typed && typed.value !== saved ? typed.value : undefined;
  return {
    value: typed?.value ?? saved,
    changed,
    clash: changed !== undefined && typed?.over !== saved ? saved : undefined,
    type: (value) => setTyped({ value, over: typed?.over ?? saved }),
    reset: () => setTyped(undefined),
  };
}

export function ClashNote({ label, saved }: { label: string; saved: string | undefined }): JSX.Element | null {
  const { t } = usePage();
  if (saved === undefined) return null;
  return (
    <p class="bad" role="alert">
      ⚠ {t('desk.clash', { field: label, saved: saved || '–' })}
    </p>
  );
}
