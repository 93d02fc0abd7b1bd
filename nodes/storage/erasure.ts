import { mentions } from '../base/names';
import { forEachSlowly } from '../base/slowly';
import { foldName } from '../contract/names';
import type { Journal } from './journal';
import type { JournalWriter } from './writer';

/** A record cannot do without these fields, even if one of them reads like the name. */
const KEPT = new Set([
  ...['id', 'lap', 'unsent', 'kind', 'transponder', 'decoderId', 'time', 'session', 'label', 'date', 'day'],
  ...['class', 'driverClass', 'best', 'classBest', 'doubt', 'driverId', 'carNumber'],
]);

/** All that a driver has left in stored files. */
export interface Traces {
  /** Every spelling and spoken form that they have had. */
  words: string[];
  driverIds: string[];
  /** Their laps that were stored under somebody else's name, and corrected afterwards. */
  misnamedLapIds: Set<string>;
}

type Fields = Record<string, unknown>;

const asWritten = (word: string): string => JSON.stringify(word).slice(1, -1);

/** Takes a driver out of a record, in place. A flow may have put the name into fields of its own. */
export function eraseTraces(record: unknown, traces: Traces, beforeNameGoes?: (record: Fields) => void): void {
  if (typeof record !== 'object' || record === null) return;
  const fields = record as Fields;
  const isTheirs =
    traces.driverIds.includes(fields.driverId as string) || traces.misnamedLapIds.has(fields.id as string);
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value !== 'string') {
      eraseTraces(value, traces, beforeNameGoes);
      continue;
    }
    const isTrace = (isTheirs && key === 'driver') || traces.words.some((word) => foldName(word) === foldName(value));
    if (!isTrace || KEPT.has(key)) continue;
    if (key === 'driver') beforeNameGoes?.(fields);
    fields[key] = null;
  }
}

function eraseInLine(line: string, traces: Traces, beforeNameGoes?: (record: Fields) => void): string {
  // After a power cut, whole records can lie on either side of a block of zeros.
  if (line.includes('\0')) return line.replace(/[^\0]+/g, (piece) => eraseInLine(piece, traces, beforeNameGoes));
  try {
    const record: unknown = JSON.parse(line.trim());
    eraseTraces(record, traces, beforeNameGoes);
    return JSON.stringify(record);
  } catch {
    // A damaged line has no fields to go by, so the words are cut out wherever they stand.
    const patterns = traces.words.map((word) => asWritten(word).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    return patterns.reduce((rest, pattern) => rest.replace(new RegExp(pattern, 'gi'), ''), line);
  }
}

/** Whether erasing a driver would change a journal. */
export async function holdsTraces(writer: JournalWriter, journal: Journal, traces: Traces): Promise<boolean> {
  const words = traces.words.map(asWritten);
  const mayHoldOne = (line: string): boolean =>
    traces.misnamedLapIds.size > 0 ||
    traces.driverIds.some((id) => line.includes(id)) ||
    words.some((word) => mentions(line, word));
  let isThere = false;
  await forEachSlowly(writer.lines(journal), (line) => {
    isThere ||= mayHoldOne(line) && eraseInLine(line, traces) !== line;
  });
  return isThere;
}

/** Writes a journal anew without a driver. `beforeNameGoes` may keep something of a record's `driver` field. */
export function rewriteWithout(
  writer: JournalWriter,
  journal: Journal,
  traces: Traces,
  beforeNameGoes?: (record: Fields) => void,
): Promise<void> {
  return writer.rewrite(journal, function* (lines) {
    for (const line of lines) yield eraseInLine(line, traces, beforeNameGoes);
  });
}

export async function eraseInJournal(writer: JournalWriter, journal: Journal, traces: Traces): Promise<void> {
  if (await holdsTraces(writer, journal, traces)) await rewriteWithout(writer, journal, traces);
}
