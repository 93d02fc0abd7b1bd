import { Problem, oneLine } from '../../base/texts';
import { type TypedCommand, readArgument, usageProblem } from './orders';
import { COMMANDS, type Command, findCommand } from './table';
import { splitLine } from './words';

export interface CommandMessage {
  topic?: unknown;
  payload?: unknown;
  command?: unknown;
  commandId?: unknown;
}

/** A command in a message. Its argument is read later, so that only the node which carries it out complains of it. */
export interface WiredCommand {
  command: Command;
  payload: unknown;
  read(): TypedCommand;
}

function isLapOrPassing(payload: unknown): boolean {
  if (Buffer.isBuffer(payload)) return true;
  return typeof payload === 'object' && payload !== null && ('lapTimeMs' in payload || 'transponder' in payload);
}

function named(word: string, commands: Command[]): Command {
  const command = findCommand(word.trim().replace(/^\//, ''), commands);
  if (!command) throw new Problem('command.unknown', { name: oneLine(word, 40) });
  return command;
}

function argumentIn(payload: unknown, command: Command): string {
  // A button or an inject node always sends some payload, also for a command that takes none.
  if (command.usage === '' || payload === undefined || payload === null) return '';
  const isTimestamp = typeof payload === 'number' && payload > 1e9;
  if (command.name === 'session' && isTimestamp) throw usageProblem(command);
  if (typeof payload === 'string' || typeof payload === 'number') return String(payload);
  throw usageProblem(command);
}

function withPayload(command: Command, payload: unknown): WiredCommand {
  // A switch widget sends true or false.
  if (command.name === 'enabletalk' && payload === false) return withPayload(named('disabletalk', COMMANDS), '');
  return { command, payload, read: () => readArgument(command, argumentIn(payload, command)) };
}

/**
 * Finds the command in a message: `msg.command`, a whole line under the topic `command`, or a command's name as the
 * topic. It returns null for any other message, and `'foreign'` for a command that the club has listed in
 * tcp-command-server.
 */
export function readCommand(msg: CommandMessage, commands = COMMANDS): WiredCommand | 'foreign' | null {
  const { topic, payload, command: word } = msg;
  if (topic !== 'command') {
    if (isLapOrPassing(payload) || typeof topic !== 'string') return null;
    const name = topic.replace(/^\//, '').toLowerCase();
    const command = commands.find((candidate) => candidate.name === name);
    return command && command.doneBy !== 'connection' ? withPayload(command, payload) : null;
  }
  if (typeof word === 'string') {
    if (typeof msg.commandId === 'string' && !findCommand(word, commands)) return 'foreign';
    return withPayload(named(word, commands), payload);
  }
  if (typeof payload !== 'string' || payload.trim() === '') throw new Problem('command.missing');
  const [typed, rest] = splitLine(payload.trim());
  const command = named(typed, commands);
  return { command, payload, read: () => readArgument(command, rest) };
}
