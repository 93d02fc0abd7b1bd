import { MAX_LAP_SECONDS } from '../../base/messages';
import { parseSeconds } from '../../base/seconds';
import { Problem } from '../../base/texts';

export interface Command {
  name: string;
  alias?: string;
  /** Whether it needs a local connection, a login or a trusted network. */
  changes: boolean;
  help: string;
  /** Absent if it takes none. `read` gives the argument in its plain form, or null for a bad one. */
  argument?: { usage: string; read(typed: string): string | null };
  /** How long the flow has to answer, where that is longer than usual. */
  timeoutMs?: number;
  /** It is protected, but changes nothing that lasts. */
  leavesNoTrace?: true;
  /** It concerns one TCP connection, and means nothing elsewhere. */
  ofConnection?: true;
}

const matching = (usage: string, pattern: RegExp): Command['argument'] => ({
  usage,
  read: (typed) => (pattern.test(typed) ? typed : null),
});

export const ANY_TEXT = matching('[text]', /^/);

const WHICH_LAP = matching(
  '<transponder> [lap [session]]',
  /^\S+(\s+\d{1,9}(-\d{1,9})?(,\d{1,9}(-\d{1,9})?)*(\s+.+)?)?$/,
);

const SECONDS = matching('<seconds>', /^\d+([.,]\d+)?$/);
const DISK_TIMEOUT_MS = 10_000;
/** Striking a lap of an earlier session reads every session again. */
const REBUILD_TIMEOUT_MS = 300_000;

export const COMMANDS: Command[] = [
  { name: 'listen', alias: 'l', changes: false, help: 'sends each lap as one line of JSON', ofConnection: true },
  { name: 'stoplisten', alias: 'sl', changes: false, help: 'stops sending laps', ofConnection: true },
  {
    name: 'volume',
    alias: 'vol',
    changes: true,
    help: 'sets the volume',
    argument: matching('<0-100>', /^(100|\d{1,2})$/),
    timeoutMs: 20_000,
  },
  {
    name: 'talk',
    alias: 't',
    changes: true,
    help: 'speaks that time now',

    leavesNoTrace: true,
    argument: {
      usage: `<seconds, 0-${MAX_LAP_SECONDS}>`,
      read: (typed) => (parseSeconds(typed) === null ? null : typed.replace(',', '.')),
    },
    timeoutMs: 30_000,
  },
  { name: 'enabletalk', alias: 'et', changes: true, help: 'switches read-out on' },
  { name: 'disabletalk', alias: 'dt', changes: true, help: 'switches read-out off' },
  {
    name: 'language',
    alias: 'lng',
    changes: true,
    help: 'changes the spoken language',
    argument: matching('<de|en|jp>', /^(de|en|jp|ja)$/i),
  },
  {
    name: 'sayname',
    changes: true,
    help: 'says a name on the speaker',
    argument: matching('<name>', /^.{1,80}$/),
    timeoutMs: 60_000,
    leavesNoTrace: true,
  },
  {
    name: 'callclasses',
    changes: true,
    help: 'calls these classes only; with none, all',
    argument: matching('[class, class]', /^/),
    timeoutMs: DISK_TIMEOUT_MS,
  },
  { name: 'shortestlap', changes: true, help: 'sets the shortest lap', argument: SECONDS, timeoutMs: DISK_TIMEOUT_MS },
  { name: 'longestlap', changes: true, help: 'sets the longest lap', argument: SECONDS, timeoutMs: DISK_TIMEOUT_MS },
  { name: 'ambip', changes: false, help: "shows the decoder's address" },
  {
    name: 'testupload',
    alias: 'tu',

    leavesNoTrace: true,
    changes: true,
    help: "posts a test lap and shows the server's answer",
    timeoutMs: 15_000,
  },
  { name: 'verbose', alias: 'v', changes: true, help: 'switches logging of every record and lap on or off' },
  { name: 'retryuploads', changes: true, help: 'queues the laps that the server refused again', timeoutMs: 60_000 },
  {
    name: 'session',
    changes: true,
    help: "starts or reopens a session; with no label, today's",
    argument: matching('[label]', /^/),
    timeoutMs: DISK_TIMEOUT_MS,
  },
  { name: 'endsession', changes: true, help: 'ends the session, and starts a clean board', timeoutMs: DISK_TIMEOUT_MS },
  {
    name: 'forget',
    changes: true,
    help: "removes a driver's name from everything stored",
    argument: { usage: '<name>', read: (typed) => typed.normalize('NFC').replace(/[^\S\u3000]+/g, ' ') || null },
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'name',
    changes: true,
    help: 'names a driver; with no name, takes that back',
    argument: matching('<transponder> [name]', /^\S*\d/),
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'handover',
    changes: true,
    help: 'gives a transponder to another driver from now on',
    argument: matching('<transponder> <name>', /^\S*\d\S*\s+\S/),
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'class',
    changes: true,
    help: 'sets a class; with none, takes that back',
    argument: matching('<transponder> [class]', /^\S*\d/),
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'spoken',
    changes: true,
    help: 'sets how a name is said; with no text, takes that back',
    argument: matching('<transponder> [text]', /^\S*\d/),
    timeoutMs: DISK_TIMEOUT_MS,
  },
  {
    name: 'rename',
    changes: true,
    help: 'corrects a name in every session',
    argument: matching('<name> -> <name>', /^(?!.*->.*->)\S.*->\s*\S/),
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'confirm',
    changes: true,
    help: 'lets a doubted lap count',
    argument: WHICH_LAP,
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'unconfirm',
    changes: true,
    help: 'puts a confirmed lap back in doubt',
    argument: WHICH_LAP,
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'date',
    changes: true,
    help: 'tells the timer the date, time and zone',
    argument: matching('<2026-06-06T14:30+02:00>', /^\d{4}-/),
    timeoutMs: DISK_TIMEOUT_MS,
  },
  {
    name: 'strike',
    changes: true,
    help: 'strikes a lap out; with no number, the last',
    argument: WHICH_LAP,
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'unstrike',
    changes: true,
    help: 'puts a struck lap back',
    argument: WHICH_LAP,
    timeoutMs: REBUILD_TIMEOUT_MS,
  },
  {
    name: 'resetrecords',
    changes: true,
    help: 'resets the track record and personal bests',
    timeoutMs: DISK_TIMEOUT_MS,
  },
  {
    name: 'race',
    changes: true,
    help: 'start [time=S|laps=N …], stop, abandon, add, remove, penalty, disqualify, shortest, undo',
    argument: matching('<action> …', /^\S/),
    timeoutMs: 60_000,
  },
  { name: 'closeapplication', changes: true, help: 'stops Node-RED' },
  {
    name: 'login',
    changes: false,
    help: 'allows the commands that change something',
    argument: matching('<password>', /./),
    ofConnection: true,
  },
  { name: 'exit', alias: 'e', changes: false, help: 'closes this connection', ofConnection: true },
  { name: 'help', alias: 'h', changes: false, help: 'lists the commands', ofConnection: true },
];

export type ParsedLine = { kind: 'command'; command: Command; argument: string } | { kind: 'refused'; reason: string };

function usage({ name, argument }: Command): string {
  return argument ? `/${name} ${argument.usage}` : `/${name}`;
}

export function findCommand(word: string, commands: Command[]): Command | undefined {
  const name = word.toLowerCase();
  return commands.find((candidate) => candidate.name === name || candidate.alias === name);
}

export function splitLine(line: string): [word: string, rest: string] {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  return [word, rest];
}

function plainArgument({ argument }: Command, typed: string): string | null {
  return argument ? argument.read(typed) : typed === '' ? '' : null;
}

/** `typed` is null for something that is no text at all. */
export function readArgument(command: Command, typed: string | null): string {
  const argument = typed === null ? null : plainArgument(command, typed.trim());
  if (argument === null) throw new Problem('command.usage', { usage: usage(command) });
  return argument;
}

export function parseLine(line: string, commands: Command[]): ParsedLine {
  const [word, typed] = splitLine(line);
  const command = word.startsWith('/') ? findCommand(word.slice(1), commands) : undefined;
  if (!command) return { kind: 'refused', reason: 'unknown command; /help lists them' };
  const argument = plainArgument(command, typed);
  return argument === null
    ? { kind: 'refused', reason: `usage: ${usage(command)}` }
    : { kind: 'command', command, argument };
}

export function helpLines(commands: Command[]): string[] {
  return commands.map((command) => {
    const forms = command.alias ? `${usage(command)} (/${command.alias})` : usage(command);
    return `${command.changes ? '*' : ' '} ${forms.padEnd(40)} ${command.help}`.trimEnd();
  });
}
