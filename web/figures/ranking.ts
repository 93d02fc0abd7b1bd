import type { Figures, Row, ShownLap, Who } from '../../nodes/contract/laps';
import type { Live } from '../../nodes/contract/live';
import { foldName } from '../../nodes/contract/names';
import { Statistics } from '../../nodes/contract/statistics';
import { valuesOf } from '../state/patch';

export type Mark = 'fastest' | 'personal' | null;

export const isSameClass = (a: string | null, b: string | null): boolean => foldName(a ?? '') === foldName(b ?? '');

export const counts = ({ struck, doubt }: ShownLap): boolean => !struck && doubt !== 'joined' && doubt !== 'fast';

/** Sorts the rows, fastest first. Of two equal best laps the earlier leads. */
export function ranked(rows: Row[]): Row[] {
  const best = ({ bestMs }: Row): number => bestMs ?? Number.MAX_SAFE_INTEGER;
  return rows.slice().sort((a, b) => best(a) - best(b) || a.order - b.order || (a.key < b.key ? -1 : 1));
}

export function classesOf(rows: Pick<Who, 'class'>[]): string[] {
  const names: string[] = [];
  for (const row of rows) if (row.class && !names.some((name) => isSameClass(name, row.class))) names.push(row.class);
  return names.sort((a, b) => a.localeCompare(b));
}

/** The chosen class if anybody is in it, else none. */
export const shownClass = (rows: Pick<Who, 'class'>[], chosen: string): string =>
  classesOf(rows).find((name) => isSameClass(name, chosen)) ?? '';

export const inClass = <T extends Pick<Who, 'class'>>(rows: T[], name: string): T[] =>
  rows.filter((row) => name === '' || isSameClass(row.class, name));

export function markOf(lap: ShownLap | null, row: Row | undefined, fastestMs: number | null | undefined): Mark {
  if (!lap || !counts(lap)) return null;
  if (lap.lapTimeMs === fastestMs) return 'fastest';
  return lap.lapTimeMs === row?.personalBestMs && (lap.best || lap.lapNumber > 1) ? 'personal' : null;
}

/** A link outlives the naming of its transponder, and a change of class. */
export function findDriver(rows: Row[], key: string): Row | undefined {
  const [person] = key.split('\n');
  return (
    rows.find((row) => row.key === key) ??
    rows.find((row) => row.key.split('\n')[0] === person || `#${row.transponder}` === person)
  );
}

/** Splits laps where the stint or the transponder changes. */
export function stintsOf(laps: ShownLap[]): ShownLap[][] {
  const stints = new Map<string, ShownLap[]>();
  for (const lap of laps) {
    const key = `${lap.transponder} ${lap.stint}`;
    if (!stints.get(key)?.push(lap)) stints.set(key, [lap]);
  }
  return Array.from(stints.values());
}

export function figuresOf(stint: ShownLap[]): Figures {
  const statistics = new Statistics();
  for (const lap of stint) {
    if (counts(lap)) statistics.add(lap.lapTimeMs);
    else if (lap.struck) statistics.breakRun();
    else statistics.addDoubted(lap.lapTimeMs);
  }
  return statistics.figures;
}

/** The cars that have crossed and have no row yet. */
export function carsWithNoLap({ out, rows }: Pick<Live, 'out' | 'rows'>): (Who & { key: string })[] {
  return Object.keys(out)
    .filter((key) => !rows[key])
    .map((key) => ({ ...(out[key] as Who), key }));
}

/** The live rows, fastest first. A driver who is back out after a stop is on the track before their next lap. */
export function liveRows({ out, rows }: Pick<Live, 'out' | 'rows'>): Row[] {
  return ranked(valuesOf(rows).map((row) => (out[row.key] ? { ...row, onTrack: true } : row)));
}
