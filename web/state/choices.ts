import type { Told } from '../../nodes/contract/laps';
import type { PlanDraft } from '../figures/plan-draft';
import type { RaceDraft } from '../figures/race-form';

export type Language = keyof Told;
export const LANGUAGE_NAMES: Told = { en: 'English', de: 'Deutsch', ja: '日本語' };

/** What this browser remembers. */
export interface Choices {
  language: Language;
  theme: 'auto' | 'light' | 'dark';
  class: string;
  /** The key of the driver who is followed. */
  driver: string;
  speaks: boolean;
  /** Of several tabs, only this one speaks. */
  speakingTab: string;
  /** The token stands for the desk's password. */
  token: string;
  race: RaceDraft;
  plan: PlanDraft;
}

export const THIS_TAB = String(Math.random());
export const speaksHere = ({ speaks, speakingTab }: Choices): boolean => speaks && speakingTab === THIS_TAB;

export const isLanguage = (code: unknown): code is Language =>
  Object.keys(LANGUAGE_NAMES).some((each) => each === code);

/** Each board of a host remembers its own choices. */
const storageKey = (): string => `amb ${location.pathname.replace(/[^/]*$/, '')}`;

export function loadChoices(): Choices {
  const language = navigator.languages.map((tag) => tag.slice(0, 2)).find(isLanguage) ?? 'en';
  const choices: Choices = {
    language,
    theme: 'auto',
    class: '',
    driver: '',
    speaks: false,
    token: '',
    speakingTab: '',
    race: {},
    plan: {},
  };
  try {
    const saved = { ...choices, ...(JSON.parse(localStorage.getItem(storageKey()) ?? '{}') as Partial<Choices>) };
    return isLanguage(saved.language) ? saved : choices;
  } catch {
    return choices;
  }
}

/** Only the change is written, since another tab may have made others. */
export function saveChoices(changes: Partial<Choices>): void {
  try {
    localStorage.setItem(storageKey(), JSON.stringify({ ...loadChoices(), ...changes }));
  } catch {
    // With storage switched off, the choices last until the page is closed.
  }
}
