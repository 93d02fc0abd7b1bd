import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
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

/** A service is not told where its user's PulseAudio or PipeWire is. The folder comes with the login, which may be later. */
function environment(): NodeJS.ProcessEnv {
  const usersFolder = `/run/user/${process.getuid?.()}`;
  const session = !process.env.XDG_RUNTIME_DIR && existsSync(usersFolder) ? { XDG_RUNTIME_DIR: usersFolder } : {};
  // The programs' messages are matched, so they must be English.
  return { ...process.env, ...session, LC_ALL: 'C' };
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
    const child = spawn(program, args, { env: environment(), windowsHide: true });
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
