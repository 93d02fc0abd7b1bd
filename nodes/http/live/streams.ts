import type { IncomingMessage, ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { text } from '../../base/texts';
import { Throttle } from '../../base/throttle';
import { Refusal } from '../refusal';
import { Differ } from './differ';

const MAX_STREAMS = 300;
const MAX_UNSENT_BYTES = 256 * 1024;
const INTERVAL_MS = 100;
/** A page that hears nothing for two of these connects again. */
const HEARTBEAT_MS = 2000;
/** A lap that arrives meanwhile waits for this many writes at most. */
const WRITES_PER_TURN = 8;

/** `isDue` is false between heartbeats, when what changes slowly may be left out. */
export type StateSource = (isDue: boolean) => object;

/** The pages' event streams. Nothing is worked out while none is open. */
export class Streams {
  private readonly open = new Map<ServerResponse, string>();
  private readonly differ = new Differ();
  private readonly throttle = new Throttle(INTERVAL_MS, () => void this.update(false));
  private heartbeat: NodeJS.Timeout | undefined;
  private isSending = false;

  constructor(private readonly state: StateSource) {}

  changed(): void {
    if (this.open.size > 0) this.throttle.request();
  }

  add(request: IncomingMessage, response: ServerResponse): void {
    const address = request.socket.remoteAddress ?? '';
    const isAsking = request.method === 'HEAD';
    if (this.open.size >= MAX_STREAMS && (isAsking || !this.makeRoomFor(address)))
      throw new Refusal(429, text('http.tooManyPages', { max: MAX_STREAMS }));
    if (this.open.size === 0) this.differ.advance(this.state(true));
    // The last header keeps nginx from holding events back.
    response.writeHead(200, {
      'Content-Type': 'text/event-stream',
      'Cache-Control': 'no-store, no-transform',
      'X-Accel-Buffering': 'no',
    });
    if (isAsking || request.socket.destroyed) return void response.end();
    response.on('error', () => response.destroy()).on('close', () => this.open.delete(response));
    response.write(`data:${this.differ.everything}\n\n`);
    this.open.set(response, address);
    this.heartbeat ??= setTimeout(() => this.beat(), HEARTBEAT_MS);
  }

  close(): void {
    this.throttle.close();
    clearTimeout(this.heartbeat);
    for (const response of this.open.keys()) response.destroy();
    this.open.clear();
  }

  private beat(): void {
    this.heartbeat = this.open.size > 0 ? setTimeout(() => this.beat(), HEARTBEAT_MS) : undefined;
    if (this.heartbeat) void this.update(true);
  }

  private async update(isDue: boolean): Promise<void> {
    if (this.isSending) return this.throttle.request();
    this.isSending = true;
    try {
      const patch = this.differ.advance(this.state(isDue)) ?? (isDue ? '{}' : null);
      if (patch) await this.broadcast(Buffer.from(`data:${patch}\n\n`));
    } catch {
      // The pages show that they are not live, and get the cause when they connect again.
      for (const response of this.open.keys()) response.destroy();
    }
    this.isSending = false;
  }

  private async broadcast(event: Buffer): Promise<void> {
    for (const [index, response] of [...this.open.keys()].entries()) {
      if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
      else response.write(event);
      if (index % WRITES_PER_TURN === WRITES_PER_TURN - 1) await nextTurn();
    }
  }

  /** One device that holds most streams must not keep the others out. */
  private makeRoomFor(newcomer: string): boolean {
    const counts = new Map<string, number>();
    for (const address of this.open.values()) counts.set(address, (counts.get(address) ?? 0) + 1);
    const most = Math.max(...counts.values());
    const [victim] = [...this.open].find(([, address]) => counts.get(address) === most) ?? [];
    if (!victim || most <= (counts.get(newcomer) ?? 0) + 4) return false;
    victim.destroy();
    return this.open.delete(victim);
  }
}
