import de from '../../locales/de/messages.json';
import en from '../../locales/en-US/messages.json';
import ja from '../../locales/ja/messages.json';
import type { Told } from '../contract/laps';

export type TextKey = keyof typeof en;
export type TextParams = Record<string, string | number | Text>;

/** Something to tell the user, not yet in any language. */
export interface Text {
  key: TextKey;
  params: TextParams;
}

const CATALOGS = new Map<string, Partial<Record<TextKey, string>>>(Object.entries({ de, ja }));

export function text(key: TextKey, params: TextParams = {}): Text {
  return { key, params };
}

/** Words that are the same in every language, or that are in one already. */
export function verbatim(words: string): Text {
  return text('verbatim', { words });
}

/** Whether the catalog has this key. One from a stored file may belong to another release. */
export function isTextKey(key: string): key is TextKey {
  return Object.hasOwn(en, key);
}

export function render({ key, params }: Text, language = 'en'): string {
  return (CATALOGS.get(language)?.[key] ?? en[key]).replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = params[name] ?? '';
    return typeof value === 'object' ? render(value, language) : String(value);
  });
}

/** Puts a text into all languages, since each reader of the page has their own. */
export function tell(message: Text): Told {
  return { de: render(message, 'de'), en: render(message), ja: render(message, 'ja') };
}

/** The form that fits under a node in the editor: the catalog's `KEY.status`, where it has one. */
export function asStatus(long: Text): Text {
  const key = `${long.key}.status`;
  return isTextKey(key) ? text(key, long.params) : long;
}

/** A failure that the user can act on. Its `message` is the English text. */
export class Problem extends Error implements Text {
  constructor(
    readonly key: TextKey,
    readonly params: TextParams = {},
  ) {
    super(render({ key, params }));
  }
}

export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  return new Problem('unexpected', { cause: error instanceof Error ? error.message : String(error) });
}

/** The system's name for a failure, such as ENOSPC. */
export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? asProblem(error).message;
}

/** Users' text, made safe for one line of a log or a reply. */
export function oneLine(value: string, maxLength = 400): string {
  const line = value.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
  return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

/** Names a driver in a reply. The list of changes keeps only the id. */
export function driverText(who: { driverId: string | null; driver: string | null; transponder: string }): Text {
  const { driverId, driver, transponder } = who;
  if (driverId === null || driver === null) return verbatim(transponder);
  return text('driver.name', { id: driverId, name: driver });
}
