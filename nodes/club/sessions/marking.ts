import { readLabel } from '../../base/labels';
import { doubtIn } from '../../base/messages';
import { forEachSlowly } from '../../base/slowly';
import { Problem } from '../../base/texts';
import { isSameTransponder } from '../../base/transponders';
import type { WhichLaps } from '../../contract/commands';
import type { MarkedLap, StoredLap } from '../standings/lap';
import type { Session } from './session-files';
import type { Sessions } from './sessions';

const MAX_LAPS = 1000;

/** What a marshal says of a lap: that it is struck out or confirmed, or that it no longer is. */
export interface Mark {
  field: 'struck' | 'confirmed';
  value: boolean;
}

export interface FoundLaps {
  session: Session;
  laps: MarkedLap[];
}

/** Whether this is a lap that a command with no lap number can mean. */
function isCandidate(entry: MarkedLap, { field, value }: Mark): boolean {
  if (entry[field] === value) return false;
  const { doubt, afterGap } = entry.lap;
  return field === 'struck' || (!entry.struck && doubtIn({ doubt, afterGap }) !== null);
}

/** Finds the laps that a command names. With no numbers, that is the transponder's last lap that the mark would change. */
export async function findLaps(sessions: Sessions, which: WhichLaps, mark: Mark): Promise<FoundLaps> {
  const { transponder, laps: ranges } = which;
  const label = which.session === undefined ? sessions.current.label : readLabel(which.session);
  const session = sessions.catalog.find(label);
  const isNamed = ({ lapNumber }: StoredLap): boolean =>
    ranges?.some(({ from, until }) => lapNumber >= from && lapNumber <= until) ?? false;

  let laps: MarkedLap[] = [];
  await forEachSlowly(session ? sessions.files.read(session) : [], (reading) => {
    if (reading.kind !== 'lap' || !isSameTransponder(reading.lap.transponder, transponder)) return;
    if (!ranges && isCandidate(reading, mark)) laps = [reading];
    if (isNamed(reading.lap)) laps.push(reading);
    if (laps.length > MAX_LAPS) throw new Problem('session.tooManyLaps', { max: MAX_LAPS });
  });
  if (!session || laps.length === 0) throw new Problem('session.noSuchLap', { transponder, label });
  return { session, laps };
}

/** Notes the mark in the session's file, and resolves when the standings and the records show it. */
export async function markLaps(sessions: Sessions, { session, laps }: FoundLaps, mark: Mark): Promise<void> {
  if (laps.length === 0) return;
  const { history, open } = sessions;
  const notes = laps.map(({ lap }) => ({ lap: lap.id, [mark.field]: mark.value }));
  if (!sessions.isOpen(session) || history.state !== 'exact') history.outdate('stale');
  if (sessions.isOpen(session)) await open.revise(notes);
  else for (const note of notes) sessions.files.append(session, note);
  await history.refresh();
}
