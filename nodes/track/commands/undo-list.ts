import { randomBytes } from 'node:crypto';
import { Problem, type Text } from '../../base/texts';

const MAX_ACTIONS = 200;

interface Action {
  ticket: string;
  changed: Set<string>;
  /** There is one for each node that carried the command out. */
  undos: (() => Promise<Text>)[];
  state: 'standing' | 'undoing' | 'undone';
}

/** Remembers the latest actions, so that each can be taken back by its ticket. A restart empties it. */
export class UndoList {
  /** The oldest action comes first. */
  private readonly actions: Action[] = [];

  /** Returns the action's ticket. */
  add(changed: string[], undos: Action['undos']): string {
    const ticket = randomBytes(9).toString('base64url');
    this.actions.push({ ticket, changed: new Set(changed), undos, state: 'standing' });
    if (this.actions.length > MAX_ACTIONS) this.actions.shift();
    return ticket;
  }

  /** Resolves to what the nodes say of it. */
  async undo(ticket: string): Promise<Text[]> {
    const action = this.actions.find((each) => each.ticket === ticket);
    if (!action) throw new Problem('undo.tooLate');
    if (action.state !== 'standing') throw new Problem('undo.already');
    if (this.isOvertaken(action)) throw new Problem('undo.overtaken');

    action.state = 'undoing';
    try {
      const replies = await Promise.all(action.undos.map((undo) => undo()));
      action.state = 'undone';
      return replies;
    } catch (error) {
      action.state = 'standing';
      throw error;
    }
  }

  /** Whether a later action that still stands has changed one of the same things. */
  private isOvertaken(action: Action): boolean {
    const later = this.actions.slice(this.actions.indexOf(action) + 1).filter(({ state }) => state !== 'undone');
    return later.some(({ changed }) => [...changed].some((thing) => action.changed.has(thing)));
  }
}
