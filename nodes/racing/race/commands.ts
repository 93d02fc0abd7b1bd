import { readField, whole } from '../../base/settings';
import { Problem } from '../../base/texts';
import type { CommandHandlers } from '../../track/commands/handlers';
import type { RaceControl } from './control';
import { correctionOf } from './corrections';
import { heatOf } from './results';
import { readRules, readWords, refuseOthers } from './rules';

/** How many words may follow each. */
const ACTIONS = new Map(
  Object.entries({
    start: [0],
    stop: [0],
    abandon: [0],
    add: [2],
    remove: [2],
    penalty: [1],
    disqualify: [1],
    shortest: [1],
    undo: [0, 1],
  }),
);

export function raceCommands(control: RaceControl): CommandHandlers {
  /** One at a time, so that two marshals' corrections of an earlier race get numbers of their own. */
  let correcting: Promise<unknown> = Promise.resolve();

  const correct = async (words: string[], options: Map<string, string>): Promise<string> => {
    refuseOthers(options, words[0] === 'penalty' ? ['race', 'seconds', 'laps'] : ['race']);
    if (!control.heat) throw new Problem('race.none');
    const heat = await heatOf(control, readField('race', whole(control.heat.id, 1, 999_999_999), options.get('race')));
    const entry = correctionOf(heat, words, options);
    if (heat === control.heat) control.record(entry);
    else control.files.append(heat, entry);
    control.review();
    return 'amend' in entry
      ? `correction ${entry.amend.number} of race ${heat.id} is made`
      : `the correction of race ${heat.id} is undone`;
  };

  const perform = (typed: string): string | Promise<string> => {
    const {
      words: [first = '', ...rest],
      options,
    } = readWords(typed);
    const action = first.toLowerCase();
    if (!ACTIONS.get(action)?.includes(rest.length)) throw new Problem('race.usage');
    if (action === 'start') return `race ${control.start(readRules(options, control.settings)).id} is started`;
    if (action !== 'stop' && action !== 'abandon') {
      const corrected = correcting.then(() => correct([action, ...rest], options));
      correcting = corrected.catch(() => undefined);
      return corrected;
    }
    if (options.size > 0) throw new Problem('race.usage');
    if (!control.heat) throw new Problem('race.none');
    if (action === 'stop' && !control.stop()) return `race ${control.heat.id} is over already`;
    if (action === 'abandon') control.abandon();
    return `race ${control.heat.id} is ${control.heat.stages.has('abandoned') ? 'abandoned' : 'stopped'}`;
  };

  return {
    race: async (typed) => {
      const reply = await perform(typed);
      await control.writer.storedSoon();
      return reply;
    },
  };
}
