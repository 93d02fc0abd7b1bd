export const MAX_LINE_BYTES = 1024;

const NUL = 0x00;
const BACKSPACE = 0x08;
const LF = 0x0a;
const CR = 0x0d;
const DELETE = 0x7f;
// Telnet, RFC 854: IAC starts a command; WILL to DONT take one more byte; SB runs until IAC SE.
const SE = 240;
const SB = 250;
const WILL = 251;
const DONT = 254;
const IAC = 255;

export interface Line {
  /** The text is trimmed. Of a line that is too long it is only the beginning. */
  text: string;
  tooLong: boolean;
}

/** Splits what nc or telnet sends into lines. */
export class LineReader {
  private readonly line = Buffer.alloc(MAX_LINE_BYTES);
  private length = 0;
  private skipping = false;
  private telnet: 'text' | 'command' | 'option' | 'sub' | 'sub-command' = 'text';

  /** Lines are yielded one by one, so that a chunk of thousands of them costs no more memory than the chunk. */
  *push(chunk: Buffer): Generator<Line> {
    for (const byte of chunk) {
      if (this.isNegotiation(byte) || byte === NUL) continue;
      if (byte === CR || byte === LF) {
        yield* this.end();
      } else if (this.skipping) {
        continue;
      } else if (byte === BACKSPACE || byte === DELETE) {
        this.erase();
      } else if (this.length < MAX_LINE_BYTES) {
        this.line[this.length++] = byte;
      } else {
        this.skipping = true;
        yield { text: this.take(), tooLong: true };
      }
    }
  }

  /** The line so far, for a client that ends without a line break. */
  *end(): Generator<Line> {
    this.skipping = false;
    const text = this.take();
    if (text !== '') yield { text, tooLong: false };
  }

  private take(): string {
    const text = this.line.toString('utf8', 0, this.length).trim();
    this.length = 0;
    return text;
  }

  // Windows' telnet sends each key as it is typed, corrections included.
  private erase(): void {
    while (this.length > 0) {
      this.length--;
      // A letter of several bytes is erased whole. All its bytes but the first begin with the bits 10.
      const isInsideLetter = ((this.line[this.length] as number) & 0xc0) === 0x80;
      if (!isInsideLetter) return;
    }
  }

  private isNegotiation(byte: number): boolean {
    switch (this.telnet) {
      case 'text':
        if (byte !== IAC) return false;
        this.telnet = 'command';
        break;
      case 'command':
        if (byte === SB) this.telnet = 'sub';
        else this.telnet = byte >= WILL && byte <= DONT ? 'option' : 'text';
        break;
      case 'option':
        this.telnet = 'text';
        break;
      case 'sub':
        if (byte === IAC) this.telnet = 'sub-command';
        break;
      case 'sub-command':
        this.telnet = byte === SE ? 'text' : 'sub';
    }
    return true;
  }
}
