import { Problem } from '../../base/texts';
import type { RaceInHand } from '../../club/logbook';
import type { RaceReport, RaceSummary } from '../../contract/race';
import type { Races } from '../races';
import type { RaceControl } from './control';
import type { Heat } from './heat';
import { resultOf, strayOf } from './report';

const MAX_LISTED = 200;

/** The last race, or one from its file. */
export async function heatOf(control: RaceControl, id: number): Promise<Heat> {
  if (control.heat?.id === id) return control.heat;
  const heat = await control.files.read(id);
  heat.stages.add('over');
  return heat;
}

export async function reportOf(control: RaceControl, id: number): Promise<RaceReport> {
  const { paddock, files } = control;
  const heat = await heatOf(control, id);
  const nameOf = await paddock.names(files.sessionOf(id));
  const { head, board, questions } = control.standingOf(heat);
  return {
    ...head,
    session: paddock.sessionOf(files.sessionOf(id))?.label ?? null,
    results: board.scores.map((score) => resultOf(score, nameOf)),
    strays: board.strays.map((entrant) => strayOf(heat, entrant, nameOf)),
    questions,
  };
}

/** Newest first. */
export async function racesOf(control: RaceControl, sessionFile: string): Promise<RaceSummary[]> {
  const nameOf = await control.paddock.names(sessionFile);
  const races: RaceSummary[] = [];
  for (const id of control.files.idsOf(sessionFile).slice(-MAX_LISTED).reverse()) {
    const heat = await heatOf(control, id).catch(() => undefined);
    if (!heat) continue;
    const { head, board } = control.standingOf(heat);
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
    lastId: () => control.heat?.id,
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
    hasCar: (transponder) => control.heat?.trace(transponder) !== undefined,
    classAt: (_, timeUs) => {
      const { heat } = control;
      if (!heat?.stages.has('go') || heat.isAbandoned) return undefined;
      const isRacing = !heat.isOver || timeUs <= heat.lastUs;
      return isRacing ? heat.rules.class || undefined : undefined;
    },
  };
}
