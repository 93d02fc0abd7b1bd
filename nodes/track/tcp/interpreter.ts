import { randomUUID } from 'node:crypto';
import { oneLine } from '../../base/texts';
import { type Command, helpLines, parseLine } from '../commands/table';
import type { Client } from './client';
import { LOCK_SECONDS, Logins } from './logins';
import type { ServerSettings } from './settings';

const REPLY_TIMEOUT_MS = 5000;
const MAX_AWAITED = 1000;

export interface Request {
  id: string;
  command: string;
  argument: string;
  client: string;
}

export interface InterpreterListener {
  /** A command for the flow, which answers through `reply`. */
  request(request: Request): void;
  shutdown(): void;
}

/** Carries out the commands that concern the connection, and passes the others to the flow. */
export class Interpreter {
  private readonly logins: Logins;
  private readonly awaited = new Map<string, (reply: string) => void>();

  constructor(
    private readonly settings: ServerSettings,
    private readonly listener: InterpreterListener,
  ) {
    this.logins = new Logins(settings.password);
  }

  /** The table's, and the club's own. */
  get commands(): Command[] {
    return this.settings.commands;
  }

  async run(client: Client, line: string): Promise<void> {
    const parsed = parseLine(line, this.settings.commands);
    if (parsed.kind === 'refused') return client.write(`ERR ${parsed.reason}`);
    const { command, argument } = parsed;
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
        return client.write(['OK commands (* changes something):', ...helpLines(this.settings.commands)].join('\n'));
      case 'exit':
        return client.close('OK bye');
      default:
        return client.write(await this.perform(command, argument, client.address));
    }
  }

  /** Resolves to the reply to a command that is allowed, and does not concern a connection. */
  async perform(command: Command, argument: string, client: string): Promise<string> {
    if (command.ofConnection) return `ERR /${command.name} is for TCP clients only`;
    if (command.name !== 'closeapplication') return this.ask(client, command, argument);
    if (!this.settings.allowClose) return "ERR /closeapplication is switched off in this node's settings";
    // After the reply has gone out.
    setImmediate(() => this.listener.shutdown());
    return 'OK stopping Node-RED';
  }

  /** The first answer counts. One that does not start with OK or ERR is taken as OK. */
  reply(id: string, answer: string): void {
    const line = oneLine(answer, 1000);
    this.awaited.get(id)?.(/^(OK|ERR)\b/.test(line) ? line : `OK ${line}`.trim());
  }

  close(): void {
    for (const settle of this.awaited.values()) settle('ERR the flow is stopping');
  }

  private async ask(
    client: string,
    { name, timeoutMs = REPLY_TIMEOUT_MS }: Command,
    argument: string,
  ): Promise<string> {
    if (this.awaited.size >= MAX_AWAITED) return 'ERR too many commands are waiting';
    return new Promise((resolve) => {
      const id = randomUUID();
      const settle = (reply: string): void => {
        clearTimeout(timer);
        this.awaited.delete(id);
        resolve(reply);
      };
      const timer = setTimeout(
        settle,
        timeoutMs,
        `ERR nothing in the flow answered /${name} within ${timeoutMs / 1000} s`,
      );
      this.awaited.set(id, settle);
      this.listener.request({ id, command: name, argument, client });
    });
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
