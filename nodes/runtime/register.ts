import type { Node, NodeAPI, NodeDef } from 'node-red';
import { refuseOldNode } from '../base/node-version';
import { asProblem, Problem, text } from '../base/texts';
import { Adapter } from './adapter';
import { Deploys } from './deploys';
import type { Message, Send } from './message';

/** With these a node waits for another to be deleted. It meets them before it has set anything up. */
const TAKEN = ['disk.folderTaken', 'board.pathTaken'];

export interface NodeType {
  credentials?: Record<string, { type: 'password' }>;
  /** Laps cannot do without it, so while it cannot start they wait for its successor. */
  keepsLaps?: boolean;
  /** Answers a message although the node could not start, and says whether it did. */
  answerAnyway?(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean;
}

function giveUp(adapter: Adapter, problem: Problem, options: NodeType): void {
  let refused = false;
  adapter.giveUp(problem, (msg, send) => {
    if (options.answerAnyway?.(adapter, problem, msg, send)) return;
    if (options.keepsLaps && (msg._amb || msg.topic === 'lap' || msg.topic === 'passing')) adapter.keep(msg);
    // Only the first message is refused aloud. The status stays red, and a day of laps must not fill the log.
    if (refused) return;
    refused = true;
    throw new Problem('setting.blocks', { cause: problem });
  });
}

/** Registers a node type. If `start` throws, as for a bad setting, the node shows why and refuses its messages. */
export function register(
  RED: NodeAPI,
  type: string,
  start: (adapter: Adapter, config: NodeDef) => void,
  options: NodeType = {},
): void {
  /** The nodes whose folder or path is another's. A deploy that leaves them running may have freed it. */
  const waiting = new Map<Adapter, NodeDef>();

  function tryToStart(adapter: Adapter, config: NodeDef): void {
    const wasWaiting = waiting.delete(adapter);
    try {
      refuseOldNode();
      start(adapter, config);
      if (wasWaiting) adapter.recover(text('node.tookOver'));
    } catch (error) {
      const problem = asProblem(error);
      giveUp(adapter, problem, options);
      if (TAKEN.includes(problem.key)) waiting.set(adapter, config);
    }
  }

  function construct(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    const adapter = new Adapter(RED, this, (config as { track?: unknown }).track);
    adapter.onClose(() => void waiting.delete(adapter));
    tryToStart(adapter, config);
  }

  // Deploys must be followed from before any flow starts, or the first stop could not be told from a deploy.
  Deploys.of(RED).onStarted(() => {
    for (const [adapter, config] of [...waiting]) tryToStart(adapter, config);
  });
  RED.nodes.registerType(type, construct, { credentials: options.credentials });
}
