import { SerialQueue } from '../../base/serial-queue';
import { Problem, type Text, driverText, text } from '../../base/texts';
import type { RaceAction, RaceCorrection } from '../../contract/commands';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { RaceControl } from './control';
import { amendmentOf } from './corrections';
import type { Amendment, Entry } from './entries';
import type { Heat } from './heat';
import { heatOf } from './results';
import { readRules } from './rules';

const CORRECTIONS = {
  add: 'correction.add',
  remove: 'correction.remove',
  seconds: 'correction.seconds',
  laps: 'correction.laps',
  disqualify: 'correction.disqualify',
  shortest: 'correction.shortest',
} as const;

export function raceCommands(control: RaceControl): CommandHandlers {
  // Corrections take turns, so that two marshals' corrections of an earlier race get numbers of their own.
  const turns = new SerialQueue();

  const lastId = (): number => {
    if (!control.heat) throw new Problem('race.none');
    return control.heat.id;
  };
  const record = async (heat: Heat, entry: Entry): Promise<void> => {
    if (heat === control.heat) control.record(entry);
    else control.files.append(heat, entry);
    control.review();
    await control.writer.storedSoon();
  };
  const describe = async (heat: Heat, { number, kind, transponder, value }: Amendment): Promise<Text> => {
    const nameOf = await control.paddock.names(control.files.sessionOf(heat.id));
    const car = heat.cars.get(transponder);
    const name = car ? driverText(nameOf(car)) : transponder;
    return text('did.correctRace', { number, id: heat.id, what: text(CORRECTIONS[kind], { name, value }) });
  };
  const takeBack = async (id: number, number: number | undefined): Promise<Text> => {
    const heat = await heatOf(control, id);
    const amendment = heat.amendments.findLast((each) => number === undefined || each.number === number);
    if (!amendment) throw new Problem('race.noSuchCorrection');
    await record(heat, { undo: amendment.number });
    return describe(heat, amendment);
  };

  const correct = async (wanted: RaceCorrection): Promise<Outcome> => {
    const id = wanted.race ?? lastId();
    if (wanted.action === 'undo')
      return { reply: text('undo.done', { reply: await takeBack(id, wanted.number) }), changed: [`race ${id}`] };
    const heat = await heatOf(control, id);
    const amendment = amendmentOf(heat, wanted);
    if (!amendment) return { reply: text('race.correctedAlready') };
    await record(heat, { amend: amendment });
    return {
      reply: await describe(heat, amendment),
      changed: [`correction ${amendment.number} of race ${id}`],
      undo: () => turns.run(() => takeBack(id, amendment.number)),
    };
  };

  const startOrEnd = (wanted: Exclude<RaceAction, RaceCorrection>): Outcome => {
    if (wanted.action === 'start') {
      const { id } = control.start(readRules(wanted.options, control.settings));
      return { reply: text('did.startRace', { id }), changed: [`race ${id}`] };
    }
    const id = wanted.race ?? lastId();
    const isOver = id !== lastId() || (wanted.action === 'stop' && !control.stop());
    if (isOver) return { reply: text('race.overAlready', { id }) };
    if (wanted.action === 'abandon') control.abandon();
    const isAbandoned = control.heat?.stages.has('abandoned');
    return { reply: text(isAbandoned ? 'did.abandonRace' : 'did.stopRace', { id }), changed: [`race ${id}`] };
  };

  return {
    race: async (wanted) => {
      if (wanted.action !== 'start' && wanted.action !== 'stop' && wanted.action !== 'abandon')
        return turns.run(() => correct(wanted as RaceCorrection));
      const outcome = startOrEnd(wanted);
      await control.writer.storedSoon();
      return outcome;
    },
  };
}
