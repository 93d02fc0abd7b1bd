import { raceName } from '../../base/race-label';
import { driverText, text, type Text } from '../../base/texts';
import { type ClassReport, finalLetter, type MeetingReport } from '../../contract/meeting';

// What a meeting's downloads have in common.

const HOLE_NOTES = {
  gap: 'sheet.note.gap',
  clock: 'sheet.note.clock',
  start: 'sheet.note.start',
  blind: 'sheet.note.blind',
  silent: 'sheet.note.silent',
  damaged: 'sheet.note.damaged',
} as const;

export const fileNameOf = ({ id, name }: MeetingReport): string => `meeting-${id} ${name}`;

/** What a reader of a class's result must know. */
export function notesOf(own: ClassReport, damage: MeetingReport['damage']): Text[] {
  const placed = own.overall.filter(({ isPlacedByHand }) => isPlacedByHand);
  return [
    ...(damage === 'none' ? [] : [text('sheet.damaged')]),
    ...(own.provisional ? [text('sheet.provisional')] : []),
    ...own.notes.map(({ label, note }) => text(HOLE_NOTES[note], { race: raceName(label) })),
    ...own.outdatedFinals.map((final) => text('sheet.outdated', { letter: finalLetter(final) })),
    ...own.unrunFinals.map((final) => text('sheet.unrun', { letter: finalLetter(final) })),
    ...placed.map((row) => text('sheet.placedByHand', { name: driverText(row), place: row.place })),
  ];
}
