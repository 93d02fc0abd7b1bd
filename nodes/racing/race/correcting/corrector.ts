import { driverText, Problem, text, type Text, type TextKey } from '../../../base/texts';
import type { RaceCorrection } from '../../../contract/commands';
import type { CorrectionKind } from '../../../contract/race';
import type { Outcome } from '../../../track/commands/handlers';
import type { Trackside } from '../../trackside';
import { entrantOf, unnamedCarOf } from '../counting/field';
import type { Amendment } from '../recording/amendments';
import type { Race } from '../recording/race';
import { correctionOf } from '../results/report';
import type { Results } from '../results/results';
import type { SessionLink } from '../results/session-link';
import { amendmentOf } from './corrections';
import { type RaceNames, refuseIfRemembered } from './driver-corrections';

const WORDS: Record<Exclude<CorrectionKind, 'abandon'>, TextKey> = {
  add: 'correction.add',
  remove: 'correction.remove',
  cross: 'correction.cross',
  first: 'correction.first',
  seconds: 'correction.seconds',
  laps: 'correction.laps',
  disqualify: 'correction.disqualify',
  enter: 'correction.enter',
  merge: 'correction.merge',
  driver: 'correction.driver',
  drop: 'correction.drop',
  shortest: 'correction.shortest',
  leave: 'correction.leave',
  countback: 'correction.countback',
};

/** Makes corrections to any race, and takes them back. */
export class Corrector {
  constructor(
    private readonly results: Results,
    private readonly link: SessionLink,
    private readonly trackside: Trackside,
  ) {}

  correct(id: number, wanted: RaceCorrection): Promise<Outcome> {
    return this.results.revise(id, async (race) => {
      if (wanted.action !== 'undo') return this.amend(race, wanted);
      const reply = await this.takeBack(race, wanted.number);
      return { reply: text('undo.done', { reply }), changed: [`race ${id}`] };
    });
  }

  private async amend(race: Race, wanted: Exclude<RaceCorrection, { action: 'undo' }>): Promise<Outcome> {
    const { results } = this;
    const { id } = race;
    const raceNames = await this.namesIn(race);
    const amendment = amendmentOf(race, results.standingOf(race).board, wanted, raceNames);
    // The power may have gone before the session had heard of the same correction.
    if (!amendment && !race.isAsReleased) await this.link.bringUpToDate(race);
    if (!amendment)
      return { reply: wanted.action === 'abandon' ? text('race.overAlready', { id }) : text('race.correctedAlready') };

    const { number } = amendment;
    results.record(race, { amend: amendment });
    await this.link.bringUpToDate(race);
    const undo = (): Promise<Text> => results.revise(id, (again) => this.takeBack(again, number));
    return { reply: await this.describe(race, amendment), changed: [`correction ${number} of race ${id}`], undo };
  }

  private async takeBack(race: Race, number: number | undefined): Promise<Text> {
    const amendment = race.amendments.findLast((each) => number === undefined || each.number === number);
    if (!amendment) throw new Problem('race.noSuchCorrection');
    if (amendment.kind === 'merge') refuseIfRemembered(race, amendment, await this.namesIn(race));
    // The words are found first, while they are still true.
    const reply = await this.describe(race, amendment);
    this.results.record(race, { undo: amendment.number });
    await this.link.putBack(race, amendment);
    await this.link.bringUpToDate(race);
    return reply;
  }

  private async namesIn({ id }: Race): Promise<RaceNames> {
    const { identify } = await this.results.namerOf(id);
    return { names: this.trackside.names, identify };
  }

  private async describe(race: Race, amendment: Amendment): Promise<Text> {
    const { id } = race;
    const { number, kind, transponder, value, parts, into = transponder } = correctionOf(amendment);
    if (kind === 'abandon') return text('did.abandonRace', { id });
    const { nameOf } = await this.results.namerOf(id);
    // A driver with no name goes by the transponder that they came with.
    const driverOf = (car: string, cameWith = car): Text | string => {
      const entrant = entrantOf(race, car);
      return entrant ? driverText(nameOf(unnamedCarOf(entrant, cameWith))) : car;
    };
    if (amendment.kind === 'swap') {
      const names = { name: driverOf(transponder, into), other: driverOf(into, transponder) };
      return text('did.correctRace', { number, id, what: text('correction.swap', { ...names, transponder, into }) });
    }
    const name = driverOf(into);
    const what = text(parts ? 'correction.split' : WORDS[kind], { name, transponder, value, parts: parts ?? 2 });
    return text('did.correctRace', { number, id, what });
  }
}
