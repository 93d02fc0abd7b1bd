import { readField } from '../../base/settings';
import { oneLine, Problem, text, type Text } from '../../base/texts';
import type { RaceAction, RaceOptions } from '../../contract/commands';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Trackside } from '../trackside';
import type { Corrector } from './correcting/corrector';
import { readRules } from './rules';
import type { RaceControl } from './running/control';
import { raceFields } from './settings';

const MAX_NAME_LENGTH = 80;

/** A marshal may know better than the timer, so a race starts all the same. */
export function withWarning(reply: Text, { reception, miswiring }: Trackside): Text {
  if (miswiring) return text('race.miswired', { reply, cause: miswiring });
  if (reception === 'live') return reply;
  return text(reception === 'unheard' ? 'race.unheard' : 'race.replaying', { reply });
}

async function start(control: RaceControl, options: RaceOptions): Promise<Outcome> {
  const { trackside } = control;
  await trackside.receptionSettled();
  const name = oneLine(options.name ?? '', MAX_NAME_LENGTH);
  const { id } = control.start(readRules(options, control.settings), { name });
  const started = text('did.startRace', { id });
  const isCut = oneLine(options.name ?? '').length > MAX_NAME_LENGTH;
  const reply = isCut ? text('race.nameCut', { reply: started, max: MAX_NAME_LENGTH }) : started;
  return { reply: withWarning(reply, trackside), changed: [`race ${id}`] };
}

function stop(control: RaceControl, id: number): Outcome {
  if (!control.stop()) return { reply: text('race.overAlready', { id }) };
  const isAbandoned = control.race?.phase.name === 'abandoned';
  return { reply: text(isAbandoned ? 'did.abandonRace' : 'did.stopRace', { id }), changed: [`race ${id}`] };
}

function pause(control: RaceControl, id: number): Outcome {
  const wasUnderRedFlag = control.race?.isUnderRedFlag;
  const reply = text('did.pauseRace', { id });
  if (!control.pause()) return { reply };
  const undo = async (): Promise<Text> => {
    if (control.race?.id !== id) throw new Problem('undo.overtaken');
    control.takeRedFlagBack();
    await control.files.writer.storedSoon();
    return reply;
  };
  return { reply, changed: [`race ${id}`], undo: wasUnderRedFlag ? undefined : undo };
}

function resume(control: RaceControl, id: number, countdown: number | undefined): Outcome {
  const seconds = countdown === undefined ? undefined : readField('countdown', raceFields.countdown, countdown);
  if (!control.resume(seconds)) return { reply: text('race.notPaused', { id }) };
  const restarted = text('did.resumeRace', { id });
  const count = control.view?.head.questionCount ?? 0;
  const reply = count > 0 ? text('race.restartedUnanswered', { reply: restarted, count }) : restarted;
  return { reply: withWarning(reply, control.trackside), changed: [`race ${id}`] };
}

export function raceCommands(control: RaceControl, corrector: Corrector): CommandHandlers {
  /** Only the last race can be stopped or flagged. */
  const ifLast = (id: number, act: () => Outcome): Outcome => {
    if (id > control.files.lastId) throw new Problem('race.unknown', { id });
    return id === control.race?.id ? act() : { reply: text('race.overAlready', { id }) };
  };

  const carryOut = (wanted: RaceAction): Outcome | Promise<Outcome> => {
    if (wanted.action === 'start') return start(control, wanted.options);
    const id = wanted.race ?? control.race?.id;
    if (id === undefined) throw new Problem('race.none');
    // A race that has had no tone has nothing that an undo could bring back.
    const isBeforeTone = id === control.race?.id && control.race.phase.name === 'countdown';
    if (wanted.action === 'abandon' && isBeforeTone) return stop(control, id);
    switch (wanted.action) {
      case 'stop':
        return ifLast(id, () => stop(control, id));
      case 'pause':
        return ifLast(id, () => pause(control, id));
      case 'resume':
        return ifLast(id, () => resume(control, id, wanted.countdown));
      default:
        return corrector.correct(id, wanted);
    }
  };

  return {
    race: async (wanted) => {
      const outcome = await carryOut(wanted);
      await control.files.writer.storedSoon();
      return outcome;
    },
  };
}
