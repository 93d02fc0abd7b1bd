import type { Scoreboard } from './counter';
import type { Hole, Outage, Part, Race } from '../recording/race';
import type { Score } from './scoring';
import { SAME_CROSSING_US, type Trace } from '../recording/trace';

// Finds the stretches of a race whose crossings may be missing. docs/races.md says what a marshal is asked of them.

/** A car that took this many of its usual laps to cross again may have been missed. */
const MISSED_LAPS = 1.6;
/** A car that has not crossed for this many laps has stopped. */
const STOPPED_LAPS = 3;
/** A car that has not crossed since a start was missed only if no car at all was timed for this share of a lap. */
const SILENT_LAPS_AT_A_START = 0.5;
/** One car that stays away has crashed. The loop was deaf if this share of the running cars did, and at least two. */
const SHARE_OF_THE_FIELD = 1 / 3;

const firstFrom = (traces: Trace[], timeUs: number): number =>
  Math.min(...traces.map((trace) => trace.firstFrom(timeUs)));

/** The last crossing of any car up to a time, or else the start of that part of the race. */
function lastCrossingUs(race: Race, part: Part, timeUs: number): number {
  return Math.max(part.fromUs, ...race.traces.map((trace) => trace.lastUntil(timeUs)));
}

/** When a car was due at the loop around an outage, and did not come. It is undefined for a car that was not running. */
function missedTurnsUs(
  race: Race,
  score: Score,
  lapUs: number,
  finishUs: number,
  part: Part,
  outage: Outage,
): number[] | undefined {
  const { traces } = score.entrant;
  const untilUs = Math.min(part.untilUs, finishUs);
  let seenUs = Math.max(part.fromUs, ...traces.map((trace) => trace.lastUntil(outage.fromUs)));
  if (seenUs >= untilUs || seenUs < outage.fromUs - STOPPED_LAPS * lapUs) return undefined;

  const duesUs: number[] = [];
  while (seenUs < untilUs && seenUs <= (outage.untilUs ?? Infinity)) {
    const nextUs = Math.min(untilUs, firstFrom(traces, seenUs + SAME_CROSSING_US));
    const dueUs = seenUs + lapUs;
    // All cars that stay on the grid are due at the same moment, which may fall between any two crossings of the others.
    const silenceUs = firstFrom(race.traces, dueUs) - lastCrossingUs(race, part, dueUs);
    const mayHaveStalled = seenUs === part.fromUs && silenceUs < SILENT_LAPS_AT_A_START * lapUs;
    if (nextUs - seenUs >= MISSED_LAPS * lapUs && !mayHaveStalled) duesUs.push(dueUs);
    seenUs = nextUs;
  }
  return duesUs;
}

/**
 * A link that was cut costs nothing, since the decoder sends its passings afterwards. A decoder that was off has none to
 * send, which shows only in that the field stayed away. Returns the last crossing before that.
 */
function silenceIn(race: Race, board: Scoreboard, part: Part, outage: Outage): number | undefined {
  const usualLapUs = board.starts.paceUs ?? 2 * race.shortestUs;
  if (board.scores.length === 0) return part.untilUs - part.fromUs > MISSED_LAPS * usualLapUs ? part.fromUs : undefined;
  const running = board.scores.flatMap((score) => {
    // Counting back gives every car a finish before the hole, and the hole is still to be noted.
    const hasFinished = score.finished && race.countedBackUs === Infinity;
    const finishUs = hasFinished ? (score.car.endsUs[score.driven - 1] ?? Infinity) : Infinity;
    const duesUs = missedTurnsUs(race, score, score.car.crossings.paceUs ?? usualLapUs, finishUs, part, outage);
    return duesUs ? [duesUs] : [];
  });
  const carsNeeded = Math.min(running.length, Math.max(2, Math.ceil(SHARE_OF_THE_FIELD * running.length)));
  const silencesUs = running.flat().map((dueUs) => lastCrossingUs(race, part, dueUs));
  const touchesOutage = (fromUs: number): boolean =>
    fromUs <= (outage.untilUs ?? Infinity) && firstFrom(race.traces, fromUs + 1) >= outage.fromUs;
  return silencesUs
    .sort((a, b) => a - b)
    .find((fromUs, index) => silencesUs[index + carsNeeded - 1] === fromUs && touchesOutage(fromUs));
}

function holesOfOutage(race: Race, board: Scoreboard, outage: Outage): Hole[] {
  // Nothing has told where the race began on the decoder's clock, so none of its passings could be counted.
  if (race.isOver && race.startUs === undefined) return [{ cause: 'blind', fromUs: 0 }];
  if (outage.untilUs === null) {
    // The decoder may have the rest of the race, and the timer cannot know until it is heard again.
    const isBlind = race.isOver && (!board.allFinished || race.countedBackUs < Infinity);
    return isBlind ? [{ cause: 'blind', fromUs: Math.max(race.startUs ?? 0, race.lastUs) }] : [];
  }
  const horizonUs = race.isOver ? Math.min(race.stoppedUs, board.uncutEndUs) : board.nowUs;
  return race.parts.flatMap((part): Hole[] => {
    const soFar = { fromUs: part.fromUs, untilUs: Math.min(part.untilUs, horizonUs) };
    const fromUs = silenceIn(race, board, soFar, outage);
    return fromUs === undefined ? [] : [{ cause: 'silent', fromUs }];
  });
}

/** All holes that could touch a race's result. The earliest comes first, and those with no time last. */
export function holesOf(race: Race, board: Scoreboard): Hole[] {
  const found = [...race.holes, ...race.outages.flatMap((outage) => holesOfOutage(race, board, outage))];
  // A decoder that was off may have lost its clock too, which is still one hole.
  const distinct = found.filter((hole, index) => found.findIndex(({ fromUs }) => fromUs === hole.fromUs) === index);
  const timed = distinct.sort((a, b) => (a.fromUs ?? Infinity) - (b.fromUs ?? Infinity));
  return race.damagedLines > 0 ? [...timed, { cause: 'damaged', fromUs: null }] : timed;
}
