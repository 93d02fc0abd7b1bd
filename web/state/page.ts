import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type english from '../../locales/en-US/page.json';
import type { Live } from '../../nodes/contract/live';
import type { Format } from '../figures/format';
import type { Address } from './address';
import type { Choices, Language } from './choices';

export type Texts = typeof english;
export type TextKey = keyof Texts;
export type Translate = (key: TextKey, values?: Record<string, string | number>) => string;

/** What every component may need. */
export interface Page extends Address {
  live: Live;
  /** It changes whenever what was fetched may be out of date. */
  freshness: string;
  /** It changes only with the session or a new connection. What a command cannot change is fetched by this. */
  connection: string;
  language: Language;
  texts: Texts;
  t: Translate;
  format: Format;
  choices: Choices;
  choose: (changes: Partial<Choices>) => void;
}

export const PageContext = createContext<Page | null>(null);

export function usePage(): Page {
  return useContext(PageContext) as Page;
}

export function translator(texts: Texts): Translate {
  return (key, values = {}) => texts[key].replace(/\{(\w+)\}/g, (_, name: string) => String(values[name] ?? ''));
}
