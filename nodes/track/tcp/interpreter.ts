import { type Dispatcher, errorLine } from '../commands/dispatcher';
import { type TypedCommand, readLine } from '../commands/orders';
import { type Command, helpLines } from '../commands/table';
import { Slot } from '../slots';
import type { Client } from './client';
import { type FlowCommand, FlowCommands } from './flow-commands';
import { LOCK_SECONDS, Logins } from './logins';
import type { ServerSettings } from './settings';

/** What the desk asks of tcp-command-server, which alone knows the club's own commands and has a wire to them. */
export interface CommandOutlet {
  readonly commands: Command[];
  perform(typed: TypedCommand, client: string): Promise<string>;
}

export const COMMAND_OUTLET = new Slot<CommandOutlet>();

export interface InterpreterHost {
  dispatcher: Dispatcher;
  /** The language of the nodes' replies. */
  language: string;
  /** Sends a command into the flow, which answers through `flow.reply`. */
  send(command: FlowCommand): void;
  shutdown(): void;
}

/** Reads a client's lines. It carries out the commands that concern the connection, and passes the others on. */
export class Interpreter implements CommandOutlet {
  readonly flow: FlowCommands;
  private readonly logins: Logins;

  constructor(
    private readonly settings: ServerSettings,
    private readonly host: InterpreterHost,
  ) {
    this.flow = new FlowCommands((command) => host.send(command));
    this.logins = new Logins(settings.password);
  }

  /** The commands of the table, followed by the club's own. */
  get commands(): Command[] {
    return this.settings.commands;
  }

  async run(client: Client, line: string): Promise<void> {
    let typed: TypedCommand;
    try {
      typed = readLine(line, this.commands);
    } catch (error) {
      return client.write(errorLine(error, this.host.language));
    }
    const { command, argument } = typed;
    if (command.changes && client.access === 'none') {
      const wayIn = this.settings.password
        ? '/login <password> first'
        : 'a connection from this machine, or a password set in the node';
      return client.write(`ERR not allowed: /${command.name} needs ${wayIn}`);
    }
    switch (command.name) {
      case 'listen':
      case 'stoplisten':
        client.listening = command.name === 'listen';
        return client.write(client.listening ? 'OK listening' : 'OK stopped listening');
      case 'login':
        return this.login(client, argument);
      case 'help':
        return client.write(['OK commands (* changes something):', ...helpLines(this.commands)].join('\n'));
      case 'exit':
        return client.close('OK bye');
      default:
        return client.write(await this.perform(typed, client.address));
    }
  }

  /** Resolves to the reply to a command that its sender is allowed to give. */
  async perform(typed: TypedCommand, client: string): Promise<string> {
    const { dispatcher, language } = this.host;
    const { command, order } = typed;
    if (command.doneBy === 'connection') return `ERR /${command.name} is for TCP clients only`;
    if (command.doneBy === 'server') return this.closeApplication();
    if (!order || !dispatcher.takes(order.command)) return this.flow.ask(typed, client);
    const answer = dispatcher.answer(order, language);
    this.flow.tell(typed, client, dispatcher);
    return (await answer).reply;
  }

  private closeApplication(): string {
    if (!this.settings.allowClose) return "ERR /closeapplication is switched off in this node's settings";
    // The reply has to go out first.
    setImmediate(() => this.host.shutdown());
    return 'OK stopping Node-RED';
  }

  private login(client: Client, typed: string): void {
    const outcome = this.logins.attempt(client.address, typed);
    if (outcome === 'locked') return client.close(`ERR too many failed logins; try again in ${LOCK_SECONDS} s`);
    if (outcome === 'wrong') return client.write('ERR wrong password');
    if (outcome === 'no-password') return client.write("ERR no password is set in this node's settings");
    client.access = 'granted';
    client.write('OK logged in');
  }
}
