import { Problem, oneLine } from '../../base/texts';
import { COMMANDS, type Command, findCommand, readArgument, splitLine } from './table';

export interface CommandMessage {
  topic?: unknown;
  payload?: unknown;
  command?: unknown;
  commandId?: unknown;
}

export interface Order {
  command: Command;
  /** Throws if the command does not take it. Only the node whose command it is asks. */
  argument(): string;
}

const isTiming = (payload: unknown): boolean =>
  Buffer.isBuffer(payload) ||
  (typeof payload === 'object' && payload !== null && ('lapTimeMs' in payload || 'transponder' in payload));

function order(command: Command, payload: unknown): Order {
  // A switch widget sends true or false.
  if (command.name === 'enabletalk' && payload === false) return order(named('disabletalk', COMMANDS), '');
  const argument = (): string => {
    // A button or an inject node always sends some payload.
    if (!command.argument) return '';
    // An inject node's timestamp is no label.
    if (command.name === 'session' && typeof payload === 'number' && payload > 1e9) return readArgument(command, null);
    if (typeof payload === 'string' || typeof payload === 'number') return readArgument(command, String(payload));
    return readArgument(command, payload === undefined || payload === null ? '' : null);
  };
  return { command, argument };
}

function named(word: string, commands: Command[]): Command {
  const command = findCommand(word.trim().replace(/^\//, ''), commands);
  if (!command) throw new Problem('command.unknown', { name: oneLine(word, 40) });
  return command;
}

/**
 * The command in a message: `msg.command`, a whole line under topic `command`, or a command's name as the topic. Null
 * for a message that is no command, and `'foreign'` for one that the club has listed in tcp-command-server.
 */
export function readCommand(msg: CommandMessage, commands = COMMANDS): Order | 'foreign' | null {
  const { topic, payload, command: word } = msg;
  if (topic !== 'command') {
    const name = typeof topic === 'string' ? topic.replace(/^\//, '').toLowerCase() : undefined;
    const command = commands.find((candidate) => candidate.name === name);
    return command && !command.ofConnection && !isTiming(payload) ? order(command, payload) : null;
  }
  if (typeof word === 'string') {
    if (typeof msg.commandId === 'string' && !findCommand(word, commands)) return 'foreign';
    return order(named(word, commands), payload);
  }
  if (typeof payload !== 'string' || payload.trim() === '') throw new Problem('command.missing');
  const [typed, rest] = splitLine(payload.trim());
  const command = named(typed, commands);
  return { command, argument: () => readArgument(command, rest) };
}
