import { stripVTControlCharacters } from 'node:util';
import iconv from 'iconv-lite';
import { decodeText } from '../../../base/text-encoding';
import { Problem } from '../../../base/texts';
import { atLine } from './list-row';

export const CODE_PAGES = ['auto', 'windows-1252', 'shift_jis'] as const;
export type CodePage = (typeof CODE_PAGES)[number];

// "Hämäläinen" in Windows-1252 is valid Shift-JIS too: H and three kanji. Japanese shows by its kana, by full-width
// forms, or by kanji that stand apart from Latin letters.
const JAPANESE =
  /[\u3000-\u30ff\uff01-\uff5e]|(?<![a-z\u0080-\uffff])(?:[\u4e00-\u9fff]+|[\uff66-\uff9f]{2,})(?![a-z\u0080-\uffff])/i;

// What a wrong code page leaves: no character at all, UTF-8 read byte by byte, or signs that no name has side by side.
const GARBLED =
  /[\ufffd\0\ue000-\uf8ff]|Ã[\u00a0-\u00bf\u0178\u2013\u201e\u0153]|[¨¯±³¶¸¹][\u00a1-\u00ff]|[\u00c0-\u00ff]{4}|[\u4e00-\u9fff][\uff61-\uff9f]+[\u4e00-\u9fff]|[\uff61-\uff65][\u4e00-\u9fff]/;

function guessCodePage(file: Buffer): CodePage {
  const asJapanese = iconv.decode(file, 'shift_jis');
  return !asJapanese.includes('\ufffd') && JAPANESE.test(asJapanese) ? 'shift_jis' : 'windows-1252';
}

/** A line that cannot be decoded is noted, and comes out empty. */
export function decodeRoster(file: Buffer, codePage: CodePage, note: (problem: Problem) => void): string {
  if (file.toString('hex', 0, 4) === 'd0cf11e0') throw new Problem('roster.workbook');

  const decoded = decodeText(file, () => (codePage === 'auto' ? guessCodePage(file) : codePage));
  const lines = stripVTControlCharacters(decoded)
    .replace(/[\0\cZ]+$/, '')
    .split(/\r*\n|\r/);
  const isSpoilt = lines.map((line) => GARBLED.test(line));
  const first = isSpoilt.indexOf(true);
  const count = isSpoilt.filter(Boolean).length;
  // Many such lines mean a wrong code page, which spoils other lines in ways that do not show.
  if (count > 1 && 4 * count > lines.filter((line) => /\P{ASCII}|\0/u.test(line)).length)
    throw atLine(first + 1, new Problem('roster.encoding'));
  isSpoilt.forEach((spoilt, index) => spoilt && note(atLine(index + 1, new Problem('roster.encoding'))));
  return lines.map((line, index) => (isSpoilt[index] ? '' : line)).join('\n');
}
