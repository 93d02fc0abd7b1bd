import { Problem } from '../shared/texts';
import { atLine } from './driver';
import type { Row } from './table';
import { looksLikeTransponder } from './transponder';

export interface Columns {
  /** A driver may have a column for each of several transponders. */
  transponders: number[];
  /** Joined with a space: a first and a last name. */
  name: number[];
  spoken: number | undefined;
  class: number | undefined;
}

// Matched against a heading's letters alone, in lower case.
const HEADINGS = {
  transponder:
    /^(amb|mylaps)?(transponder|chip|tx|ponder)s?(n[ro]|nummer|number|id|code)?$|^(トランスポンダー?|ポンダー?|発信[機器])(番号|no|id|ナンバー)?$/,
  number: /^(id|n[ro]|nummer|number|code|番号)$/,
  name: /^(driver|fahrer(in)?|rider|pilot|racer|teilnehmer|full)?s?(name)?$|^(お?名前|なまえ|氏名|(選手|ドライバー?|ライダー)名?)$/,
  firstName: /^(firstname|givenname|vorname)$/,
  lastName: /^(lastname|surname|familyname|nachname|familienname)$/,
  sei: /^姓$/,
  mei: /^名$/,
  spoken:
    /^(spoken(form|name|as)?|pronunciation|phonetic|say|aussprache|gesprochen(ername)?|ansage(name)?|sprechname|(よみ|読み|ヨミ)(がな|かた|方|仮名|上げ|ガナ)?|ふりがな|フリガナ|かな|カナ)$/,
  class: /^((car|race)?class|(fahrzeug|renn)?klasse|category|kategorie|クラス|カテゴリー?|部門)$/,
};

/** The columns that a row of headings names; null if it is no such row. */
export function readHeadings({ line, cells }: Row): Columns | null {
  const words = cells.map((cell) =>
    cell
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\(.*\)|\P{L}/gu, ''),
  );
  const all = (kind: keyof typeof HEADINGS): number[] =>
    words.flatMap((word, index) => (word && HEADINGS[kind].test(word) ? index : []));
  const one = (kind: keyof typeof HEADINGS): number[] => {
    const [first, second] = all(kind);
    if (second !== undefined)
      throw atLine(
        line,
        new Problem('roster.twoColumns', { first: cells[first ?? 0] ?? '', second: cells[second] ?? '' }),
      );
    return all(kind);
  };
  const hasName = (['name', 'firstName', 'lastName', 'sei'] as const).some((kind) => all(kind).length > 0);
  const isHeadings =
    all('transponder').length > 0 ? words.filter(Boolean).length > 1 : hasName && all('number').length > 0;
  if (!isHeadings || cells.some((cell) => /\d{4}/.test(cell) && looksLikeTransponder(cell))) return null;

  // Beside "Vorname", a plain "Name" is the last name.
  const lastName = all('lastName').length > 0 ? one('lastName') : one('name');
  const name =
    all('firstName').length > 0 || one('name').length === 0
      ? [...one('firstName'), ...lastName, ...one('sei'), ...one('mei')]
      : one('name');
  if (name.length === 0) throw atLine(line, new Problem('roster.noNameColumn'));
  return {
    transponders: all('transponder').length > 0 ? all('transponder') : one('number'),
    name,
    spoken: one('spoken')[0],
    class: one('class')[0],
  };
}

/** With no headings: the column of numbers is the transponder, and the others are name, spoken form and class. */
export function guessColumns(rows: Row[], warn: (problem: Problem) => void): Columns {
  const line = rows[0]?.line ?? 1;
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const valuesIn = (index: number): string[] => rows.map(({ cells }) => cells[index] ?? '').filter(Boolean);
  const used = Array.from({ length: Math.min(width, 50) }, (_, index) => index).filter(
    (index) => valuesIn(index).length > 0,
  );
  const [transponder, ...alsoNumbers] = used.filter(
    (index) => 2 * valuesIn(index).filter(looksLikeTransponder).length > valuesIn(index).length,
  );
  const [name, ...others] = used.filter((index) => index !== transponder);
  if (transponder === undefined || name === undefined || alsoNumbers.length > 0 || others.length > 2)
    throw atLine(line, new Problem('roster.needsHeadings'));

  const columns = { transponders: [transponder], name: [name] };
  const [third, fourth] = others;
  if (third === undefined || fourth !== undefined) return { ...columns, spoken: third, class: fourth };
  // One more column could be either. Different drivers share a class, and never a spoken form.
  const pairs = new Set(rows.filter(({ cells }) => cells[third]).map(({ cells }) => `${cells[name]}\n${cells[third]}`));
  if (third > Math.max(name, transponder) + 1 || new Set(valuesIn(third)).size < pairs.size)
    return { ...columns, spoken: undefined, class: third };
  warn(atLine(line, new Problem('roster.assumedSpoken', { column: third + 1 })));
  return { ...columns, spoken: third, class: undefined };
}
