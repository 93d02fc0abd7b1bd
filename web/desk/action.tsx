import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { usePage } from '../state/page';
import { useDesk } from './desk';

interface Props {
  label: string;
  lines: string[];
  undo?: string[];
  /** For what cannot be undone: the question that is asked first. */
  asks?: string;
  isPrimary?: boolean;
  isPressed?: boolean;
  isOff?: boolean;
  onDone?: () => void;
}

/** A button that sends commands. */
export function Action({ label, lines, undo, asks, isPrimary, isPressed, isOff, onDone }: Props): JSX.Element {
  const { t } = usePage();
  const { act, isBusy } = useDesk();
  const [isAsking, setAsking] = useState(false);
  const send = (): void => {
    setAsking(false);
    void act(lines, undo).then((isDone) => isDone && onDone?.());
  };
  if (isAsking)
    return (
      <div class="card question">
        <p>{asks}</p>
        <div class="controls">
          <button class="primary" onClick={send}>
            {t('desk.yes')}
          </button>
          <button onClick={() => setAsking(false)}>{t('desk.cancel')}</button>
        </div>
      </div>
    );
  return (
    <button
      class={isPrimary ? 'primary' : undefined}
      aria-pressed={isPressed}
      disabled={isBusy || isOff || lines.length === 0}
      onClick={asks ? () => setAsking(true) : send}
    >
      {label}
    </button>
  );
}
