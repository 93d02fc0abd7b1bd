import type { Plan } from '../../../contract/meeting';
import type { MeetingClass } from '../recording/meeting';
import { driversOf, type Final } from './finals';
import { type Ranked, rankFinal } from './scoring';

export type OverallRow = Ranked & { final: number; isPlacedByHand?: true };

/** How a class stands after its finals, or after those that have been run so far. */
export interface Overall {
  rows: OverallRow[];
  /** No final is still to come. */
  isComplete: boolean;
  /** These finals were not run, so the qualifying order stands for them. */
  unrun: number[];
}

export const NO_OVERALL: Overall = { rows: [], isComplete: false, unrun: [] };

/** Puts the drivers whom the director has placed there. The others close up around them. */
function withPlacesByHand(rows: OverallRow[], places: Map<number, number>): OverallRow[] {
  const placeOf = ({ entry }: OverallRow): number => places.get(entry) ?? 0;
  const placed = rows.filter((row) => placeOf(row) > 0).sort((a, b) => placeOf(a) - placeOf(b));
  if (placed.length === 0) return rows;
  const order = rows.filter((row) => placeOf(row) === 0);
  for (const row of placed) order.splice(placeOf(row) - 1, 0, { ...row, tieBreak: null, isPlacedByHand: true });

  const renumbered: OverallRow[] = [];
  for (const [index, row] of order.entries()) {
    const ahead = order[index - 1];
    const isStillTied = ahead?.place === row.place && !ahead.isPlacedByHand && !row.isPlacedByHand;
    renumbered.push({ ...row, place: isStillTied ? (renumbered.at(-1)?.place ?? 1) : index + 1 });
  }
  return renumbered;
}

/** Ranks each driver of a class in the highest final that they reached. With `isEnded`, no further final will be run. */
export function overallOf(own: MeetingClass, plan: Plan, finals: Final[], isEnded: boolean): Overall {
  const rows: OverallRow[] = [];
  const unrun: number[] = [];
  const higher = new Set<number>();
  for (const final of finals) {
    const { number } = final;
    const drove = driversOf(final).filter((entry) => own.entries.has(entry));
    const staying = new Set(drove.filter((entry) => !higher.has(entry)));
    const legs = final.legs.map((runs) => new Map([...runs].filter(([entry]) => own.entries.has(entry))));
    const isUnrun = legs.length === 0 && (final.isOver || isEnded);
    if (isUnrun && staying.size > 0) unrun.push(number);

    // Those who rose took their points with them, and leave no gap in the places.
    const ranked =
      legs.length > 0 || isUnrun ? rankFinal(drove, legs, plan).filter(({ entry }) => staying.has(entry)) : [];
    for (const [index, row] of ranked.entries()) {
      const before = isUnrun ? index : ranked.findIndex(({ place }) => place === row.place);
      rows.push({ ...row, place: higher.size + before + 1, final: number });
    }
    for (const entry of staying) higher.add(entry);
  }
  const isComplete = rows.length > 0 && (isEnded || finals.every(({ isOver }) => isOver));
  return { rows: isComplete ? withPlacesByHand(rows, own.places) : rows, isComplete, unrun };
}
