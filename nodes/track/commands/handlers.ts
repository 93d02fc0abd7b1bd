import type { Text } from '../../base/texts';
import type { Arguments, CommandName } from '../../contract/commands';

/** What came of a command at one node. */
export interface Outcome {
  /** What to say after `OK`. A node that only does its share of another node's command says nothing. */
  reply?: Text;
  /**
   * Names for the things that it changed, such as `lap ID`. An action that changed something goes into the list of
   * changes, and while it stands, an earlier action on the same thing cannot be undone.
   */
  changed?: string[];
  /** Takes back this very action, and resolves to what to say of that. It throws if that is no longer possible. */
  undo?: () => Promise<Text>;
}

/** What a node does for each command that is its own. A handler throws a `Problem` to answer `ERR`. */
export type CommandHandlers = { [Name in CommandName]?: (given: Arguments[Name]) => Outcome | Promise<Outcome> };
