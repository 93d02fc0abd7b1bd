import { type DateCorrection, endsDay } from '../../../club/logbook';
import type { RaceIndex } from '../../race/recording/race-index';
import type { Trackside } from '../../trackside';
import type { Programme } from '../programme/programme';
import { type Meeting, placeOfMeeting } from '../recording/meeting';
import type { MeetingFiles } from '../recording/meeting-files';

/** A meeting with races left is over, although nobody ended it, when the track has rested for this long. */
const FORGOTTEN_MS = 36 * 3600_000;
const MAX_REDATED = 100;

/** Tells how a meeting stands to the club's clock and sessions. It keeps no time of its own. */
export class Calendar {
  /** The meetings that have been begun since the timer was started, and those that have been edited. */
  private readonly ofThisRun = { begun: [] as number[], edited: [] as number[] };

  constructor(
    private readonly files: MeetingFiles,
    private readonly index: RaceIndex,
    private readonly trackside: Trackside,
  ) {}

  noteEdit({ id, edits }: Meeting): void {
    const { ofThisRun } = this;
    if (ofThisRun.edited.includes(id)) return;
    ofThisRun.edited = [...ofThisRun.edited, id].slice(-MAX_REDATED);
    if (edits.length === 1) ofThisRun.begun = [...ofThisRun.begun, id].slice(-MAX_REDATED);
  }

  /** How long ago a meeting was last edited. */
  idleMs({ touchedAtMs }: Meeting): number {
    return touchedAtMs === undefined ? Infinity : this.trackside.nowMs() - touchedAtMs;
  }

  /** Whether a meeting is over although nobody has ended it. Without its `programme`, it is taken to have races left. */
  hasLapsed(
    meeting: Meeting,
    programme: Programme | undefined,
    trackRestMs = this.trackside.logbook?.restMs(),
  ): boolean {
    const { trackside } = this;
    const { touchedAtMs } = meeting;
    if (touchedAtMs === undefined) return true;
    const restMs = Math.min(trackRestMs ?? Infinity, this.idleMs(meeting));
    if (!programme?.isAllRun) return restMs >= FORGOTTEN_MS;
    return endsDay(restMs, trackside.local().slice(0, 10) !== trackside.local(touchedAtMs).slice(0, 10));
  }

  /** A meeting is misdated if its session was, or if it was dated by the very clock that has been corrected. */
  redate({ shiftMs, wallShiftMs, sessions, isOfThisRun }: DateCorrection): void {
    const { files, ofThisRun, index } = this;
    const ofSessions = sessions.flatMap((file) => index.drivenIn(file)).flatMap((race) => index.meetingOf(race) ?? []);
    for (const id of new Set([...ofThisRun.edited, ...ofSessions, ...files.ids.slice(-1)])) {
      const meeting = files.openIfPossible(id);
      if (!meeting) continue;
      const own = this.sessionsOf(meeting);
      const isOpen = meeting === files.last && !meeting.decisions.hasEnded;
      const isMisdated = (wasInThisRun: boolean, sessionFile: string | undefined): boolean => {
        const isOfSessions = sessionFile !== undefined && sessions.includes(sessionFile);
        return wasInThisRun ? isOfThisRun && (isOpen || isOfSessions || sessionFile === undefined) : isOfSessions;
      };
      const line = {
        shiftMs: isMisdated(ofThisRun.edited.includes(id), own.at(-1)) ? shiftMs : 0,
        wallShiftMs: isMisdated(ofThisRun.begun.includes(id), own[0]) ? wallShiftMs : 0,
      };
      if (line.shiftMs !== 0 || line.wallShiftMs !== 0) files.append(meeting, line);
    }
  }

  /** All sessions and meetings that share a race with this session, or belong to the running meeting. */
  placesLinkedTo(sessionFile: string, running: Meeting | undefined): string[] {
    const { index } = this;
    const sessions = new Set([sessionFile, ...(running ? this.sessionsOf(running) : [])]);
    const meetings = new Set(running ? [running.id] : []);
    // A set that grows while it is walked is walked to its new end.
    for (const file of sessions) {
      for (const race of index.drivenIn(file)) {
        const meeting = index.meetingOf(race);
        const races = meeting === undefined || meetings.has(meeting) ? [race] : index.ofMeeting(meeting);
        if (meeting !== undefined) meetings.add(meeting);
        for (const other of races.flatMap((id) => index.sessionsOf(id))) sessions.add(other);
      }
    }
    return [...sessions, ...[...meetings].map(placeOfMeeting)];
  }

  /** The files of the sessions that a meeting has had, in the order of its edits. */
  private sessionsOf({ edits }: Meeting): string[] {
    const noted = edits.flatMap(({ session, decisions }) => [
      ...(session === undefined ? [] : [session]),
      ...decisions.flatMap((decision) => (decision.kind === 'started' ? this.index.sessionsOf(decision.race) : [])),
    ]);
    // A session that has had no lap has no file.
    const isStored = new Map([...new Set(noted)].map((file) => [file, this.trackside.session(file) !== undefined]));
    return noted.filter((file) => isStored.get(file));
  }
}
