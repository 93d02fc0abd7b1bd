import { formatSeconds } from '../../base/seconds';
import { readTransponder } from '../../base/transponders';
import type { CommandHandlers } from '../../track/commands/handlers';
import { readText } from '../drivers/driver';
import { parseDate } from './club-clock';
import { eraseDriver } from './erasure';
import type { Logbook } from './logbook';
import { type Mark, markLaps } from './marking';
import type { Started } from './sessions';

const sessionCount = (count: number): string => (count === 1 ? '1 session' : `${count} sessions`);

function readNamed(argument: string): [transponder: string, text: string] {
  const [, typed = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(argument) ?? [];
  return [readTransponder(typed), readText(rest)];
}

export function sessionCommands(logbook: Logbook, changed: () => void): CommandHandlers {
  const { store, roster, naming } = logbook;
  const { sessions, writer } = store;
  /** OK means that it is on disk. */
  const saved = async (reply: string): Promise<string> => {
    changed();
    await writer.storedSoon();
    return reply;
  };
  const mark = (change: Mark, outcome: string) => async (argument: string) => {
    const [lap, ...others] = await markLaps(sessions, change, argument);
    if (!lap || others.length > 0) return saved(`${others.length + 1} laps of ${lap?.transponder} are ${outcome}`);
    return saved(`lap ${lap.lapNumber} of ${lap.transponder} (${formatSeconds(lap.lapTimeMs)}) is ${outcome}`);
  };
  const started = ({ session, isReopened, next }: Started): Promise<string> => {
    const reply = `session ${session.label} ${isReopened ? 'reopened' : 'started'}, of ${session.date}`;
    return saved(next === undefined ? reply : `${reply}; new laps go to ${next}`);
  };
  const nameOf = (transponder: string): string => roster.identify(transponder).driver ?? 'without a name';

  return {
    session: (label) => started(sessions.start(label)),
    endsession: () => started(sessions.end()),
    forget: async (typed) => {
      const { sessions: count, isListed } = await eraseDriver(logbook, readText(typed));
      const rest = isListed
        ? "; it is no longer used, but delete it from the roster file or amb-session's dialog yourself"
        : '';
      return saved(`the name is removed, from ${sessionCount(count)}${rest}`);
    },
    name: async (argument) => {
      const [transponder, name] = readNamed(argument);
      roster.give(transponder, 'name', name);
      await naming.follow(transponder);
      return saved(`${transponder} is ${nameOf(transponder)}`);
    },
    handover: async (argument) => {
      const [transponder, name] = readNamed(argument);
      await naming.handOver(transponder, () => roster.handOver(transponder, name));
      return saved(`${transponder} is ${nameOf(transponder)} from now on`);
    },
    class: async (argument) => {
      const [transponder, className] = readNamed(argument);
      roster.give(transponder, 'class', className);
      await naming.follow(transponder);
      return saved(`${transponder} is in ${roster.identify(transponder).class ?? 'no class'}`);
    },
    spoken: (argument) => {
      const [transponder, spoken] = readNamed(argument);
      roster.give(transponder, 'spoken', spoken);
      return saved(`${transponder} is called ${roster.identify(transponder).spoken ?? 'by its number'}`);
    },
    rename: async (argument) => {
      const [from = '', to = ''] = argument.split('->').map(readText);
      return saved(`${from} is now ${to}, in ${sessionCount(await naming.rename(from, to))}`);
    },
    strike: mark({ struck: true }, 'struck out'),
    unstrike: mark({ struck: false }, 'back'),
    confirm: mark({ confirmed: true }, 'confirmed'),
    unconfirm: mark({ confirmed: false }, 'in doubt again'),
    resetrecords: () => {
      sessions.history.resetRecords();
      return saved('the track record and all personal bests are reset');
    },
    date: (typed) => {
      const date = parseDate(typed);
      sessions.correctClock(() => sessions.clock.set(date));
      return saved(`it is ${sessions.clock.local()}; the session is ${sessions.current.label}`);
    },
  };
}
