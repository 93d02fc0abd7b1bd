import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SerialQueue } from '../../base/serial-queue';
import { type Line, LineReader, MAX_LINE_BYTES } from './line-reader';
import { MAX_UNSENT_BYTES } from './listening';

const GOODBYE_MS = 2000;
// A web page can make a browser post to any port. The Host header catches a request line that the first form misses.
const HTTP = /^(?:(?:GET|POST|PUT|HEAD|DELETE|PATCH|OPTIONS|CONNECT|TRACE|PRI) [/*]|[A-Z]+ \S+ HTTP\/\d|[Hh]ost: )/;

// HAProxy's PROXY protocol: version 1 is a line, and the signature of version 2 reads as the line QUIT.
const PROXY_LINE = /^PROXY (TCP[46]|UNKNOWN)\b/;
const PROXY_SIGNATURE = 'QUIT';

export interface ClientListener {
  /** Must not reject. The client's next line waits for it, so replies keep their order. */
  line(client: Client, text: string): Promise<void>;
  stalled(client: Client): void;
}

/** One connection: lines in, lines out, both bounded. */
export class Client {
  readonly address: string;
  listening = false;
  /** The client has closed its sending half, as `echo /listen | nc -N` does, or is gone altogether. */
  hasEnded = false;
  /** A client may change things if it has logged in, or is on this machine and has shown no sign of being a proxy. */
  access: 'none' | 'local' | 'granted';
  private readonly chunks = new SerialQueue();
  private isFirstLine = true;

  constructor(
    private readonly socket: Socket,
    access: Client['access'],
    private readonly listener: ClientListener,
  ) {
    this.access = access;
    this.address = socket.remoteAddress ?? '';
    const reader = new LineReader();
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => {
      // While paused, a flood of commands waits in the sender's buffers and not in ours.
      socket.pause();
      this.handle(reader.push(chunk), () => socket.resume());
    });
    socket.on('end', () =>
      this.handle(reader.end(), () => {
        this.hasEnded = true;
        if (!this.listening) this.close();
      }),
    );
  }

  write(line: string): void {
    this.writeBytes(Buffer.from(`${line}\n`));
  }

  writeBytes(bytes: Buffer): void {
    if (!this.socket.writable) return;
    this.socket.write(bytes);
    if (this.socket.writableLength <= MAX_UNSENT_BYTES) return;
    this.destroy();
    this.listener.stalled(this);
  }

  /** Closes after the last words are out. Unread input would turn an immediate close into a reset that loses them. */
  close(lastLine?: string): void {
    if (lastLine !== undefined) this.write(lastLine);
    if (!this.socket.writable) return;
    this.socket.end();
    const timer = setTimeout(() => this.destroy(), GOODBYE_MS);
    this.socket.once('close', () => clearTimeout(timer));
  }

  destroy(): void {
    this.socket.destroy();
  }

  private handle(lines: Iterable<Line>, then: () => void): void {
    void this.chunks.run(async () => {
      for (const { text, tooLong } of lines) {
        if (!this.socket.writable) break;
        const isFirst = this.isFirstLine;
        this.isFirstLine = false;
        if (HTTP.test(text)) this.destroy();
        else if (isFirst && text === PROXY_SIGNATURE) this.close('ERR version 2 of the PROXY protocol is not spoken');
        else if (isFirst && PROXY_LINE.test(text)) this.access = this.access === 'local' ? 'none' : this.access;
        else if (tooLong) this.write(`ERR line too long; the limit is ${MAX_LINE_BYTES} bytes`);
        else await this.listener.line(this, text);
        // Laps and other clients get their turn between two commands.
        await nextTurn();
        if (this.socket.writableNeedDrain) await this.drained();
      }
      then();
    });
  }

  /** A client that does not read its replies gets no more of them. */
  private drained(): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        this.socket.off('drain', done).off('close', done);
        resolve();
      };
      this.socket.on('drain', done).on('close', done);
    });
  }
}
