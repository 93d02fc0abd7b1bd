import { SerialQueue } from '../../../base/serial-queue';
import { driverText, Problem, text, type Text } from '../../../base/texts';
import type { RaceCorrection } from '../../../contract/commands';
import type { Outcome } from '../../../track/commands/handlers';
import { RaceControl } from '../running/control';
import { amendmentOf, findScore } from './corrections';
import { fieldOf } from '../counting/field';
import { Race } from '../recording/race';
import type { Amendment } from '../recording/lines';
import { correctionOf } from '../results/report';
import { raceOf } from '../results/results';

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
      const race = await raceOf(this.control, id);
      if (wanted.action !== 'undo') return this.amend(race, wanted);
      const reply = await this.takeBack(race, wanted.number);
      return { reply: text('undo.done', { reply }), changed: [`race ${id}`] };
    });
  }

  private async amend(race: Race, wanted: Exclude<RaceCorrection, { action: 'undo' }>): Promise<Outcome> {
    const { control } = this;
    const { board } = control.standingOf(race);
    const amendment = amendmentOf(race, board, wanted);
    if (!amendment)
      return {
        reply: wanted.action === 'abandon' ? text('race.overAlready', { id: race.id }) : text('race.correctedAlready'),
      };

    const { kind, number, transponder } = amendment;
    const transponders = findScore(race, board, transponder)?.entrant.traces.map((trace) => trace.transponder) ?? [];
    control.amend(race, { amend: amendment });
    if (kind === 'remove') await control.falseLaps.strike(race, amendment, transponders);
    await control.writer.storedSoon();
    const undo = (): Promise<Text> => this.turns.run(async () => this.takeBack(await raceOf(control, race.id), number));
    return { reply: await this.describe(race, amendment), changed: [`correction ${number} of race ${race.id}`], undo };
  }

  private async takeBack(race: Race, number: number | undefined): Promise<Text> {
    const { control } = this;
    const amendment = race.amendments.findLast((each) => number === undefined || each.number === number);
    if (!amendment) throw new Problem('race.noSuchCorrection');
    control.amend(race, { undo: amendment.number });
    await control.falseLaps.putBack(race, amendment);
    await control.writer.storedSoon();
    return this.describe(race, amendment);
  }

  private async describe(race: Race, amendment: Amendment): Promise<Text> {
    const { id } = race;
    const { number, kind, transponder, value, parts, into = transponder } = correctionOf(amendment);
    if (kind === 'abandon') return text('did.abandonRace', { id });
    const nameOf = await this.control.paddock.names(this.control.files.sessionOf(id));
    const trace = race.trace(into);
    const entrant = trace && fieldOf(race).find(({ traces }) => traces.includes(trace));
    const name = entrant ? driverText(nameOf({ entrant, transponder: into })) : into;
    const what = text(parts ? 'correction.split' : WORDS[kind], { name, transponder, value, parts: parts ?? 2 });
    return text('did.correctRace', { number, id, what });
  }
}
