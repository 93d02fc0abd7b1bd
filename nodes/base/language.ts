import { choice } from './settings';

export const LANGUAGES = ['de', 'en', 'ja'] as const;
export type Language = (typeof LANGUAGES)[number];

/** AMB-Listener calls Japanese `jp`. */
export const languageField = choice('de', LANGUAGES, { jp: 'ja' });
