import { countBelow, distanceTo } from '../../../base/sorted';
import type { RaceCorrection } from '../../../contract/commands';
import { circulateApart } from '../counting/apart';
import type { Scoreboard } from '../counting/counter';
import { crossingsOf, type Entrant, firstHeardUs } from '../counting/field';
import { Race } from '../recording/race';
import type { Score } from '../counting/scoring';
import { type Finding, toMs } from './finding';

/** A car has fallen silent when it has not been heard for this share of a lap. */
const SILENT_LAPS = 0.8;
/** Two transponders that are always read this close together ride on one car. */
const TWINS_US = 200_000;
const TWINS_CROSSINGS = { least: 4, looked: 20 };

const lastHeardUs = ({ traces }: Entrant): number =>
  Math.max(...traces.map(({ crossingsUs }) => crossingsUs.at(-1) ?? -Infinity));

function crossTogether({ startUs }: Race, a: Entrant, b: Entrant): boolean {
  if (startUs === undefined) return false;
  const { crossingsUs } = a.traces[0];
  const from = countBelow(crossingsUs, startUs);
  const ownUs = crossingsUs.slice(from, from + TWINS_CROSSINGS.looked);
  // The other transponder's read of the latest crossing may still be on its way.
  const settledUs = ownUs.slice(0, -1);
  const isTogether = (timeUs: number): boolean => distanceTo(b.traces[0].crossingsUs, timeUs) <= TWINS_US;
  return ownUs.length >= TWINS_CROSSINGS.least && settledUs.every(isTogether);
}

/** Offers a car's laps to each entrant whose they may be: first the unheard, then those who fell silent before it came. */
export function mergeAnswers(race: Race, own: Entrant, { scores, starts }: Scoreboard): RaceCorrection[] {
  if (own.gridSlot !== null) return [];
  const silentSinceUs = lastHeardUs(own) - SILENT_LAPS * (starts.paceUs ?? Infinity);
  const mayBeTheirs = ({ entrant, hasStarted, finished }: Score): boolean => {
    if (entrant === own) return false;
    if (!hasStarted || crossTogether(race, own, entrant)) return true;
    const isSilent = !finished && lastHeardUs(entrant) < silentSinceUs;
    return isSilent && !circulateApart(race, own.traces, entrant.traces);
  };
  const candidates = scores.filter(mayBeTheirs).sort((a, b) => Number(a.hasStarted) - Number(b.hasStarted));
  const { transponder } = own.traces[0];
  return candidates.map((score) => ({ action: 'merge', transponder, into: score.transponder }));
}

function strayQuestion(race: Race, stray: Entrant, board: Scoreboard): Finding {
  const { transponder } = stray.traces[0];
  const answers: RaceCorrection[] = [...mergeAnswers(race, stray, board), { action: 'enter', transponder }];
  // Until a staggered race's clock has started, the first stray stands in for its first car.
  const zeroUs = board.zeroUs ?? Math.min(...board.strays.map((each) => firstHeardUs(race, each)));
  const sinceMs = toMs(firstHeardUs(race, stray) - zeroUs);
  const timeMs = race.counting.asks === 'everything' ? Math.max(0, sinceMs) : sinceMs;
  return { kind: 'stray', transponder, count: crossingsOf(race, stray), timeMs, answers };
}

function apartQuestions({ entrant, transponder }: Score, { scores }: Scoreboard): Finding[] {
  const { apartFrom } = entrant;
  const other = apartFrom && scores.find((each) => each.entrant.traces.includes(apartFrom))?.transponder;
  if (other === undefined) return [];
  const answers = [transponder, other].map((each): RaceCorrection => ({ action: 'drop', transponder: each }));
  return [{ kind: 'apart', transponder, other, answers }];
}

/** Asks about a nameless transponder that rides along with a named one. */
function twinQuestions(race: Race, { entrant, car, transponder }: Score, { scores }: Scoreboard): Finding[] {
  if (entrant.admission !== 'admitted' || entrant.seat.line.who?.driverId) return [];
  const named = scores.filter(
    (each) => Math.abs(each.car.firstUs - car.firstUs) <= TWINS_US && each.entrant.seat.line.who?.driverId,
  );
  const other = named.find((each) => crossTogether(race, entrant, each.entrant))?.transponder;
  if (other === undefined) return [];
  return [{ kind: 'twins', transponder, other, answers: [{ action: 'merge', transponder, into: other }] }];
}

export function fieldQuestions(race: Race, board: Scoreboard): Finding[] {
  return [
    ...board.strays.map((stray) => strayQuestion(race, stray, board)),
    ...board.scores.flatMap((score) => [...apartQuestions(score, board), ...twinQuestions(race, score, board)]),
  ];
}
