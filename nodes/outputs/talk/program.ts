import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { Problem, errorCode, oneLine } from '../../base/texts';

const MAX_OUTPUT_CHARS = 64 * 1024;
/** A process stuck in a sound driver can outlive SIGKILL, and must not take the announcer with it. */
const KILL_GRACE_MS = 1000;

export interface RunOptions {
  input?: Buffer | string;
  timeoutMs: number;
  signal: AbortSignal;
}

/** Libraries chatter before a program's own verdict, and aplay lists a device's formats after it. */
function verdictOf(program: string, stderr: string): string {
  const lines = stderr.trim().split('\n');
  return lines.findLast((line) => line.startsWith(`${program}:`)) ?? lines.at(-1) ?? '';
}

/** A program found on PATH, started without a shell. */
export class Program {
  /** It resolves to the program's standard output, or rejects with a Problem if the program fails. */
  readonly ended: Promise<string>;
  readonly child: ChildProcessWithoutNullStreams;
  private killedFor: Problem | undefined;
  private giveUp: (problem: Problem) => void = () => undefined;
  private graceTimer: NodeJS.Timeout | undefined;
  private running = true;

  constructor(
    private readonly program: string,
    args: string[],
  ) {
    // LC_ALL=C, because the messages are matched.
    const child = spawn(program, args, { env: { ...process.env, LC_ALL: 'C' }, windowsHide: true });
    this.child = child;
    const output = { stdout: '', stderr: '' };
    this.ended = new Promise<string>((resolve, reject) => {
      this.giveUp = reject;
      child.on('error', (error) => {
        const code = errorCode(error);
        reject(
          code === 'ENOENT'
            ? new Problem('program.missing', { program })
            : new Problem('program.failed', { program, detail: code }),
        );
      });
      child.on('close', (code, signal) => {
        const detail = oneLine(verdictOf(program, output.stderr), 200) || (signal ?? `exit ${code}`);
        if (code === 0 && !this.killedFor) resolve(output.stdout);
        else reject(this.killedFor ?? new Problem('program.failed', { program, detail }));
      });
      // A program that exits early breaks its pipes; its exit status tells the story.
      child.stdin.on('error', () => undefined);
      for (const stream of ['stdout', 'stderr'] as const) {
        child[stream].setEncoding('utf8').on('error', () => undefined);
        child[stream].on(
          'data',
          (chunk: string) => (output[stream] = (output[stream] + chunk).slice(-MAX_OUTPUT_CHARS)),
        );
      }
    }).finally(() => {
      this.running = false;
      clearTimeout(this.graceTimer);
    });
  }

  /** Waits for `work`, and kills the program if that takes too long or is called off. */
  async supervise<T>(work: Promise<T>, { timeoutMs, signal }: RunOptions): Promise<T> {
    const stop = (): void => this.kill();
    const timer = setTimeout(() => this.kill(new Problem('program.hung', { program: this.program })), timeoutMs);
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
    }
  }

  get isRunning(): boolean {
    return this.running && !this.killedFor;
  }

  kill(reason = new Problem('program.stopped')): void {
    if (!this.isRunning) return;
    this.killedFor = reason;
    // aplay ignores SIGTERM while its input is open.
    this.child.kill('SIGKILL');
    for (const stream of this.child.stdio) stream?.destroy();
    this.graceTimer = setTimeout(() => this.giveUp(reason), KILL_GRACE_MS);
  }
}

export async function runProgram(name: string, args: string[], options: RunOptions): Promise<string> {
  const program = new Program(name, args);
  program.child.stdin?.end(options.input);
  return program.supervise(program.ended, options);
}
