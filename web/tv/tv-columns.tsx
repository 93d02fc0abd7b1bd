import type { JSX } from 'preact';
import type { Who } from '../../nodes/contract/laps';
import { type Block, columnsOf } from '../figures/tv-layout';
import { useTicks } from '../state/ticks';

const PAGE_MS = 10_000;
/** A column with no more lines than this is drawn larger. */
const FEW_LINES = 16;

/** Lays ranked rows out in two columns, and pages through them if they do not fit. */
export function TvColumns<T extends Pick<Who, 'class'>>({
  rows,
  table,
}: {
  rows: T[];
  table: (block: Block<T>) => JSX.Element;
}): JSX.Element {
  const columns = columnsOf(rows);
  const pages = Math.max(1, Math.ceil(columns.length / 2));
  const page = useTicks(PAGE_MS) % pages;
  const isFew = columns.length === 1 && rows.length + (columns[0]?.length ?? 0) <= FEW_LINES;
  return (
    <div class={`tv-columns ${isFew ? 'few' : ''} ${columns.length > 1 ? 'two' : ''}`}>
      {columns.slice(2 * page, 2 * page + 2).map((column) => (
        <div>{column.map(table)}</div>
      ))}
      {pages > 1 && (
        <p class="pages">
          {page + 1} / {pages}
        </p>
      )}
    </div>
  );
}
