import { Problem } from '../../base/texts';
import type { RaceReport, RaceSummary } from '../../contract/race';
import type { Races } from '../races';
import type { RaceControl } from './control';
import type { Heat } from './heat';
import { headOf, resultOf } from './report';
import { scoreboardOf } from './scoring';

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
  const { head, scores } = control.standingsOf(heat);
  return {
    ...head,
    session: paddock.sessionOf(files.sessionOf(id))?.label ?? null,
    results: scores.map((score) => resultOf(score, nameOf)),
  };
}

/** Newest first. */
export async function racesOf(control: RaceControl, sessionFile: string): Promise<RaceSummary[]> {
  const nameOf = await control.paddock.names(sessionFile);
  const races: RaceSummary[] = [];
  for (const id of control.files.idsOf(sessionFile).slice(-MAX_LISTED).reverse()) {
    const heat = await heatOf(control, id).catch(() => undefined);
    if (!heat) continue;
    const board = scoreboardOf(heat);
    const { state, rules, local } = headOf(heat, board);
    const [first] = board.scores;
    races.push({ id, state, rules, local, winner: state === 'finished' && first?.place ? nameOf(first.car) : null });
  }
  return races;
}

export function questionsOf(control: RaceControl): Races {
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
