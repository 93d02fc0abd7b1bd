import { createInterface } from 'node:readline';
import { Problem, oneLine } from '../../base/texts';
import type { Clip } from './clip';
import { type Player, playTimeoutMs } from './player';
import { Program } from './program';
import { encodeWav } from './wav';

const START_TIMEOUT_MS = 15_000;

/** Plays each line of its input, a WAV file in base64, and answers each with a line. */
const PLAY_LOOP = `
[Console]::Out.WriteLine('ready')
while (($line = [Console]::In.ReadLine()) -ne $null) {
  try {
    $player = New-Object System.Media.SoundPlayer
    $player.Stream = [System.IO.MemoryStream]::new([Convert]::FromBase64String($line))
    $player.PlaySync()
    $player.Dispose()
    [Console]::Out.WriteLine('done')
  } catch {
    [Console]::Out.WriteLine('failed ' + ($_.Exception.Message -replace '\\s+', ' '))
  }
}`;

export const POWERSHELL = 'powershell.exe';

/** An encoded script needs no quoting, and leaves the standard input free for data. */
export function powerShellArgs(script: string): string[] {
  return ['-NoProfile', '-NonInteractive', '-EncodedCommand', Buffer.from(script, 'utf16le').toString('base64')];
}

class Shell {
  readonly program = new Program(POWERSHELL, powerShellArgs(PLAY_LOOP));
  readonly ready: Promise<string>;
  private awaited: { resolve(line: string): void; reject(problem: unknown): void } | undefined;

  constructor() {
    const fail = (problem: unknown): void => this.awaited?.reject(problem);
    this.program.ended.then(() => fail(new Problem('program.failed', { program: POWERSHELL, detail: 'exit 0' })), fail);
    createInterface({ input: this.program.child.stdout })
      .on('error', () => undefined)
      .on('line', (line) => /^(ready|done|failed)\b/.test(line) && this.awaited?.resolve(line));
    this.ready = this.nextAnswer();
    // It may fail before any call asks; that call starts another and gets the error.
    this.ready.catch(() => undefined);
  }

  nextAnswer(): Promise<string> {
    return new Promise((resolve, reject) => (this.awaited = { resolve, reject }));
  }
}

/** Windows' player. PowerShell takes seconds to start, so one is kept running. */
export class PowerShellPlayer implements Player {
  private shell = new Shell();

  async play(sound: Clip, signal: AbortSignal): Promise<void> {
    if (!this.shell.program.isRunning) this.shell = new Shell();
    const { shell } = this;
    const { program } = shell;
    await program.supervise(shell.ready, { timeoutMs: START_TIMEOUT_MS, signal });
    const answered = shell.nextAnswer();
    program.child.stdin.write(`${encodeWav(sound).toString('base64')}\n`);
    const answer = await program.supervise(answered, { timeoutMs: playTimeoutMs(sound), signal });
    if (answer !== 'done')
      throw new Problem('program.failed', { program: POWERSHELL, detail: oneLine(answer.replace('failed', ''), 200) });
  }

  async close(): Promise<void> {
    this.shell.program.kill();
    await this.shell.program.ended.catch(() => undefined);
  }
}
