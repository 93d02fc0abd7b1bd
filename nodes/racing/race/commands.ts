import { readField } from '../../base/settings';
import { oneLine, Problem, text, type Text } from '../../base/texts';
import type { RaceAction, RaceOptions } from '../../contract/commands';
import type { CommandHandlers, Outcome } from '../../track/commands/handlers';
import type { Reception } from '../../track/health';
import { RaceControl } from './running/control';
import { Corrector } from './correcting/corrector';
import { readRules } from './rules';
import { raceFields } from './settings';

const MAX_NAME_LENGTH = 80;

/** A marshal may know better than the timer, so a race starts all the same. */
export function withWarning(reply: Text, reception: Reception): Text {
  if (reception === 'live') return reply;
  return text(reception === 'unheard' ? 'race.unheard' : 'race.replaying', { reply });
}

function start(control: RaceControl, options: RaceOptions): Outcome {
  const { id } = control.start(readRules(options, control.settings), {
    name: oneLine(options.name ?? '', MAX_NAME_LENGTH),
  });
  return { reply: withWarning(text('did.startRace', { id }), control.paddock.reception), changed: [`race ${id}`] };
}

function stop(control: RaceControl, id: number): Outcome {
  if (!control.stop()) return { reply: text('race.overAlready', { id }) };
  return {
    reply: text(control.race?.isAbandoned ? 'did.abandonRace' : 'did.stopRace', { id }),
    changed: [`race ${id}`],
  };
}

function pause(control: RaceControl, id: number): Outcome {
  const wasPaused = control.race?.isPaused;
  const reply = text('did.pauseRace', { id });
  if (!control.pause()) return { reply };
  const undo = async (): Promise<Text> => {
    if (control.race?.id !== id) throw new Problem('undo.overtaken');
    control.takeRedFlagBack();
    await control.writer.storedSoon();
    return reply;
  };
  return { reply, changed: [`race ${id}`], undo: wasPaused ? undefined : undo };
}

function resume(control: RaceControl, id: number, countdown: number | undefined): Outcome {
  const seconds = countdown === undefined ? undefined : readField('countdown', raceFields.countdown, countdown);
  if (!control.resume(seconds)) return { reply: text('race.notPaused', { id }) };
  return { reply: withWarning(text('did.resumeRace', { id }), control.paddock.reception), changed: [`race ${id}`] };
}

export function raceCommands(control: RaceControl): CommandHandlers {
  const corrector = new Corrector(control);

  const carryOut = (wanted: RaceAction): Outcome | Promise<Outcome> => {
    if (wanted.action === 'start') return start(control, wanted.options);
    const id = wanted.race ?? control.race?.id;
    if (id === undefined) throw new Problem('race.none');
    // A race that has had no tone has nothing that an undo could bring back.
    const isUnstarted = id === control.race?.id && !control.race.stages.has('go');
    if (wanted.action === 'abandon' && isUnstarted) return stop(control, id);
    if (wanted.action !== 'stop' && wanted.action !== 'pause' && wanted.action !== 'resume')
      return corrector.correct(id, wanted);

    if (id > control.files.lastId) throw new Problem('race.unknown', { id });
    if (id !== control.race?.id) return { reply: text('race.overAlready', { id }) };
    if (wanted.action === 'stop') return stop(control, id);
    return wanted.action === 'pause' ? pause(control, id) : resume(control, id, wanted.countdown);
  };

  return {
    race: async (wanted) => {
      if (wanted.action === 'start') await control.paddock.receptionSettled();
      const outcome = await carryOut(wanted);
      await control.writer.storedSoon();
      return outcome;
    },
  };
}
