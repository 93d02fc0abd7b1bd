import { randomUUID } from 'node:crypto';
import { oneLine } from '../../base/texts';
import type { Dispatcher } from '../commands/dispatcher';
import type { TypedCommand } from '../commands/orders';

const MAX_AWAITED = 1000;

/** A command as it leaves tcp-command-server's output. */
export interface FlowCommand {
  id: string;
  command: string;
  argument: string;
  client: string;
}

/** Whether a message from tcp-command-server only tells of a command that this dispatcher has carried out. */
export function isCarriedOutBy(dispatcher: Dispatcher, commandId: unknown): boolean {
  return typeof commandId === 'string' && commandId.startsWith(`${dispatcher.id}:`);
}

/** Sends commands into the flow, and matches the replies that come back over its wires. */
export class FlowCommands {
  private readonly awaited = new Map<string, (reply: string) => void>();

  constructor(private readonly send: (command: FlowCommand) => void) {}

  /** Lets the flow see a command that the dispatcher carries out. Its id says so, or a wired node would do it again. */
  tell({ command, argument }: TypedCommand, client: string, dispatcher: Dispatcher): void {
    this.send({ id: `${dispatcher.id}:${randomUUID()}`, command: command.name, argument, client });
  }

  /** Resolves to the flow's reply, or to an error if none comes in time. */
  async ask({ command, argument }: TypedCommand, client: string): Promise<string> {
    if (this.awaited.size >= MAX_AWAITED) return 'ERR too many commands are waiting';
    const { name, timeoutMs } = command;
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
      this.send({ id, command: name, argument, client });
    });
  }

  /** The first answer counts. One that does not start with OK or ERR is taken as OK. */
  reply(id: string, answer: string): void {
    const line = oneLine(answer, 1000);
    this.awaited.get(id)?.(/^(OK|ERR)\b/.test(line) ? line : `OK ${line}`.trim());
  }

  close(): void {
    for (const settle of this.awaited.values()) settle('ERR the flow is stopping');
  }
}
