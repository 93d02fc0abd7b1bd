import { SerialQueue } from '../../base/serial-queue';
import { driverText, Problem, text, type Text } from '../../base/texts';
import type { RaceCorrection } from '../../contract/commands';
import type { Outcome } from '../../track/commands/handlers';
import { RaceControl } from './control';
import { amendmentOf, findScore } from './corrections';
import { fieldOf } from './field';
import { Heat } from './heat';
import type { Amendment } from './lines';
import { correctionOf } from './report';
import { heatOf } from './results';

const WORDS = {
  add: 'correction.add',
  remove: 'correction.remove',
  cross: 'correction.cross',
  first: 'correction.first',
  seconds: 'correction.seconds',
  laps: 'correction.laps',
  disqualify: 'correction.disqualify',
  enter: 'correction.enter',
  merge: 'correction.merge',
  drop: 'correction.drop',
  shortest: 'correction.shortest',
  leave: 'correction.leave',
  countback: 'correction.countback',
} as const;

/** Makes corrections to any race, and takes them back. */
export class Corrector {
  /** Corrections take turns, so that two marshals' corrections of an earlier race get numbers of their own. */
  private readonly turns = new SerialQueue();

  constructor(private readonly control: RaceControl) {}

  correct(id: number, wanted: RaceCorrection): Promise<Outcome> {
    return this.turns.run(async () => {
      const heat = await heatOf(this.control, id);
      if (wanted.action !== 'undo') return this.amend(heat, wanted);
      const reply = await this.takeBack(heat, wanted.number);
      return { reply: text('undo.done', { reply }), changed: [`race ${id}`] };
    });
  }

  private async amend(heat: Heat, wanted: Exclude<RaceCorrection, { action: 'undo' }>): Promise<Outcome> {
    const { control } = this;
    const { board } = control.standingOf(heat);
    const amendment = amendmentOf(heat, board, wanted);
    if (!amendment)
      return {
        reply: wanted.action === 'abandon' ? text('race.overAlready', { id: heat.id }) : text('race.correctedAlready'),
      };

    const { kind, number, transponder } = amendment;
    const transponders = findScore(heat, board, transponder)?.entrant.traces.map((trace) => trace.transponder) ?? [];
    control.amend(heat, { amend: amendment });
    if (kind === 'remove') await control.falseLaps.strike(heat, amendment, transponders);
    await control.writer.storedSoon();
    const undo = (): Promise<Text> => this.turns.run(async () => this.takeBack(await heatOf(control, heat.id), number));
    return { reply: await this.describe(heat, amendment), changed: [`correction ${number} of race ${heat.id}`], undo };
  }

  private async takeBack(heat: Heat, number: number | undefined): Promise<Text> {
    const { control } = this;
    const amendment = heat.amendments.findLast((each) => number === undefined || each.number === number);
    if (!amendment) throw new Problem('race.noSuchCorrection');
    control.amend(heat, { undo: amendment.number });
    await control.falseLaps.putBack(heat, amendment);
    await control.writer.storedSoon();
    return this.describe(heat, amendment);
  }

  private async describe(heat: Heat, amendment: Amendment): Promise<Text> {
    const { id } = heat;
    const { number, kind, transponder, value, parts, into = transponder } = correctionOf(amendment);
    if (kind === 'abandon') return text('did.abandonRace', { id });
    const nameOf = await this.control.paddock.names(this.control.files.sessionOf(id));
    const trace = heat.trace(into);
    const entrant = trace && fieldOf(heat).find(({ traces }) => traces.includes(trace));
    const name = entrant ? driverText(nameOf({ entrant, transponder: into })) : into;
    const what = text(parts ? 'correction.split' : WORDS[kind], { name, transponder, value, parts: parts ?? 2 });
    return text('did.correctRace', { number, id, what });
  }
}
