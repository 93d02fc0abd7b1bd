import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Order } from '../../nodes/contract/commands';
import { usePage } from '../state/page';
import { useDesk } from './desk';

interface Props {
  label: string;
  orders: Order[];
  /** A question that is asked first, for an action that cannot be undone. */
  asks?: string;
  /** Only some of its orders could be undone, so no Undo is offered. */
  isFinal?: boolean;
  isPrimary?: boolean;
  /** The Enter key in its `Form` presses it. */
  isDefault?: boolean;
  isPressed?: boolean;
  isOff?: boolean;
  onDone?: () => void;
}

/** A button that sends commands. */
export function Action({
  label,
  orders,
  asks,
  isFinal,
  isPrimary,
  isDefault,
  isPressed,
  isOff,
  onDone,
}: Props): JSX.Element {
  const { t } = usePage();
  const { act, isBusy } = useDesk();
  const [isAsking, setAsking] = useState(false);
  const send = (): void => {
    setAsking(false);
    void act(orders, isFinal).then((isDone) => isDone && onDone?.());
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
      data-default={isDefault}
      aria-pressed={isPressed}
      disabled={isBusy || isOff || orders.length === 0}
      onClick={asks ? () => setAsking(true) : send}
    >
      {label}
    </button>
  );
}
