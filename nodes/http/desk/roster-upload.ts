import { Problem, type Text, asProblem, oneLine, text } from '../../base/texts';
import { isStandIn } from '../../club/drivers/card';
import { type Columns, widthOf } from '../../club/drivers/lists/columns';
import { findColumns, findLayout, readDrivers, readRows } from '../../club/drivers/lists/csv';
import { CODE_PAGES } from '../../club/drivers/lists/encoding';
import { ROLES, meaningOf } from '../../club/drivers/lists/headings';
import { MAX_NOTES } from '../../club/drivers/lists/sources';
import { type Logbook, whoHas } from '../../club/logbook';
import type { RosterPreview } from '../../contract/desk';
import type { ListRow } from '../../contract/drivers';
import type { Query } from '../exchange';
import { parameter } from '../parameters';

const SAMPLES = 3;
const SHOWN_DRIVERS = 200;

/** The marshal's word on which column is which: roles with commas between, and `-` for one to pass over. */
function chosenColumns(query: Query): Columns | undefined {
  const typed = parameter(query, 'columns', 1500);
  return typed === '' ? undefined : typed.split(',').map((word) => ROLES.find((role) => role === word) ?? null);
}

/** Reads as far as it can, so that the marshal can put right what was not understood. */
export function previewRoster(
  file: Buffer,
  query: Query,
  translate: (note: Text) => string,
  logbook: Logbook,
): { preview: RosterPreview; drivers: ListRow[] } {
  const preview: RosterPreview = { columns: [], drivers: [], count: 0, notes: [], overruled: [], error: null };
  const isForgotten = (row: ListRow): boolean => logbook.drivers.isForgotten(row);
  let noteCount = 0;
  const note = (problem: Problem): void => {
    noteCount++;
    if (noteCount <= MAX_NOTES) preview.notes.push(translate(problem));
  };
  let drivers: ListRow[] = [];
  try {
    const codePage = CODE_PAGES.find((each) => each === parameter(query, 'encoding')) ?? 'auto';
    const layout = findLayout(readRows(file, codePage, note), note);
    const { headings, body } = layout;
    preview.columns = Array.from({ length: widthOf(headings ? [headings, ...body] : body) }, (_, index) => ({
      heading: oneLine(headings?.cells[index] ?? '', 40),
      samples: body
        .flatMap(({ cells }) => cells[index] || [])
        .slice(0, SAMPLES)
        .map((cell) => oneLine(cell, 40)),
      // What the heading says stands if the columns as a whole cannot be made out.
      role: ROLES.find((role) => role === meaningOf(headings?.cells[index] ?? '')) ?? null,
    }));
    const columns = chosenColumns(query) ?? findColumns(layout, note);
    preview.columns.forEach((column, index) => (column.role = columns[index] ?? null));
    if (!columns.includes('transponder') || !columns.some((role) => /name/i.test(role ?? '')))
      throw new Problem('roster.chooseColumns');
    drivers = readDrivers(layout, columns, note);
    for (const { transponder } of drivers.filter(isForgotten))
      note(new Problem('roster.forgotten', { transponder: transponder || '–' }));
    drivers = drivers.filter((row) => !isForgotten(row));
    if (drivers.length === 0) throw new Problem('roster.empty');
    const { overruled, respellings, renamed } = logbook.foresee(drivers);
    preview.overruled = overruled.map((card) => ({
      ...whoHas(logbook, card),
      transponder: isStandIn(card) ? '' : card,
    }));
    for (const { from, to } of respellings) note(new Problem('roster.respelt', { from, to }));
    for (const names of renamed) note(new Problem('roster.renamed', names));
  } catch (error) {
    preview.error = translate(asProblem(error));
  }
  if (noteCount > MAX_NOTES) preview.notes.push(translate(text('roster.moreNotes', { count: noteCount - MAX_NOTES })));
  return {
    preview: {
      ...preview,
      drivers: drivers.slice(0, SHOWN_DRIVERS),
      count: new Set(drivers.flatMap(({ transponder }) => transponder || [])).size,
    },
    drivers,
  };
}
