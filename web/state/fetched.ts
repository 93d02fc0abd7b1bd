import { useEffect, useRef, useState } from 'preact/hooks';

const RETRY_MS = 3000;
const NOT_FOUND = 404;

export interface Fetched<T> {
  /** The value is undefined while it loads. */
  value: T | undefined;
  hasFailed: boolean;
}

/**
 * Fetches JSON, and again whenever `version` changes, one request at a time. The last answer for the same URL stays
 * meanwhile. The desk's routes need the login's `token`.
 */
export function useFetched<T>(url: string | null, version = '', token = ''): Fetched<T> {
  const [result, setResult] = useState<{ url?: string } & Fetched<T>>({ value: undefined, hasFailed: false });
  const load = useRef<() => void>();

  useEffect(() => {
    let isWanted = true;
    let isLoading = false;
    let isOutdated = false;
    let timer: number | undefined;
    const run = async (from: string): Promise<void> => {
      isOutdated = isLoading;
      if (isLoading) return;
      isLoading = true;
      clearTimeout(timer);
      const response = await fetch(from, {
        credentials: 'same-origin',
        headers: token ? { 'X-Amb-Token': token } : {},
      }).catch(() => undefined);
      const value = response?.ok ? ((await response.json().catch(() => undefined)) as T | undefined) : undefined;
      isLoading = false;
      if (!isWanted) return;
      const hasFailed = value === undefined;
      setResult((last) => ({ url: from, hasFailed, value: hasFailed && last.url === from ? last.value : value }));
      if (isOutdated) void run(from);
      else if (hasFailed && response?.status !== NOT_FOUND) timer = setTimeout(() => void run(from), RETRY_MS);
    };
    load.current = () => void (url !== null && run(url));
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [url, token]);
  useEffect(() => load.current?.(), [url, version, token]);

  return result.url === url ? result : { value: undefined, hasFailed: false };
}
