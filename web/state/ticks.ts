import { useEffect, useRef, useState } from 'preact/hooks';

/** Counts up at that interval, and so draws its component again. */
export function useTicks(intervalMs: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((count) => count + 1), intervalMs);
    return () => clearInterval(timer);
  }, [intervalMs]);
  return ticks;
}

/** Returns what a value was before its last change, for so long after that change. Otherwise it returns undefined. */
export function useFormerValue<T>(value: T, forMs: number): T | undefined {
  const latest = useRef(value);
  const [former, setFormer] = useState<T>();
  useEffect(() => {
    if (latest.current === value) return undefined;
    setFormer(latest.current);
    latest.current = value;
    const timer = setTimeout(() => setFormer(undefined), forMs);
    return () => clearTimeout(timer);
  }, [value]);
  return former;
}
