import { type Socket as UdpSocket, createSocket } from 'node:dgram';
import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { P3Reader } from '../../nodes/timing/decoder/p3-reader';
import { ASK_TIME } from '../../nodes/timing/decoder/p3-writer';
import type { DecoderRecord, ResendRecord } from '../../nodes/timing/decoder/records';
import type { Crossing } from './field';
import {
  STATUS_INTERVAL_MS,
  type SimulatedPassing,
  passingFrame,
  statusFrame,
  timeFrame,
  versionFrame,
} from './frames';
import { type Dialect, passingLine, statusLine } from './lines';
import { type Loopback, LoopbackServer } from './loopback-server';
import { type Random, seededRandom } from './random';
import type { Read } from './situations';

export interface DecoderOptions {
  seed?: number;
  decoderId?: string;
  /** How many passings it can send again; 0 for a decoder that knows no resend. */
  memory?: number;
  dialect?: Dialect;
  /** Whether it tells its model and its clock. */
  answers?: boolean;
  quirks?: Quirk[];
}

/** What some real decoders are reported to do. docs/protocol.md has the facts. */
export const QUIRKS = ['shared-resend', 'utc-only', 'no-status', 'text-too', 'other-subnet'] as const;
export type Quirk = (typeof QUIRKS)[number];

const POWERED_FOR_US = 600e6;
/** The timer takes loopback for a network of 256 addresses, and this lies outside it. Nothing listens there. */
const IN_ANOTHER_SUBNET = '127.0.1.20';

/** A decoder on loopback. It emits `client` for each connection. */
export class SimulatedDecoder extends EventEmitter {
  readonly server = new LoopbackServer((socket) => this.welcome(socket));
  /** With the quirk `text-too`, the same passings come as text on this second port. */
  readonly textServer = new LoopbackServer((socket) => this.sendText(statusLine('p98', this.sequence++, 20), [socket]));
  readonly decoderId: string;
  /** The shares of frames that are lost and damaged on their way, and whether nothing gets through at all. */
  readonly faults = { lose: 0, damage: 0, silent: false };
  /** How late each answer to a resend comes, how long it stalls half way, and what share of the answers stop there. */
  readonly answering = { delayMs: 0, stallMs: 0, partial: 0 };
  private readonly quirks: Set<Quirk>;
  private readonly pendingAnswers = new Set<NodeJS.Timeout>();
  private readonly random: Random;
  private readonly memorySize: number;
  private readonly memory = new Map<number, SimulatedPassing>();
  private readonly statusTimer = setInterval(() => this.beat(), STATUS_INTERVAL_MS);
  private readonly dialect: Dialect;
  private readonly answers: boolean;
  private announcing: { socket: UdpSocket; port: number } | undefined;
  private sequence = 0;
  private nextNumber = 1;
  private clockOffsetUs = Date.now() * 1000;
  private lastAtMs = 0;

  constructor({
    seed = 1,
    decoderId = '040A0B',
    memory = 100_000,
    dialect = 'p3',
    answers = true,
    quirks = [],
  }: DecoderOptions = {}) {
    super();
    this.dialect = dialect;
    this.answers = answers;
    this.quirks = new Set(quirks);
    // A decoder that speaks text counts its time from power-on.
    if (dialect !== 'p3') this.clockOffsetUs = POWERED_FOR_US;
    this.decoderId = decoderId;
    this.random = seededRandom(seed);
    this.memorySize = memory;
  }

  pass({ transponder, atMs, skipsMs = 0, strength = 140, hits = 35 }: Read & Partial<Crossing>): SimulatedPassing {
    this.clockOffsetUs += skipsMs * 1000;
    const passing = {
      passingNumber: this.nextNumber++,
      transponder,
      decoderTimeUs: this.clockOffsetUs + atMs * 1000,
      strength,
      hits,
    };
    this.lastAtMs = atMs;
    this.memory.set(passing.passingNumber, passing).delete(passing.passingNumber - this.memorySize);
    this.send(this.dialect === 'p3' ? this.frameOf(passing) : passingLine(this.dialect, this.sequence++, passing));
    if (this.quirks.has('text-too')) this.sendText(passingLine('p98', this.sequence++, this.sincePowerOn(passing)));
    return passing;
  }

  /** Sends all that it remembers to every client, as if another program had asked for it. */
  resendToAll(): void {
    for (const passing of this.memory.values()) this.send(this.frameOf(passing));
  }

  sendStatus(clients: Iterable<Socket> = this.server.clients): void {
    if (this.quirks.has('no-status')) return;
    const noise = 20 + Math.floor(this.random() * 8);
    this.send(
      this.dialect === 'p3' ? statusFrame(noise, this.decoderId) : statusLine(this.dialect, this.sequence++, noise),
      clients,
    );
  }

  /** Announces itself from now on, to a port of loopback alone. */
  announce(port: number, from: Loopback = '127.0.0.1'): void {
    const socket = createSocket('udp4').on('error', () => undefined);
    this.announcing = { socket, port };
    socket.bind(0, this.quirks.has('other-subnet') ? IN_ANOTHER_SUBNET : from, () => this.sendAnnouncement());
  }

  /** Drops its clients, forgets its passings, and starts its numbers and its clock again. */
  reboot(): void {
    this.server.cutLinks();
    this.memory.clear();
    this.nextNumber = 1;
    this.sequence = 0;
    this.clockOffsetUs = -this.lastAtMs * 1000;
  }

  async close(): Promise<void> {
    clearInterval(this.statusTimer);
    this.announcing?.socket.close();
    this.announcing = undefined;
    for (const timer of this.pendingAnswers) clearTimeout(timer);
    await Promise.all([this.server.close(), this.textServer.close()]);
  }

  private beat(): void {
    this.sendStatus();
    if (this.quirks.has('text-too')) this.sendText(statusLine('p98', this.sequence++, 20));
    this.sendAnnouncement();
  }

  private frameOf(passing: SimulatedPassing): Buffer {
    return passingFrame(passing, this.decoderId, this.quirks.has('utc-only'));
  }

  private sincePowerOn(passing: SimulatedPassing): SimulatedPassing {
    return { ...passing, decoderTimeUs: POWERED_FOR_US + this.lastAtMs * 1000 };
  }

  private sendText(line: Buffer, clients: Iterable<Socket> = this.textServer.clients): void {
    for (const socket of clients) this.textServer.write(socket, line);
  }

  private sendAnnouncement(): void {
    this.announcing?.socket.send(statusFrame(20, this.decoderId), this.announcing.port, '127.0.0.1');
  }

  private welcome(socket: Socket): void {
    const record = (request: DecoderRecord): void => {
      if (request.type === 'resend') this.resend(request, socket);
      if (request.type === 'version' && this.answers) this.send(versionFrame(this.decoderId), [socket]);
    };
    const reader = new P3Reader({ record, damaged: () => undefined });
    socket.on('data', (chunk) => {
      if (this.dialect !== 'p3') return;
      reader.push(chunk);
      // That question states no length, so it is no frame to the reader.
      if (this.answers && chunk.includes(ASK_TIME))
        this.send(timeFrame(this.clockOffsetUs + this.lastAtMs * 1000, this.decoderId), [socket]);
    });
    // A line has one sequence for all clients.
    this.sendStatus(this.dialect === 'p3' ? [socket] : this.server.clients);
    this.emit('client');
  }

  private resend({ from, until }: ResendRecord, socket: Socket): void {
    const { delayMs, stallMs, partial } = this.answering;
    const first = Math.max(from, this.nextNumber - this.memorySize);
    const count = Math.min(until, this.nextNumber - 1) - first + 1;
    const passings = Array.from({ length: count }, (_, index) => this.memory.get(first + index) ?? []).flat();
    const half = Math.ceil(passings.length / 2);
    const clients = this.quirks.has('shared-resend') ? this.server.clients : [socket];
    this.answerAfter(delayMs, passings.slice(0, half), clients);
    const isPartial = partial > 0 && this.random() < partial;
    if (!isPartial) this.answerAfter(delayMs + stallMs, passings.slice(half), clients);
  }

  private answerAfter(delayMs: number, passings: SimulatedPassing[], clients: Iterable<Socket>): void {
    const answer = (): void => {
      for (const passing of passings) this.send(this.frameOf(passing), clients);
    };
    if (delayMs === 0) return answer();
    const timer = setTimeout(() => {
      this.pendingAnswers.delete(timer);
      answer();
    }, delayMs);
    this.pendingAnswers.add(timer);
  }

  private send(frame: Buffer, clients: Iterable<Socket> = this.server.clients): void {
    const { lose, damage, silent } = this.faults;
    if (silent || this.random() < lose) return;
    if (this.random() < damage) {
      const at = Math.floor(this.random() * frame.length);
      frame.writeUInt8(frame.readUInt8(at) ^ (1 << Math.floor(this.random() * 8)), at);
    }
    for (const socket of clients) this.server.write(socket, frame);
  }
}
