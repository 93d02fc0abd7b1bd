import { randomUUID } from 'node:crypto';
import { Problem, type Text, asProblem, oneLine, render, text } from '../../base/texts';
import type { CommandAnswer, CommandName, Order } from '../../contract/commands';
import type { CommandHandlers, Outcome } from './handlers';
import { timeoutOf } from './table';
import { UndoList } from './undo-list';

const MAX_RUNNING = 200;
const MAX_REPLY_LENGTH = 1000;

/** What came of a command at all the nodes that carried it out. */
export interface Done {
  replies: Text[];
  /** A line that takes it back. */
  undo?: string;
}

export interface DispatcherListener {
  changed(command: CommandName, replies: Text[]): void;
  /** A command has failed, but may apply all the same, as when it could not be saved. */
  failed(): void;
}

function wordsOf(replies: Text[], language: string): string {
  const sentences = new Set(replies.map((reply) => render(reply, language)));
  return oneLine([...sentences].join('; '), MAX_REPLY_LENGTH);
}

export const okLine = ({ replies }: Done, language: string): string => `OK ${wordsOf(replies, language)}`.trim();
export const errorLine = (error: unknown, language: string): string => `ERR ${wordsOf([asProblem(error)], language)}`;

/** Carries out every command, whether it came from the desk, over TCP or on a wire. */
export class Dispatcher {
  /** It marks the messages of commands that this dispatcher has carried out already. */
  readonly id = randomUUID().slice(0, 8);
  private readonly nodes = new Set<CommandHandlers>();
  private readonly undoList = new UndoList();
  private running = 0;

  /** A node with no track has a dispatcher of its own, to which nobody listens. */
  constructor(private readonly listener?: DispatcherListener) {}

  /** Returns a function that takes the node's commands out again. */
  add(node: CommandHandlers): () => void {
    this.nodes.add(node);
    return () => {
      this.nodes.delete(node);
    };
  }

  takes(name: string): boolean {
    return name === '_undo' || this.takersOf(name).length > 0;
  }

  /** Has an order carried out by the given node, or else by every node whose command it is. Throws if it fails. */
  async run(order: Order, only?: CommandHandlers): Promise<Done> {
    if (this.running >= MAX_RUNNING) throw new Problem('command.busy');
    this.running++;
    try {
      if (order.command === '_undo') return await this.undo(order.ticket);
      return await this.carryOut(order, only ? [only] : this.takersOf(order.command));
    } catch (error) {
      this.listener?.failed();
      throw error;
    } finally {
      this.running--;
    }
  }

  /** Runs an order for somebody who is waiting for a line in reply. It never rejects, and gives up on a stalled node. */
  async answer(order: Order, language: string): Promise<CommandAnswer> {
    const timeoutMs = timeoutOf(order.command);
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Problem('command.slow', { seconds: timeoutMs / 1000 })), timeoutMs);
    });
    try {
      const done = await Promise.race([this.run(order), timeout]);
      return { reply: okLine(done, language), undo: done.undo };
    } catch (error) {
      return { reply: errorLine(error, language) };
    } finally {
      clearTimeout(timer);
    }
  }

  private takersOf(name: string): CommandHandlers[] {
    return [...this.nodes].filter((node) => Object.hasOwn(node, name));
  }

  private async carryOut(order: Order, takers: CommandHandlers[]): Promise<Done> {
    if (takers.length === 0) throw new Problem('track.noTaker', { name: order.command });
    const results = await Promise.allSettled(takers.map((node) => this.outcomeAt(node, order)));
    const outcomes = results.map((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value;
    });

    const replies = outcomes.flatMap(({ reply }) => reply ?? []);
    const changed = outcomes.flatMap((outcome) => outcome.changed ?? []);
    if (changed.length === 0) return { replies };
    const undos = outcomes.flatMap(({ undo }) => undo ?? []);
    const ticket = this.undoList.add(changed, undos);
    this.listener?.changed(order.command, replies);
    return { replies, undo: undos.length > 0 ? `/_undo ${ticket}` : undefined };
  }

  private async outcomeAt(node: CommandHandlers, order: Order): Promise<Outcome> {
    const handler = node[order.command] as (given: Order) => Outcome | Promise<Outcome>;
    const outcome = await handler(order);
    const { undo } = outcome;
    if (!undo) return outcome;
    // An undo works on the node that did the action, so it cannot outlive that node.
    const undoIfRunning = (): Promise<Text> =>
      this.nodes.has(node) ? undo() : Promise.reject(new Problem('undo.tooLate'));
    return { ...outcome, undo: undoIfRunning };
  }

  private async undo(ticket: string): Promise<Done> {
    const said = await this.undoList.undo(ticket);
    const replies = said.map((reply) => text('undo.done', { reply }));
    this.listener?.changed('_undo', replies);
    return { replies };
  }
}
