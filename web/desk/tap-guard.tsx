import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** The second tap of a double tap comes up to 550 ms after the first, and lands a little beside it. */
const GUARDED_MS = 700;
const RADIUS_PX = 24;

/** Covers the spot that has just been tapped, so that a double tap cannot hit the control that slides into place there. */
export function TapGuard(): JSX.Element | null {
  const [spot, setSpot] = useState<{ left: number; top: number } | null>(null);
  useEffect(() => {
    let timer: number | undefined;
    const guard = ({ target, detail, clientX, clientY }: MouseEvent): void => {
      // A key has no spot, and a switch stays where it is.
      if (detail === 0 || !(target instanceof Element) || !target.closest('.desk button:not([aria-pressed]), .desk a'))
        return;
      setSpot({ left: clientX - RADIUS_PX, top: clientY - RADIUS_PX });
      clearTimeout(timer);
      timer = setTimeout(() => setSpot(null), GUARDED_MS);
    };
    document.addEventListener('click', guard, true);
    return () => {
      document.removeEventListener('click', guard, true);
      clearTimeout(timer);
    };
  }, []);
  return spot && <div class="tap-guard" style={{ ...spot, width: 2 * RADIUS_PX, height: 2 * RADIUS_PX }} />;
}
