import type { Socket } from 'node:net';
import { asProblem, Problem } from '../../base/texts';
import { Throttle } from '../../base/throttle';
import { ListeningPort, MAX_CLIENTS, MAX_UNSENT_BYTES } from '../../track/tcp/listening';
import type { Track } from '../../track/track';
import { Feed } from './feed';
import { presentRun } from './run';
import type { RmonitorSettings } from './settings';

const INTERVAL_MS = 100;
const HEARTBEAT_MS = 1000;
const BEATS_BETWEEN_REPEATS = 30;

export interface ScoreboardListener {
  serving(clients: number): void;
  cannotListen(problem: Problem): void;
  warn(problem: Problem): void;
}

/** Serves a track's practice and races to scoreboards. Nothing is worked out while none is connected. */
export class ScoreboardServer {
  private readonly clients = new Set<Socket>();
  private readonly feed: Feed;
  private readonly port: ListeningPort;
  private readonly throttle = new Throttle(INTERVAL_MS, () => this.update(false));
  private readonly heartbeat = setInterval(() => this.clients.size > 0 && this.update(true), HEARTBEAT_MS);
  private readonly stopWatching: () => void;
  private beats = 0;

  constructor(
    settings: RmonitorSettings,
    private readonly track: Track,
    private readonly listener: ScoreboardListener,
  ) {
    this.feed = new Feed(settings.encoding === 'ascii');
    this.stopWatching = track.watch(() => this.clients.size > 0 && this.throttle.request());
    this.port = new ListeningPort(settings, {
      accept: (socket) => this.accept(socket),
      listening: () => listener.serving(0),
      cannotListen: (problem) => listener.cannotListen(problem),
    });
  }

  async close(): Promise<void> {
    const closed = this.port.close();
    this.stopWatching();
    this.throttle.close();
    clearInterval(this.heartbeat);
    for (const socket of this.clients) socket.destroy();
    await closed;
  }

  /** The socket is never read, so what a client sends waits in its own buffers. */
  private accept(socket: Socket): void {
    socket.on('error', () => socket.destroy());
    if (this.clients.size >= MAX_CLIENTS) return void socket.destroy();
    this.update(false);
    socket.write(this.feed.refresh);
    this.clients.add(socket);
    socket.on('close', () => {
      this.clients.delete(socket);
      if (!this.port.isClosed) this.listener.serving(this.clients.size);
    });
    this.listener.serving(this.clients.size);
  }

  private beat(): string {
    this.beats++;
    const isRepeatDue = this.beats % BEATS_BETWEEN_REPEATS === 0;
    return (isRepeatDue ? this.feed.everything : '') + this.feed.heartbeat;
  }

  private update(isBeat: boolean): void {
    let bytes;
    try {
      bytes = Buffer.from(this.feed.advance(presentRun(this.track)) + (isBeat ? this.beat() : ''));
    } catch (error) {
      return this.listener.warn(asProblem(error));
    }
    for (const socket of bytes.length > 0 ? this.clients : []) {
      socket.write(bytes);
      if (socket.writableLength <= MAX_UNSENT_BYTES) continue;
      this.listener.warn(new Problem('server.stalled', { address: socket.remoteAddress ?? '' }));
      socket.destroy();
    }
  }
}
