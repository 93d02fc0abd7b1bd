import { driverText, Problem, text, type Text } from '../../../base/texts';
import type { RaceCorrection } from '../../../contract/commands';
import type { Outcome } from '../../../track/commands/handlers';
import type { Trackside } from '../../trackside';
import { isQuestion } from '../asking/matters';
import { withRound } from '../asking/questions';
import { entrantOf, unnamedCarOf } from '../counting/field';
import { type Amendment, ofKinds } from '../recording/amendments';
import type { Race } from '../recording/race';
import { correctionOf } from '../results/report';
import type { Results } from '../results/results';
import type { SessionLink } from '../results/session-link';
import { correctionText } from './correction-words';
import { amendmentsOf } from './corrections';
import { type RaceNames, refuseIfRemembered } from './driver-corrections';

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
      const reply = await this.takeBack(race, [wanted.number ?? race.amendments.at(-1)?.number]);
      return { reply: text('undo.done', { reply }), changed: [`race ${id}`] };
    });
  }

  private async amend(race: Race, wanted: Exclude<RaceCorrection, { action: 'undo' }>): Promise<Outcome> {
    const { results } = this;
    const { id } = race;
    const raceNames = await this.namesIn(race);
    const judge = await results.judgeOf(race);
    const { board, matters, ...verdict } = results.standingOf(race);
    const questionIds = [...matters.filter(isQuestion), ...withRound(verdict, judge).questions].map((each) => each.id);
    const amendments = amendmentsOf(race, { board, matters, questionIds, raceNames }, wanted);
    // The power may have gone before the session had heard of the same correction.
    if (amendments.length === 0 && !race.isAsReleased) await this.link.bringUpToDate(race);
    if (amendments.length === 0)
      return { reply: wanted.action === 'abandon' ? text('race.overAlready', { id }) : text('race.correctedAlready') };

    const numbers = amendments.map(({ number }) => number);
    results.record(race, ...amendments.map((amend) => ({ amend })));
    await this.link.bringUpToDate(race);
    const undo = (): Promise<Text> => results.revise(id, (again) => this.takeBack(again, numbers));
    const changed = numbers.map((number) => `correction ${number} of race ${id}`);
    return { reply: await this.describe(race, amendments), changed, undo };
  }

  private async takeBack(race: Race, numbers: (number | undefined)[]): Promise<Text> {
    const amendments = race.amendments.filter(({ number }) => numbers.includes(number));
    if (amendments.length < numbers.length) throw new Problem('race.noSuchCorrection');
    for (const merger of ofKinds(amendments, 'merge')) refuseIfRemembered(race, merger, await this.namesIn(race));
    // The words are found first, while they are still true.
    const reply = await this.describe(race, amendments);
    this.results.record(race, ...amendments.map(({ number }) => ({ undo: number })));
    for (const amendment of amendments) await this.link.putBack(race, amendment);
    await this.link.bringUpToDate(race);
    return reply;
  }

  private async namesIn({ id }: Race): Promise<RaceNames> {
    const { identify } = await this.results.namerOf(id);
    return { names: this.trackside.names, identify };
  }

  private async describe(race: Race, amendments: Amendment[]): Promise<Text> {
    const { id } = race;
    const [first, ...others] = amendments.map(correctionOf);
    if (!first || first.kind === 'abandon') return text('did.abandonRace', { id });
    const { nameOf } = await this.results.namerOf(id);
    // A driver with no name goes by the transponder that they came with.
    const driverOf = (car: string, cameWith = car): Text | string => {
      const entrant = entrantOf(race, car);
      return entrant ? driverText(nameOf(unnamedCarOf(entrant, cameWith))) : car;
    };
    const reply = text('did.correctRace', { number: first.number, id, what: correctionText(first, driverOf) });
    return others.length === 0 ? reply : text('did.andMore', { reply, count: others.length });
  }
}
