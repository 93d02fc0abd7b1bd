import type { Node, NodeAPI } from 'node-red';
import type { Message } from './message';

/** A node of the club's own that has not reported a lap as done by then is taken to have dropped it. */
const PATIENCE_MS = 30_000;
const MAX_WAITING_LAPS = 50_000;
const MAX_WAITING_OTHERS = 1000;

/** `_expectedDoneCount` is how many of its input handlers take `done`. */
type WiredNode = Node & { wires?: string[][]; _expectedDoneCount?: number };

interface SendEvent {
  msg: Message;
  source: { id: string; node: WiredNode; port: number };
  destination: { id: string; node?: WiredNode };
  cloneMessage: boolean;
}

interface Hooks {
  add(name: string, hook: (event: never) => false | void): void;
  remove(name: string): void;
}

type Phase = 'running' | 'stopping' | 'starting';

/** One message on one wire. It holds the message's receipt until its receiver is done with it. */
interface Delivery {
  order: number;
  msg: Message;
  to: string;
  /** `wires` is where that output led when the message was sent. */
  from?: { id: string; port: number; wires: string[] };
  release: (() => void) | undefined;
  timer?: NodeJS.Timeout;
}

/**
 * Watches laps, and whatever else is sent to this package's nodes, through Node-RED's messaging hooks. What a deploy
 * would drop waits here for the new nodes.
 */
export class Deliveries {
  /** The ids of this package's nodes. */
  readonly ours = new Set<string>();
  private phase: Phase = 'running';
  private readonly hooks: Hooks | undefined;
  private readonly underWay = new WeakMap<Node, WeakMap<Message, Delivery>>();
  private waiting: Delivery[] = [];
  private readonly awaited = new Set<string>();
  private count = 0;

  constructor(private readonly RED: NodeAPI) {
    // Node-RED's test helper has no hooks.
    const { hooks } = RED as unknown as { hooks?: Hooks };
    this.hooks = hooks;
    hooks?.add('preDeliver.amb-timing', (event: SendEvent) => {
      const { node } = event.destination;
      if (node && this.matters(event)) this.follow(node, this.begin(event.msg, node.id, event.source));
    });
    hooks?.add('postReceive.amb-timing', ({ msg, destination }: SendEvent) => this.received(destination.node, msg));
    hooks?.add('onComplete.amb-timing', ({ msg, node }: { msg: Message; node: { node: Node } }) =>
      this.complete(node.node, msg),
    );
  }

  /** Two of the hooks serve only a deploy, and are there only during one, since each costs every message some time. */
  enter(phase: Phase): void {
    const { hooks } = this;
    if (this.phase === 'running' && phase !== 'running') {
      hooks?.add('preRoute.amb-timing', (event: SendEvent) => this.route(event));
      hooks?.add('onReceive.amb-timing', (event: SendEvent) => this.arrive(event));
    } else if (this.phase !== 'running' && phase === 'running') {
      hooks?.remove('preRoute.amb-timing');
      hooks?.remove('onReceive.amb-timing');
    }
    this.phase = phase;
  }

  /** Keeps a message that a node cannot deal with, and offers it again after the next deploy. */
  keep(node: Node, msg: Message): void {
    this.wait(this.end(node, msg) ?? this.begin(msg, node.id));
  }

  /** Hands what has waited to the nodes that now run. */
  resume(): void {
    const waiting = this.waiting.sort((a, b) => a.order - b.order);
    this.abandon();
    for (const delivery of waiting) {
      const receivers = this.receiversOf(delivery);
      for (const node of receivers) {
        const msg = receivers.length > 1 ? this.RED.util.cloneMessage(delivery.msg) : delivery.msg;
        this.follow(node, { ...delivery, msg, to: node.id, timer: undefined, release: msg._amb?.hold?.() });
        node.receive(msg);
      }
      delivery.release?.();
    }
  }

  /** Forgets what waits without releasing it, so that the decoder replays it. */
  abandon(): void {
    this.enter('running');
    this.waiting = [];
    this.awaited.clear();
  }

  private matters({ msg, destination }: SendEvent): boolean {
    return msg._amb !== undefined || this.ours.has(destination.id);
  }

  private running(id: string): WiredNode | undefined {
    return this.RED.nodes.getNode(id) ?? undefined;
  }

  private begin(msg: Message, to: string, source?: SendEvent['source']): Delivery {
    const from = source && { id: source.id, port: source.port, wires: source.node.wires?.[source.port] ?? [] };
    const hold = msg._amb?.hold;
    return { order: this.count++, msg, to, from, release: typeof hold === 'function' ? hold() : undefined };
  }

  private follow(node: Node, delivery: Delivery): void {
    this.end(node, delivery.msg)?.release?.();
    const deliveries = this.underWay.get(node) ?? new WeakMap<Message, Delivery>();
    this.underWay.set(node, deliveries.set(delivery.msg, delivery));
  }

  private end(node: Node, msg: Message): Delivery | undefined {
    const delivery = this.underWay.get(node)?.get(msg);
    if (!delivery) return undefined;
    this.underWay.get(node)?.delete(msg);
    clearTimeout(delivery.timer);
    return delivery;
  }

  private route(event: SendEvent): false | void {
    if (!this.matters(event)) return;
    const { msg, source, destination, cloneMessage } = event;
    const isUntouched = this.running(source.id) === source.node && this.running(destination.id) !== undefined;
    if (this.phase === 'stopping' && isUntouched && !this.awaited.has(destination.id)) return;
    this.wait(this.begin(cloneMessage ? this.RED.util.cloneMessage(msg) : msg, destination.id, source));
    this.end(source.node, msg)?.release?.();
    return false;
  }

  private arrive({ msg, destination: { id, node } }: SendEvent): false | void {
    if (!node || this.running(id) === node) return;
    const delivery = this.end(node, msg);
    if (!delivery) return;
    this.wait(delivery);
    return false;
  }

  /** A node that is being stopped, such as a delay node, calls done what it is throwing away. */
  private complete(node: Node, msg: Message): void {
    const delivery = this.end(node, msg);
    if (delivery?.timer && this.phase !== 'running' && this.running(node.id) !== node) this.wait(delivery);
    else delivery?.release?.();
  }

  /** A node that is not done yet may still pass the lap on, if it has a wire, and will say so if it takes `done`. */
  private received(node: WiredNode | undefined, msg: Message): void {
    const delivery = node && this.underWay.get(node)?.get(msg);
    if (!node || !delivery) return;
    const release = (): void => this.end(node, msg)?.release?.();
    if (!delivery.release || !node._expectedDoneCount || !node.wires?.some((port) => port.length > 0)) release();
    else delivery.timer = setTimeout(release, PATIENCE_MS).unref();
  }

  private wait(delivery: Delivery): void {
    if (this.waiting.length >= (delivery.msg._amb ? MAX_WAITING_LAPS : MAX_WAITING_OTHERS)) return;
    this.waiting.push(delivery);
    this.awaited.add(delivery.to);
  }

  /** The node that it was sent to, or if that is gone, those that were wired in its place. */
  private receiversOf({ to, from }: Delivery): WiredNode[] {
    const node = this.running(to);
    if (node || !from) return node ? [node] : [];
    const wires = this.running(from.id)?.wires?.[from.port] ?? [];
    return wires.flatMap((id) => (from.wires.includes(id) ? [] : (this.running(id) ?? [])));
  }
}
