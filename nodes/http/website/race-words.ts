import { formatSeconds } from '../../base/seconds';
import { type Text, text, type TextKey } from '../../base/texts';
import type { RaceNote, RaceReport, RedFlagNote } from '../../contract/race';

const NOTES: Record<RaceNote, TextKey> = {
  gap: 'note.gap',
  clock: 'note.clock',
  start: 'note.start',
  blind: 'note.blind',
  silent: 'note.silent',
  damaged: 'note.damaged',
  full: 'note.full',
  joined: 'note.joined',
  stopped: 'note.stopped',
};

function redFlagText({ atMs, countedToMs }: RedFlagNote): Text {
  const at = formatSeconds(atMs);
  return countedToMs === null
    ? text('note.earlyRedFlag', { at })
    : text('note.redFlag', { at, to: formatSeconds(countedToMs) });
}

/** What holds for every row of a race. */
export function notesOn({ state, notes, redFlags = [], provisional }: RaceReport): Text[] {
  return [
    ...(state === 'abandoned' ? [text('correction.abandon')] : []),
    ...redFlags.map(redFlagText),
    ...notes.map((note) => text(NOTES[note])),
    ...(provisional ? [text('note.provisional')] : []),
  ];
}
