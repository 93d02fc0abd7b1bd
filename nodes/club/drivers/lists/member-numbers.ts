import { Problem } from '../../../base/texts';
import { withoutExponent } from '../../../base/transponders';
import type { ListRow } from '../../../contract/drivers';
import { foldName } from '../../../contract/names';

/** A number with more names than this is one that the club gives to every guest, such as 9999. */
const MAX_SPELLINGS = 3;

/** Gives the same text however a spreadsheet has written a member's number. It is blank for `0`, `-` or `guest`. */
export function readMemberNumber(typed: string): string {
  const number = typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/^(\d+)[.,]0{1,2}$/, '$1')
    .replace(/^\d{1,3}([.,'’]\d{3})+$/, (grouped) => grouped.replace(/\D/g, ''))
    .replace(/[‐-―−ー]/g, '-')
    .replace(/^#|\s/g, '')
    .replace(/^0+(?=\d)/, '');
  const exact = withoutExponent(number);
  // A spreadsheet rounds long numbers to 1.23E+11, which many members then share.
  return exact !== null && /[1-9]/.test(exact) ? exact : '';
}

export interface NumberedRow {
  line: number;
  row: ListRow;
}

/** Notes each number that has several names, and takes those out of the rows that cannot be one driver's. */
export function checkMemberNumbers(rows: NumberedRow[], note: (problem: Problem) => void): void {
  const byNumber = new Map<string, NumberedRow[]>();
  for (const numbered of rows) {
    const { member } = numbered.row;
    if (member === undefined) continue;
    const same = byNumber.get(member) ?? [];
    same.push(numbered);
    byNumber.set(member, same);
  }
  for (const same of byNumber.values()) {
    const named = same.filter(({ row }) => row.name !== '');
    const lineByName = new Map(named.toReversed().map(({ line, row }) => [foldName(row.name), line]));
    const [first, second] = [...lineByName.values()].sort((a, b) => a - b);
    if (first === undefined || second === undefined) continue;
    const isShared = lineByName.size > MAX_SPELLINGS;
    if (isShared) for (const { row } of same) delete row.member;
    note(new Problem(isShared ? 'roster.sharedMember' : 'roster.oneMember', { first, second }));
  }
}
