import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import type { Crossing } from './field';
import { STATUS_INTERVAL_MS, type SimulatedPassing, passingFrame, statusFrame } from './frames';
import { LoopbackServer } from './loopback-server';
import { type Random, seededRandom } from './random';

export interface DecoderOptions {
  seed?: number;
  decoderId?: string;
}

/** A P3 decoder on loopback. It emits `client` for each connection. */
export class SimulatedDecoder extends EventEmitter {
  readonly server = new LoopbackServer((socket) => this.welcome(socket));
  readonly decoderId: string;
  private readonly random: Random;
  private readonly statusTimer = setInterval(() => this.sendStatus(), STATUS_INTERVAL_MS);
  private nextNumber = 1;
  private clockOffsetUs = Date.now() * 1000;

  constructor(options: DecoderOptions = {}) {
    super();
    this.decoderId = options.decoderId ?? '040A0B';
    this.random = seededRandom(options.seed ?? 1);
  }

  pass({ transponder, atMs, strength, hits }: Omit<Crossing, 'lapTimeMs'>): SimulatedPassing {
    const passing = {
      passingNumber: this.nextNumber++,
      transponder,
      decoderTimeUs: this.clockOffsetUs + atMs * 1000,
      strength,
      hits,
    };
    this.send(passingFrame(passing, this.decoderId));
    return passing;
  }

  sendStatus(clients: Iterable<Socket> = this.server.clients): void {
    this.send(statusFrame(20 + Math.floor(this.random() * 8), this.decoderId), clients);
  }

  async close(): Promise<void> {
    clearInterval(this.statusTimer);
    await this.server.close();
  }

  private welcome(socket: Socket): void {
    this.sendStatus([socket]);
    this.emit('client');
  }

  private send(frame: Buffer, clients: Iterable<Socket> = this.server.clients): void {
    for (const socket of clients) this.server.write(socket, frame);
  }
}
