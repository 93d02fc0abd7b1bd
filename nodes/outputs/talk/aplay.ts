import { asProblem, Problem } from '../../base/texts';
import { type Clip, toBytes } from './clip';
import { type Player, playTimeoutMs } from './player';
import { runProgram } from './program';

/** The same card with full conversion. `plughw:` cannot make the frames that a Pi's HDMI takes; `sysdefault:` can. */
function convertingDevice(device: string): string {
  const card = /CARD=([^,]+)/.exec(device)?.[1] ?? /^(?:plug)?hw:([^,]+)/.exec(device)?.[1] ?? 'vc4hdmi0';
  return `sysdefault:CARD=${card}`;
}

export function withAdvice(problem: Problem, device: string): Problem {
  if (problem.key === 'program.missing') return new Problem('aplay.missing');
  const { detail } = problem.params;
  if (typeof detail !== 'string') return problem;
  if (/busy/i.test(detail)) return new Problem('aplay.busy', { device, detail });
  if (/Host is down|Connection refused/i.test(detail)) return new Problem('aplay.noServer', { detail });
  if (/(format|channels count) non available/i.test(detail))
    return new Problem('aplay.format', { device, other: convertingDevice(device) });
  if (/open error|Unknown PCM|non available/i.test(detail)) return new Problem('aplay.noDevice', { device, detail });
  return problem;
}

export function aplayArguments(device: string, rate: number): string[] {
  return ['-q', '-t', 'raw', '-f', 'S16_LE', '-r', String(rate), '-c', '1', ...(device ? ['-D', device] : [])];
}

/** One aplay per call, fed raw samples: given a file, it would play one that is no WAV as loud noise. */
export class Aplay implements Player {
  constructor(private readonly device: string) {}

  async play(sound: Clip, signal: AbortSignal): Promise<void> {
    const args = aplayArguments(this.device, sound.rate);
    try {
      await runProgram('aplay', args, { input: toBytes(sound), timeoutMs: playTimeoutMs(sound), signal });
    } catch (error) {
      throw withAdvice(asProblem(error), this.device || 'default');
    }
  }
}
