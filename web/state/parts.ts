import * as preact from 'preact';
import * as hooks from 'preact/hooks';
import * as jsxRuntime from 'preact/jsx-runtime';
import type * as desk from '../desk/part';
import type * as meeting from '../meeting/part';
import * as page from './page';

// The desk and the meeting are scripts of their own, which are loaded when they are first opened. An old TV knows no
// modules, so each part calls `ambPart`, and is handed the modules of which the page must have one copy only.

interface Parts {
  desk: typeof desk;
  meeting: typeof meeting;
}
type Define = (module: { exports: unknown }, require: (name: string) => unknown) => void;

const RETRY_MS = 3000;
const SHARED: Record<string, unknown> = { preact, 'preact/hooks': hooks, 'preact/jsx-runtime': jsxRuntime };
const loaded: Partial<Parts> = {};
const loading = new Map<keyof Parts, Promise<void>>();

function ambPart(name: keyof Parts, define: Define): void {
  const module = { exports: {} };
  define(module, (wanted) => SHARED[wanted] ?? page);
  Object.assign(loaded, { [name]: module.exports });
}
Object.assign(window, { ambPart });

function load(name: keyof Parts, version: string): Promise<void> {
  return new Promise((resolve) => {
    const script = document.createElement('script');
    script.src = `${name}-${version}.js`;
    script.onload = () => resolve();
    script.onerror = () => {
      script.remove();
      setTimeout(() => resolve(load(name, version)), RETRY_MS);
    };
    document.head.appendChild(script);
  });
}

/** Returns undefined until the part has been loaded. Nothing is loaded while it is not needed. */
export function usePart<Name extends keyof Parts>(name: Name, isNeeded = true): Parts[Name] | undefined {
  const { version } = page.usePage().live.head;
  const [, redraw] = hooks.useState(0);
  hooks.useEffect(() => {
    if (!isNeeded) return;
    const arrival = loading.get(name) ?? load(name, version);
    loading.set(name, arrival);
    void arrival.then(() => redraw(1));
  }, [name, isNeeded]);
  return isNeeded ? loaded[name] : undefined;
}
