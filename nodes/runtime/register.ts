import type { Node, NodeAPI, NodeDef } from 'node-red';
import { refuseOldNode } from '../base/node-version';
import { asProblem, Problem, render, text } from '../base/texts';
import { Adapter } from './adapter';
import { Deploys } from './deploys';
import { hasOnlySimulatedCars } from './flow-config';
import type { Message, Send } from './message';

/** With these a node waits for another to be deleted. It meets them before it has set anything up. */
const TAKEN = ['disk.folderTaken', 'board.pathTaken'];

export interface NodeType {
  credentials?: Record<string, { type: 'password' }>;
  /** Laps cannot do without it, so while it cannot start they wait for its successor. */
  keepsLaps?: boolean;
  /** It stores simulated laps apart from real ones, and so starts anew when its track changes between them. */
  storesLaps?: boolean;
  /** Answers a message although the node could not start, and says whether it did. */
  answerAnyway?(adapter: Adapter, problem: Problem, msg: Message, send: Send): boolean;
}

interface Running {
  config: NodeDef;
  /** Its folder or path is another's. A deploy that leaves it running may have freed that. */
  isWaiting: boolean;
  /** Whether its track was simulated when it started. */
  isSimulated: boolean;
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
  const running = new Map<Adapter, Running>();

  function tryToStart(adapter: Adapter, config: NodeDef): void {
    const wasWaiting = running.get(adapter)?.isWaiting;
    const state = { config, isWaiting: false, isSimulated: findSimulation(adapter, config) };
    running.set(adapter, state);
    adapter.onClose(() => void running.delete(adapter));
    try {
      refuseOldNode();
      start(adapter, config);
      if (wasWaiting) adapter.recover(text('node.tookOver'));
    } catch (error) {
      const problem = asProblem(error);
      giveUp(adapter, problem, options);
      state.isWaiting = TAKEN.includes(problem.key);
    }
  }

  /** Notes on the node's track whether it is simulated now, and returns that. */
  function findSimulation({ track }: Adapter, config: NodeDef): boolean {
    if (track) track.isSimulated = hasOnlySimulatedCars(RED, (config as { track?: unknown }).track);
    return track?.isSimulated ?? false;
  }

  function retryWaiting(): void {
    for (const [adapter, { config, isWaiting }] of [...running]) if (isWaiting) tryToStart(adapter, config);
  }

  async function followDeploy(): Promise<void> {
    retryWaiting();
    const moving = [...running].filter(
      ([adapter, { config, isSimulated }]) => findSimulation(adapter, config) !== isSimulated && options.storesLaps,
    );
    await Promise.all(moving.map(([adapter, { config }]) => adapter.restart(() => tryToStart(adapter, config))));
    if (moving.length > 0) {
      retryWaiting();
      void Deploys.of(RED).inheritance.closeParked();
    }
    for (const adapter of running.keys()) adapter.noteDeploy();
  }

  function construct(this: Node, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    tryToStart(new Adapter(RED, this, (config as { track?: unknown }).track), config);
  }

  // Deploys must be followed from before any flow starts, or the first stop could not be told from a deploy.
  Deploys.of(RED).onStarted(() => {
    followDeploy().catch((error: unknown) => RED.log.error(render(asProblem(error))));
  });
  RED.nodes.registerType(type, construct, { credentials: options.credentials });
}
