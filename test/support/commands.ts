import { render } from '../../nodes/base/texts';
import { Dispatcher } from '../../nodes/track/commands/dispatcher';
import { readLine } from '../../nodes/track/commands/orders';
import { COMMANDS } from '../../nodes/track/commands/table';

/** Gives commands to a node's handlers, as a line or as an order. It resolves to the words after OK, or rejects. */
export function commander(handlers) {
  const dispatcher = new Dispatcher();
  dispatcher.add(handlers);
  const give = async (command) => {
    const { replies, undo } = await dispatcher.run(
      typeof command === 'string' ? readLine(command, COMMANDS).order : command,
    );
    give.lastUndo = undo;
    return replies.map((reply) => render(reply)).join('; ');
  };
  give.lastUndo = undefined;
  return give;
}
