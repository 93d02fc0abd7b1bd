import type { RaceCorrection, SeenLap } from '../../../contract/commands';
import type { Evidence, QuestionKind } from '../../../contract/race';
import type { Competitor } from '../counting/scoring';

/** An answer that puts crossings in, or takes one out. */
export type LapAnswer = Extract<RaceCorrection, { action: 'add' | 'remove' | 'cross' | 'first' }>;

/** Something odd, as it is found. */
export interface Finding extends Omit<Evidence, 'id'> {
  /** The crossing that it is about, which gives it its id unless it has one. */
  atUs?: number;
  id?: string;
  answers: RaceCorrection[];
  /** The answer if the loop has missed the car. It is left out if the car cannot have been that quick. */
  ifMissed?: LapAnswer;
  /** The answer if the car has a lap that it did not drive. It is left out if the lap was slow enough to be real. */
  ifFalse?: LapAnswer;
  /** It is asked about whatever its answers would do. */
  isUrgent?: boolean;
}

export const toMs = (timeUs: number): number => Math.floor(timeUs / 1000);

/** Names a lap by its times as well as its number, so that it is the same lap after another correction. */
export function lapOf(
  { car, transponder }: Competitor,
  index: number,
): { transponder: string; lap: number; seen: SeenLap } {
  // The index -1 stands for lap 0, which is known by the lap that follows it.
  const lapMs = car.lapMs(Math.max(0, index));
  return { transponder, lap: index + 1, seen: { endMs: car.endsMs[index] ?? car.lineMs, lapMs } };
}

export function questionId(kind: QuestionKind, transponder: string | null, atUs?: number): string {
  return [kind, transponder, atUs].join(' ').trim();
}

/** The time of the crossing that a question is about, from its id. */
export function crossingOfQuestion(id: string | undefined): number | undefined {
  const atUs = id?.split(' ')[2];
  return atUs === undefined ? undefined : Number(atUs);
}
