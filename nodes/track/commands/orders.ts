import * as v from 'valibot';
import { Problem, oneLine } from '../../base/texts';
import type { CommandName, Order } from '../../contract/commands';
import { ARGUMENTS } from './arguments';
import { type Command, findCommand, usageOf } from './table';
import { splitLine } from './words';

/** A command that was typed, or sent on a wire. */
export interface TypedCommand {
  command: Command;
  /** The text after its name. */
  argument: string;
  /** The same as an order, if a node of this package carries it out. */
  order: Order | null;
}

export function isCommandName(name: unknown): name is CommandName {
  return typeof name === 'string' && Object.hasOwn(ARGUMENTS, name);
}

function checked(name: CommandName, fields: unknown): Order | null {
  const result = v.safeParse(ARGUMENTS[name].schema, fields);
  return result.success ? ({ ...result.output, command: name } as Order) : null;
}

export const usageProblem = (command: Command): Problem => new Problem('command.usage', { usage: usageOf(command) });

/** Checks an order that the desk has posted. */
export function readOrder(posted: { command?: unknown }): Order {
  const name = posted.command;
  if (!isCommandName(name)) throw new Problem('command.unknown', { name: oneLine(JSON.stringify(name ?? ''), 40) });
  const order = checked(name, posted);
  if (!order) throw new Problem('command.badFields');
  return order;
}

/** Reads the text after a command's name. Throws if the command does not take it. */
export function readArgument(command: Command, typed: string): TypedCommand {
  const argument = typed.trim();
  const { name, usage, doneBy } = command;
  if (doneBy === 'node' && isCommandName(name)) {
    const order = checked(name, ARGUMENTS[name].read(argument));
    if (!order) throw usageProblem(command);
    // A flow gets this time in a form that `Number` can read.
    return { command, argument: name === 'talk' ? argument.replace(',', '.') : argument, order };
  }
  const takesArgument = usage !== '';
  if (doneBy !== 'flow' && takesArgument !== (argument !== '')) throw usageProblem(command);
  return { command, argument, order: null };
}

/** Reads a whole line, such as `/volume 40`. */
export function readLine(line: string, commands: Command[]): TypedCommand {
  const [word, rest] = splitLine(line.trim());
  const command = word.startsWith('/') ? findCommand(word.slice(1), commands) : undefined;
  if (!command) throw new Problem('command.unknownLine');
  return readArgument(command, rest);
}
