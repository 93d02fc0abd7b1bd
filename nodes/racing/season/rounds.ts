import type { Season } from './season';

/** A round keeps its key when others are added or taken out, and so keeps the points that were set by hand. */
export interface Round {
  key: string;
  meeting: number | null;
}

export const roundOfMeeting = (meeting: number): Round => ({ key: `meeting ${meeting}`, meeting });

/**
 * A season's rounds in their order. `meetings` are the ids of those that are running or were raced, in rising order, and
 * `scored` the keys of the rounds in which points set by hand stand.
 */
export function roundsOf({ edits, hasEnded }: Season, meetings: number[], scored: Set<string>): Round[] {
  let rounds: Round[] = [];
  const isEmpty = ({ key, meeting }: Round): boolean => meeting === null && !scored.has(key);
  const has = (key: string): boolean => rounds.some((round) => round.key === key);

  /** A meeting goes before any later one. The latest takes the place of an empty round, if one follows the others. */
  const add = (meeting: number): void => {
    const round = roundOfMeeting(meeting);
    if (has(round.key) || !meetings.includes(meeting)) return;
    const later = rounds.findIndex((each) => (each.meeting ?? 0) > meeting);
    const lastRun = rounds.findLastIndex((each) => each.meeting !== null);
    const empty = rounds.findIndex((each, index) => index > lastRun && isEmpty(each));
    if (later >= 0) rounds.splice(later, 0, round);
    else if (empty >= 0) rounds.splice(empty, 1, round);
    else rounds.push(round);
  };

  let seenMeeting = edits[0]?.lastMeeting ?? Infinity;
  const addPlannedUntil = (lastMeeting: number): void => {
    if (lastMeeting <= seenMeeting) return;
    for (const meeting of meetings) if (meeting > seenMeeting && meeting <= lastMeeting) add(meeting);
    seenMeeting = lastMeeting;
  };

  for (const { lastMeeting, decision } of edits) {
    addPlannedUntil(lastMeeting);
    if (decision.kind === 'add') add(decision.meeting);
    if (decision.kind === 'remove') rounds = rounds.filter(({ meeting }) => meeting !== decision.meeting);
    if (decision.kind === 'score' && !decision.round.startsWith('meeting') && !has(decision.round))
      rounds.push(...[...decision.after, decision.round].map((key) => ({ key, meeting: null })));
  }
  if (!hasEnded) addPlannedUntil(Infinity);
  return rounds.slice(0, rounds.findLastIndex((round) => !isEmpty(round)) + 1);
}
