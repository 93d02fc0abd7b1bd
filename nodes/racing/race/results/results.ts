import { Problem } from '../../../base/texts';
import type { RaceInHand } from '../../../club/logbook';
import type { RaceReport, RaceSummary } from '../../../contract/race';
import type { Races } from '../../races';
import type { RaceControl } from '../running/control';
import type { Race } from '../recording/race';
import { resultOf, strayOf } from './report';

const MAX_LISTED = 200;

/** The last race, or one from its file. */
export async function raceOf(control: RaceControl, id: number): Promise<Race> {
  if (control.race?.id === id) return control.race;
  const race = await control.files.read(id);
  race.stages.add('over');
  return race;
}

export async function reportOf(control: RaceControl, id: number): Promise<RaceReport> {
  const { paddock, files } = control;
  const race = await raceOf(control, id);
  const nameOf = await paddock.names(files.sessionOf(id));
  const { head, board, questions } = control.standingOf(race);
  return {
    ...head,
    session: paddock.sessionOf(files.sessionOf(id))?.label ?? null,
    results: board.scores.map((score) => resultOf(score, nameOf)),
    strays: board.strays.map((entrant) => strayOf(race, entrant, nameOf)),
    questions,
  };
}

/** Newest first. */
export async function racesOf(control: RaceControl, sessionFile: string): Promise<RaceSummary[]> {
  const nameOf = await control.paddock.names(sessionFile);
  const races: RaceSummary[] = [];
  for (const id of control.files.idsOf(sessionFile).slice(-MAX_LISTED).reverse()) {
    const race = await raceOf(control, id).catch(() => undefined);
    if (!race) continue;
    const { head, board } = control.standingOf(race);
    const { name, label, state, rules, local, provisional } = head;
    const [first] = board.scores;
    const winner = state === 'finished' && first?.place ? nameOf(first) : null;
    races.push({ id, name, label, state, rules, local, provisional, winner });
  }
  return races;
}

export function racesSlot(control: RaceControl): Races {
  return {
    shown: () => (control.isShown ? control.view : undefined),
    lastId: () => control.race?.id,
    lastRules: () => control.lastRules,
    report: (id) =>
      reportOf(control, id).catch((error: unknown) => {
        if (error instanceof Problem && error.key === 'race.unknown') return undefined;
        throw error;
      }),
    ofSession: (file) => racesOf(control, file),
  };
}

export function raceInHand(control: RaceControl): RaceInHand {
  return {
    hasCar: (transponder) => control.race?.trace(transponder) !== undefined,
    classAt: (_, timeUs) => {
      const { race } = control;
      if (!race?.stages.has('go') || race.isAbandoned) return undefined;
      const isRacing = !race.isOver || timeUs <= race.lastUs;
      return isRacing ? race.rules.class || undefined : undefined;
    },
  };
}
