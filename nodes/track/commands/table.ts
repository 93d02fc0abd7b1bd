import type { CommandName } from '../../contract/commands';
import { ARGUMENTS } from './arguments';

/** A command as it can be typed. */
export interface Command {
  name: string;
  alias?: string;
  help: string;
  /** How `/help` shows its argument. It is blank if it takes none. */
  usage: string;
  /** Whether it needs a local connection, a login or a trusted network. */
  changes: boolean;
  /** Who carries it out: a node of this package, the TCP server itself, or the club's own flow. */
  doneBy: 'node' | 'connection' | 'server' | 'flow';
  timeoutMs: number;
  /** A club may have had a command of this name before the package did, and then keeps its own. */
  givesWay?: boolean;
}

export const USUAL_TIMEOUT_MS = 5000;
const DISK_TIMEOUT_MS = 10_000;
/** These commands may have to go through every session. */
const LONG_TIMEOUT_MS = 300_000;

type Details = Partial<Pick<Command, 'alias' | 'changes' | 'timeoutMs' | 'usage' | 'givesWay'>>;

function ofNode(name: CommandName, help: string, details: Details = {}): Command {
  return {
    name,
    help,
    usage: ARGUMENTS[name].usage,
    changes: true,
    doneBy: 'node',
    timeoutMs: USUAL_TIMEOUT_MS,
    ...details,
  };
}

function ofConnection(name: string, help: string, details: Details = {}): Command {
  return { name, help, usage: '', changes: false, doneBy: 'connection', timeoutMs: USUAL_TIMEOUT_MS, ...details };
}

const DISK = { timeoutMs: DISK_TIMEOUT_MS };
const LONG = { timeoutMs: LONG_TIMEOUT_MS };

export const COMMANDS: Command[] = [
  ofConnection('listen', 'sends each lap as one line of JSON', { alias: 'l' }),
  ofConnection('stoplisten', 'stops sending laps', { alias: 'sl' }),
  ofNode('volume', 'sets the volume', { alias: 'vol', timeoutMs: 20_000 }),
  ofNode('talk', 'speaks that time now', { alias: 't', timeoutMs: 30_000 }),
  ofNode('enabletalk', 'switches read-out on', { alias: 'et' }),
  ofNode('disabletalk', 'switches read-out off', { alias: 'dt' }),
  ofNode('beep', 'switches the beep at each crossing on or off', { timeoutMs: 30_000, givesWay: true }),
  ofNode('device', 'chooses the sound device', { timeoutMs: 30_000, givesWay: true }),
  ofNode('language', 'changes the spoken language', { alias: 'lng' }),
  ofNode('sayname', 'says a name on the speaker', { timeoutMs: 60_000 }),
  ofNode('callclasses', 'calls these classes only; with none, all', DISK),
  ofNode('shortestlap', 'sets the shortest lap', DISK),
  ofNode('longestlap', 'sets the longest lap', DISK),
  ofNode('ambip', "shows the decoder's address", { changes: false }),
  ofNode('testupload', "posts a test lap and shows the server's answer", { alias: 'tu', timeoutMs: 15_000 }),
  ofNode('verbose', 'switches logging of every record and lap on or off', { alias: 'v' }),
  ofNode('retryuploads', 'queues the laps that the server refused again', { timeoutMs: 60_000 }),
  ofNode('session', "starts or reopens a session; with no label, today's", DISK),
  ofNode('endsession', 'ends the session, and starts a clean board', DISK),
  ofNode('forget', "removes a driver's name from everything stored", LONG),
  ofNode('name', 'names a driver; with no name, takes that back', LONG),
  ofNode('handover', 'gives a transponder to another driver from now on', LONG),
  ofNode('class', 'sets a class; with none, takes that back', LONG),
  ofNode('spoken', 'sets how a name is said; with no text, takes that back', DISK),
  ofNode('rename', 'corrects a name everywhere; to a name that exists, merges the two', LONG),
  ofNode('split', 'makes a transponder and all its laps a driver of their own', { ...LONG, givesWay: true }),
  ofNode('renameclass', 'renames a class everywhere', { ...DISK, givesWay: true }),
  ofNode('number', 'sets a car number; with none, takes it away', { ...DISK, givesWay: true }),
  ofNode('confirm', 'lets a doubted lap count', LONG),
  ofNode('unconfirm', 'puts a confirmed lap back in doubt', LONG),
  ofNode('date', 'tells the timer the date, time and zone', DISK),
  ofNode('strike', 'strikes a lap out; with no number, the last', LONG),
  ofNode('unstrike', 'puts a struck lap back', LONG),
  ofNode('resetrecords', 'resets the track record and personal bests', DISK),
  ofNode('race', 'start [time=S|laps=N …], stop, pause, resume, abandon, and the corrections', {
    timeoutMs: 60_000,
  }),
  ofNode('meeting', 'plan, enter, withdraw, finals, next, end, and more', { timeoutMs: 60_000, givesWay: true }),
  ofNode('season', 'start, plan, add, remove, score, end', { timeoutMs: 60_000, givesWay: true }),
  { ...ofConnection('closeapplication', 'stops Node-RED'), changes: true, doneBy: 'server' },
  ofConnection('login', 'allows the commands that change something', { usage: '<password>' }),
  ofConnection('exit', 'closes this connection', { alias: 'e' }),
  ofConnection('help', 'lists the commands', { alias: 'h' }),
];

/** It can be posted as a line, but is in no list. No command of a club's own can have its name. */
const UNDO = ofNode('_undo', '', LONG);

export function findCommand(word: string, commands: Command[]): Command | undefined {
  const name = word.toLowerCase();
  return [...commands, UNDO].find((command) => command.name === name || command.alias === name);
}

/** Commands that only the desk gives are not in the table, and may take as long as any. */
export function timeoutOf(name: CommandName): number {
  return findCommand(name, COMMANDS)?.timeoutMs ?? LONG_TIMEOUT_MS;
}

export function usageOf({ name, usage }: Pick<Command, 'name' | 'usage'>): string {
  return `/${name} ${usage}`.trim();
}

export function helpLines(commands: Command[]): string[] {
  return commands.map((command) => {
    const forms = command.alias ? `${usageOf(command)} (/${command.alias})` : usageOf(command);
    return `${command.changes ? '*' : ' '} ${forms.padEnd(40)} ${command.help}`.trimEnd();
  });
}
