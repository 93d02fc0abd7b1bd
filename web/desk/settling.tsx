import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** A finger that is already on its way needs about this long to land. */
const SETTLING_MS = 600;

/** Controls that another marshal, or the race itself, may replace. They take no tap for a moment after `of` has changed. */
export function Settling({ of, children }: { of: string; children: ComponentChildren }): JSX.Element {
  const [settled, setSettled] = useState(of);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(of), SETTLING_MS);
    return () => clearTimeout(timer);
  }, [of]);
  return <div class={settled === of ? undefined : 'settling'}>{children}</div>;
}
