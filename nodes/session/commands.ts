import type { CommandHandlers } from '../shared/command';
import { formatSeconds } from '../shared/seconds';
import { Problem, asProblem } from '../shared/texts';
import { readLabel } from './labels';
import type { Track } from './track';

export function sessionCommands({ store, roster }: Track, changed: () => void): CommandHandlers {
  /** OK means that it is on disk. */
  const saved = async (reply: string): Promise<string> => {
    changed();
    await store.writer.stored().catch((error: unknown) => {
      throw new Problem('session.notSaved', { cause: asProblem(error) });
    });
    return reply;
  };
  const setStruck = async (struck: boolean, argument: string): Promise<string> => {
    const [, transponder = '', number, label] = /^(\S*)(?:\s+(\d+)(?:\s+(.+))?)?$/.exec(argument) ?? [];
    const lap = await store.setStruck(
      struck,
      transponder,
      number === undefined ? undefined : Number(number),
      label && readLabel(label),
    );
    return saved(
      `lap ${lap.lapNumber} of ${lap.transponder} (${formatSeconds(lap.lapTimeMs)}) is ${struck ? 'struck out' : 'back'}`,
    );
  };

  return {
    session: (label) => saved(`session ${store.sessions.start(label)}`),
    name: (argument) => {
      const [, typed = '', name = ''] = /^(\S*)\s*(.*)$/s.exec(argument) ?? [];
      const transponder = roster.giveName(typed, name);
      return saved(`${transponder} is ${roster.identify(transponder).driver ?? 'without a name'}`);
    },
    strike: (argument) => setStruck(true, argument),
    unstrike: (argument) => setStruck(false, argument),
    resetrecords: () => {
      store.resetRecords();
      return saved('the track record and all personal bests are reset');
    },
  };
}
