import type { Season } from './season';

/** A round keeps its key when others are added or taken out, and so keeps the points that were set by hand. */
export interface Round {
  key: string;
  meeting: number | null;
}

const keyOfMeeting = (meeting: number): string => `meeting ${meeting}`;
export const isOfMeeting = (key: string): boolean => key.startsWith('meeting');

/**
 * A season's rounds in their order, with the empty ones at the end that are not shown. `wasRaced` tells the meetings that are
 * running or were raced, and any whose file is lost. `scored` has the keys of the rounds in which points set by hand stand.
 */
export function allRoundsOf(
  { edits, hasEnded }: Season,
  meetings: { lastId: number; wasRaced: (id: number) => boolean },
  scored: Set<string>,
): Round[] {
  const rounds: Round[] = [];
  const made = new Set<string>();
  // A meeting that is taken out keeps its place, for when it is added again.
  const leftOut = new Set<number | null>();

  /** A meeting goes before any later one. The latest takes the place of an empty round, if one follows the others. */
  const add = (meeting: number): void => {
    const round = { key: keyOfMeeting(meeting), meeting };
    leftOut.delete(meeting);
    if (made.has(round.key) || !(meetings.wasRaced(meeting) || scored.has(round.key))) return;
    made.add(round.key);
    const later = rounds.findIndex((each) => (each.meeting ?? 0) > meeting);
    const lastRun = rounds.findLastIndex((each) => each.meeting !== null);
    const empty = rounds.findIndex(({ key }, index) => index > lastRun && !scored.has(key));
    if (later >= 0) rounds.splice(later, 0, round);
    else if (empty >= 0) rounds.splice(empty, 1, round);
    else rounds.push(round);
  };
  const addByHand = (key: string): void => {
    if (made.has(key) || isOfMeeting(key)) return;
    made.add(key);
    rounds.push({ key, meeting: null });
  };

  let seenMeeting = edits[0]?.lastMeeting ?? Infinity;
  const addPlannedUntil = (lastMeeting: number): void => {
    while (seenMeeting < Math.min(lastMeeting, meetings.lastId)) add(++seenMeeting);
  };

  for (const { lastMeeting, decision } of edits) {
    addPlannedUntil(lastMeeting);
    if (decision.kind === 'add') add(decision.meeting);
    if (decision.kind === 'remove') leftOut.add(decision.meeting);
    if (decision.kind === 'score') for (const key of [...decision.after, decision.round]) addByHand(key);
  }
  if (!hasEnded) addPlannedUntil(Infinity);
  return rounds
    .filter(({ meeting }) => !leftOut.has(meeting))
    .map(({ key, meeting }) => ({ key, meeting: meeting !== null && meetings.wasRaced(meeting) ? meeting : null }));
}

export function withoutEmptyEnd(rounds: Round[], scored: Set<string>): Round[] {
  return rounds.slice(0, rounds.findLastIndex(({ key, meeting }) => meeting !== null || scored.has(key)) + 1);
}
