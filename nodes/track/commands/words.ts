import { oneLine, Problem } from '../../base/texts';

/** The parts of a typed argument: its plain words, and its `name=value` pairs. */
export interface Words {
  words: string[];
  options: Map<string, string>;
}

/** Splits off the first word. */
export function splitLine(line: string): [word: string, rest: string] {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  return [word, rest];
}

/** A value with blanks stands in quotation marks, and a quotation mark inside it is doubled. */
export function readWords(typed: string): Words {
  const words: string[] = [];
  const options = new Map<string, string>();
  for (const [word, name, quoted, plain] of typed.matchAll(/(\w+)=(?:"((?:[^"]|"")*)"|(\S*))|\S+/g)) {
    if (name === undefined) words.push(word);
    else options.set(name.toLowerCase(), quoted?.replaceAll('""', '"') ?? plain ?? '');
  }
  return { words, options };
}

/** Throws for an option that is not among the known ones, or that has no value. */
export function refuseOthers(options: Map<string, string>, known: string[]): void {
  for (const [name, value] of options) {
    if (known.includes(name) && value !== '') continue;
    throw new Problem('command.option', { name: oneLine(name, 40), known: known.join(', ') });
  }
}

/** Reads `12`, `12.5` or `12,5`. Anything else is NaN, which no command's schema takes. */
export function readNumber(typed: string): number {
  return /^\d+([.,]\d+)?$/.test(typed) ? Number(typed.replace(',', '.')) : NaN;
}
