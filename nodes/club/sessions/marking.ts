import { doubtIn } from '../../base/messages';
import { forEachSlowly } from '../../base/slowly';
import { Problem } from '../../base/texts';
import type { Entry, StoredLap } from '../standings/lap';
import { readLabel } from './labels';
import type { Sessions } from './sessions';

const MAX_LAPS = 1000;

export type Mark = { struck: boolean } | { confirmed: boolean };

/** Reads `<transponder> [laps [session]]`, where laps are numbers and ranges such as `3,5-8`. */
function readWhichLaps(argument: string): {
  transponder: string;
  ranges: number[][] | undefined;
  label: string | undefined;
} {
  const [, transponder = '', laps, label] = /^(\S*)(?:\s+([\d,-]+)(?:\s+(.+))?)?$/.exec(argument) ?? [];
  return {
    transponder,
    ranges: laps?.split(',').map((range) => range.split('-').map(Number)),
    label: label && readLabel(label),
  };
}

function wouldChange({ lap, struck, confirmed }: Entry, mark: Mark): boolean {
  if ('struck' in mark) return struck !== mark.struck;
  return !struck && confirmed !== mark.confirmed && doubtIn({ doubt: lap.doubt, afterGap: lap.afterGap }) !== null;
}

/** Strikes laps out, confirms them, or takes that back. With no number, the transponder's last that would change. */
export async function markLaps(sessions: Sessions, mark: Mark, argument: string): Promise<StoredLap[]> {
  const { transponder, ranges, label = sessions.current.label } = readWhichLaps(argument);
  const session = sessions.catalog.find(label);
  let laps: StoredLap[] = [];
  await forEachSlowly(session ? sessions.files.read(session) : [], (reading) => {
    if (reading.kind !== 'lap' || reading.lap.transponder.toUpperCase() !== transponder.toUpperCase()) return;
    const { lap } = reading;
    if (!ranges && wouldChange(reading, mark)) laps = [lap];
    if (
      ranges?.some(([from = 0, until = from]) => lap.lapNumber >= from && lap.lapNumber <= until) &&
      laps.push(lap) > MAX_LAPS
    )
      throw new Problem('session.tooManyLaps', { max: MAX_LAPS });
  });
  if (!session || laps.length === 0) throw new Problem('session.noSuchLap', { transponder, label });

  const { history, open } = sessions;
  const notes = laps.map(({ id }) => ({ lap: id, ...mark }));
  if (!sessions.isOpen(session) || history.state !== 'exact') history.outdate('stale');
  if (sessions.isOpen(session)) await open.revise(notes);
  else for (const note of notes) sessions.files.append(session, note);
  await history.refresh();
  return laps;
}
