import { mentions } from '../base/names';
import { forEachSlowly } from '../base/slowly';
import { foldName } from '../contract/names';
import type { Journal } from './journal';
import type { JournalWriter } from './writer';

/** A record cannot do without these, even if one of them reads like the name. */
const KEPT = new Set([
  'id',
  'lap',
  'unsent',
  'kind',
  'transponder',
  'decoderId',
  'time',
  'session',
  'label',
  'date',
  'day',
  'class',
  'driverClass',
  'best',
  'doubt',
]);

/** Takes a name out of a record, in place. A flow may have put it into fields of its own. */
export function eraseName(record: unknown, name: string): void {
  if (typeof record !== 'object' || record === null) return;
  for (const [key, value] of Object.entries(record)) {
    if (typeof value !== 'string') eraseName(value, name);
    else if (!KEPT.has(key) && foldName(value) === foldName(name)) Object.assign(record, { [key]: null });
  }
}

function eraseInLine(line: string, name: string, prepare: (record: object) => void): string {
  // After a power cut, whole records can lie on either side of a block of zeros.
  if (line.includes('\0')) return line.replace(/[^\0]+/g, (piece) => eraseInLine(piece, name, prepare));
  try {
    const record = JSON.parse(line.trim()) as object;
    prepare(record);
    eraseName(record, name);
    return JSON.stringify(record);
  } catch {
    const pattern = JSON.stringify(name)
      .slice(1, -1)
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return line.replace(new RegExp(pattern, 'gi'), '');
  }
}

/** Has a journal rewritten without a name, if it holds it, and says whether it does. `prepare` may change each record. */
export async function eraseInJournal(
  writer: JournalWriter,
  journal: Journal,
  name: string,
  prepare: (record: object) => void = () => undefined,
): Promise<boolean> {
  const written = JSON.stringify(name).slice(1, -1);
  let isThere = false;
  await forEachSlowly(writer.lines(journal), (line) => (isThere ||= mentions(line, written)));
  if (!isThere) return false;
  writer.rewrite(journal, function* (lines) {
    for (const line of lines) yield eraseInLine(line, name, prepare);
  });
  await writer.storedSoon();
  return true;
}
